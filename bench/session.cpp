#include "bench/session.h"

#include <algorithm>

#include "base/vulkan_descriptors.h"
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

// Enables what only some workloads need, where the driver has it. It must live until the device has been created.
class OptionalExtensions {
 public:
  DeviceOptions addTo(const Instance& instance, DeviceOptions options) {
    const auto add = [&](const char* extension) {
      const bool isPresent = instance.hasDeviceExtension(extension);
      if (isPresent) options.extensions.push_back(extension);
      return isPresent;
    };
    add(VK_KHR_FRAGMENT_SHADING_RATE_EXTENSION_NAME);
    add(VK_EXT_LINE_RASTERIZATION_EXTENSION_NAME);
    add(VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME);
    if (add(VK_EXT_MESH_SHADER_EXTENSION_NAME)) meshes_.pNext = std::exchange(options.next, &meshes_);
    if (add(VK_EXT_DESCRIPTOR_BUFFER_EXTENSION_NAME)) buffers_.pNext = std::exchange(options.next, &buffers_);
    if (!add("VK_KHR_maintenance5")) return options;
    if (add("VK_EXT_device_generated_commands")) commands_.pNext = std::exchange(options.next, &commands_);
    if (add("VK_EXT_descriptor_heap")) heaps_.pNext = std::exchange(options.next, &heaps_);
    return options;
  }

 private:
  VkPhysicalDeviceMeshShaderFeaturesEXT meshes_{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                .taskShader = VK_TRUE,
                                                .meshShader = VK_TRUE};
  VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT commands_{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT,
      .deviceGeneratedCommands = VK_TRUE};
  VkPhysicalDeviceDescriptorBufferFeaturesEXT buffers_{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT, .descriptorBuffer = VK_TRUE};
  VkPhysicalDeviceDescriptorHeapFeaturesEXT heaps_{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_FEATURES_EXT, .descriptorHeap = VK_TRUE};
};

}  // namespace

void require(bool supported, const char* what) {
  if (!supported) throw Unsupported(what);
}

Session::Session(const Modes& modes, bool tracesRays)
    : perPipeline_(modes.storage != modes.uniform || modes.storage != modes.vertex),
      robustness_(robustnessInfo(modes)),
      device_(instance_, OptionalExtensions().addTo(
                             instance_, withRays(instance_, optionsFor(instance_, modes, perPipeline_), tracesRays))) {}

}  // namespace tuff::bench
