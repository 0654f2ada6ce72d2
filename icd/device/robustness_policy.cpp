#include "icd/device/robustness_policy.h"

#include "icd/core/chain.h"

namespace tuff::icd {
namespace {

RobustnessMode strongest(bool robust, bool robust2) {
  return robust2 ? RobustnessMode::Robust2 : robust ? RobustnessMode::Robust : RobustnessMode::Disabled;
}

RobustnessMode modeOf(VkPipelineRobustnessBufferBehavior behavior, RobustnessMode deviceDefault) {
  if (behavior == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT) return deviceDefault;
  return strongest(behavior == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS,
                   behavior == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2);
}

RobustnessMode modeOf(VkPipelineRobustnessImageBehavior behavior, RobustnessMode deviceDefault) {
  if (behavior == VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DEVICE_DEFAULT) return deviceDefault;
  return strongest(behavior == VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS,
                   behavior == VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2);
}

}  // namespace

RobustnessPolicy::RobustnessPolicy(const VkDeviceCreateInfo& info, const RobustnessOverride& forced) : forced_(forced) {
  using Robustness2 = VkPhysicalDeviceRobustness2FeaturesEXT;
  const auto enabled = [&](auto feature) { return chainedOr(info.pNext, feature, VK_FALSE) != VK_FALSE; };
  const VkPhysicalDeviceFeatures core =
      info.pEnabledFeatures ? *info.pEnabledFeatures : chainedOr(info.pNext, &VkPhysicalDeviceFeatures2::features, {});

  buffers_ = strongest(core.robustBufferAccess != VK_FALSE, enabled(&Robustness2::robustBufferAccess2));
  images_ = strongest(enabled(&VkPhysicalDeviceVulkan13Features::robustImageAccess) ||
                          enabled(&VkPhysicalDeviceImageRobustnessFeatures::robustImageAccess),
                      enabled(&Robustness2::robustImageAccess2));
  nullDescriptors_ = enabled(&Robustness2::nullDescriptor);
  sparseResidency_ =
      (core.sparseResidencyBuffer | core.sparseResidencyImage2D | core.sparseResidencyImage3D) != VK_FALSE;
}

Robustness RobustnessPolicy::resolve(const void* pipelineChain, const void* stageChain) const {
  static constexpr VkPipelineRobustnessCreateInfo kDeviceDefaults{};
  const auto* asked = findInChain<VkPipelineRobustnessCreateInfo>(stageChain);
  if (asked == nullptr) asked = findInChain<VkPipelineRobustnessCreateInfo>(pipelineChain);
  if (asked == nullptr) asked = &kDeviceDefaults;
  return forced_.applyTo({.storageBuffers = modeOf(asked->storageBuffers, buffers_),
                          .uniformBuffers = modeOf(asked->uniformBuffers, buffers_),
                          .vertexInputs = modeOf(asked->vertexInputs, buffers_),
                          .images = modeOf(asked->images, images_)});
}

}  // namespace tuff::icd
