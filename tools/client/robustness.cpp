#include "tools/client/robustness.h"

namespace tuff::client {

VkPipelineRobustnessCreateInfoEXT robustnessInfo(const Modes& modes, const void* next) {
  using Buffers = VkPipelineRobustnessBufferBehaviorEXT;
  return {VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO_EXT,
          next,
          static_cast<Buffers>(modes.storage),
          static_cast<Buffers>(modes.uniform),
          static_cast<Buffers>(modes.vertex),
          static_cast<VkPipelineRobustnessImageBehaviorEXT>(modes.images)};
}

RobustnessFeatures featuresFor(Mode buffers, Mode images) {
  return {buffers == Mode::Robust, images == Mode::Robust, buffers == Mode::Robust2, images == Mode::Robust2};
}

DeviceOptions deviceWith(Mode mode, std::vector<const char*> extensions) {
  return {.robustness = featuresFor(mode, mode), .extensions = std::move(extensions)};
}

}  // namespace tuff::client
