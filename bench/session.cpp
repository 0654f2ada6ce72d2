#include "bench/session.h"

#include <algorithm>

#include "tools/client/acceleration_structure.h"

namespace tuff::bench {
namespace {

DeviceOptions optionsFor(const Instance& instance, const Modes& modes, bool perPipeline) {
  const RobustnessFeatures needed = featuresFor(std::max({modes.storage, modes.uniform, modes.vertex}), modes.images);
  if (needed.needsRobustness2()) {
    require(instance.hasDeviceExtension(VK_EXT_ROBUSTNESS_2_EXTENSION_NAME), VK_EXT_ROBUSTNESS_2_EXTENSION_NAME);
    const auto supported = featuresOf<VkPhysicalDeviceRobustness2FeaturesEXT>(
        instance.physicalDevice(), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT);
    require(!needed.bufferAccess2 || supported.robustBufferAccess2, "robustBufferAccess2");
    require(!needed.imageAccess2 || supported.robustImageAccess2, "robustImageAccess2");
  }
  if (!perPipeline) return {.robustness = needed};
  constexpr const char* kExtension = VK_EXT_PIPELINE_ROBUSTNESS_EXTENSION_NAME;
  require(instance.hasDeviceExtension(kExtension), kExtension);
  return {.extensions = {kExtension}};
}

DeviceOptions withRays(const Instance& instance, DeviceOptions options, bool tracesRays) {
  if (!tracesRays) return options;
  for (const char* extension : kRayExtensions) {
    require(instance.hasDeviceExtension(extension), extension);
    options.extensions.push_back(extension);
  }
  return options;
}

}  // namespace

void require(bool supported, const char* what) {
  if (!supported) throw Unsupported(what);
}

Session::Session(const Modes& modes, bool tracesRays)
    : perPipeline_(modes.storage != modes.uniform || modes.storage != modes.vertex),
      robustness_(robustnessInfo(modes)),
      device_(instance_, withRays(instance_, optionsFor(instance_, modes, perPipeline_), tracesRays)) {}

}  // namespace tuff::bench
