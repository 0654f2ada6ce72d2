#include "conformance/support/features.h"

#include <algorithm>
#include <cmath>

#include "base/vulkan_descriptors.h"
#include "base/vulkan_maintenance.h"
#include "base/vulkan_pipeline_binary.h"

namespace tuff::client {
namespace {

struct ExtensionFeatures {
  std::string_view extension;
  VkStructureType type;
};

#define FEATURES(name) VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##name
constexpr ExtensionFeatures kNewerExtensions[] = {
    {"VK_EXT_attachment_feedback_loop_dynamic_state", FEATURES(ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT)},
    {"VK_EXT_depth_bias_control", FEATURES(DEPTH_BIAS_CONTROL_FEATURES_EXT)},
    {"VK_EXT_descriptor_buffer", FEATURES(DESCRIPTOR_BUFFER_FEATURES_EXT)},
    {"VK_EXT_descriptor_heap", FEATURES(DESCRIPTOR_HEAP_FEATURES_EXT)},
    {"VK_EXT_device_generated_commands", FEATURES(DEVICE_GENERATED_COMMANDS_FEATURES_EXT)},
    {"VK_EXT_depth_clamp_control", FEATURES(DEPTH_CLAMP_CONTROL_FEATURES_EXT)},
    {"VK_EXT_dynamic_rendering_unused_attachments", FEATURES(DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_FEATURES_EXT)},
    {"VK_EXT_image_sliced_view_of_3d", FEATURES(IMAGE_SLICED_VIEW_OF_3D_FEATURES_EXT)},
    {"VK_EXT_legacy_vertex_attributes", FEATURES(LEGACY_VERTEX_ATTRIBUTES_FEATURES_EXT)},
    {"VK_EXT_nested_command_buffer", FEATURES(NESTED_COMMAND_BUFFER_FEATURES_EXT)},
    {"VK_EXT_primitive_restart_index", FEATURES(PRIMITIVE_RESTART_INDEX_FEATURES_EXT)},
    {"VK_EXT_shader_64bit_indexing", FEATURES(SHADER_64_BIT_INDEXING_FEATURES_EXT)},
    {"VK_EXT_shader_module_identifier", FEATURES(SHADER_MODULE_IDENTIFIER_FEATURES_EXT)},
    {"VK_EXT_shader_object", FEATURES(SHADER_OBJECT_FEATURES_EXT)},
    {"VK_EXT_shader_replicated_composites", FEATURES(SHADER_REPLICATED_COMPOSITES_FEATURES_EXT)},
    {"VK_EXT_vertex_attribute_robustness", FEATURES(VERTEX_ATTRIBUTE_ROBUSTNESS_FEATURES_EXT)},
    {"VK_KHR_compute_shader_derivatives", FEATURES(COMPUTE_SHADER_DERIVATIVES_FEATURES_KHR)},
    {"VK_KHR_copy_memory_indirect", FEATURES(COPY_MEMORY_INDIRECT_FEATURES_KHR)},
    {"VK_KHR_device_address_commands", FEATURES(DEVICE_ADDRESS_COMMANDS_FEATURES_KHR)},
    {"VK_KHR_maintenance10", FEATURES(MAINTENANCE_10_FEATURES_KHR)},
    {"VK_KHR_maintenance11", FEATURES(MAINTENANCE_11_FEATURES_KHR)},
    {"VK_KHR_maintenance7", FEATURES(MAINTENANCE_7_FEATURES_KHR)},
    {"VK_KHR_maintenance8", FEATURES(MAINTENANCE_8_FEATURES_KHR)},
    {"VK_KHR_maintenance9", FEATURES(MAINTENANCE_9_FEATURES_KHR)},
    {"VK_KHR_pipeline_binary", FEATURES(PIPELINE_BINARY_FEATURES_KHR)},
    {"VK_KHR_shader_maximal_reconvergence", FEATURES(SHADER_MAXIMAL_RECONVERGENCE_FEATURES_KHR)},
    {"VK_KHR_shader_quad_control", FEATURES(SHADER_QUAD_CONTROL_FEATURES_KHR)},
    {"VK_KHR_shader_relaxed_extended_instruction", FEATURES(SHADER_RELAXED_EXTENDED_INSTRUCTION_FEATURES_KHR)},
    {"VK_KHR_shader_untyped_pointers", FEATURES(SHADER_UNTYPED_POINTERS_FEATURES_KHR)},
    {"VK_KHR_unified_image_layouts", FEATURES(UNIFIED_IMAGE_LAYOUTS_FEATURES_KHR)},
};
#undef FEATURES

InstanceOptions withVersion14(InstanceOptions options) {
  options.apiVersion = VK_MAKE_API_VERSION(0, 1, 4, 0);
  return options;
}

// Each plane of a disjoint image gets memory of its own. Only formats of two planes are provided for.
std::vector<Owned<VkDeviceMemory>> bindMemory(const Device& device, VkImage image, bool disjoint) {
  std::vector<Owned<VkDeviceMemory>> memories;
  std::vector<VkBindImageMemoryInfo> binds;
  const VkBindImagePlaneMemoryInfo planes[] = {
      {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, nullptr, VK_IMAGE_ASPECT_PLANE_0_BIT},
      {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, nullptr, VK_IMAGE_ASPECT_PLANE_1_BIT}};
  for (const VkBindImagePlaneMemoryInfo& plane : std::span(planes).first(disjoint ? 2 : 1)) {
    const VkImagePlaneMemoryRequirementsInfo part{VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, nullptr,
                                                  plane.planeAspect};
    const VkImageMemoryRequirementsInfo2 query{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2,
                                               disjoint ? &part : nullptr, image};
    VkMemoryRequirements2 needs{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetImageMemoryRequirements2(device, &query, &needs);
    memories.push_back(device.allocate(needs.memoryRequirements, false));
    binds.push_back({VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, disjoint ? &plane : nullptr, image, memories.back()});
  }
  check(vkBindImageMemory2(device, countOf(binds), binds.data()), "vkBindImageMemory2");
  return memories;
}

}  // namespace

DeviceOptions NewerFeatures::enable(const Instance& instance, DeviceOptions options) {
  const auto prepend = [&](VkStructureType type) {
    VkBaseOutStructure& structure = structures_.emplace_back().front();
    structure.sType = type;
    VkPhysicalDeviceFeatures2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &structure};
    vkGetPhysicalDeviceFeatures2(instance.physicalDevice(), &query);
    structure.pNext = static_cast<VkBaseOutStructure*>(std::exchange(options.next, &structure));
  };
  prepend(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_FEATURES);
  for (const ExtensionFeatures& row : kNewerExtensions) {
    if (std::ranges::count(options.extensions, row.extension) != 0) prepend(row.type);
  }
  return options;
}

Device14::Device14(DeviceOptions options)
    : MessageLog({.offBecause = "the layer is older than Vulkan 1.4"}),
      Instance(withVersion14(instanceOptions())),
      Device(static_cast<const Instance&>(*this), enable(*this, std::move(options))) {}

BareImage::BareImage(const Device& device, VkImageCreateInfo info) : device_(&device), format_(info.format) {
  info.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO;
  info.mipLevels = std::max(info.mipLevels, 1U);
  info.arrayLayers = std::max(info.arrayLayers, 1U);
  info.samples = std::max(info.samples, VK_SAMPLE_COUNT_1_BIT);
  handle_ = {device, vkCreateImage, vkDestroyImage, info};
  memories_ = bindMemory(device, handle_, info.flags & VK_IMAGE_CREATE_DISJOINT_BIT);

  VkImageMemoryBarrier2 barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                .image = handle_,
                                .subresourceRange = kAllColors};
  barrier.subresourceRange.aspectMask = aspectsOf(info.format);
  const VkDependencyInfo dependency{
      .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier};
  run(device, [&](Commands& commands) { vkCmdPipelineBarrier2(commands, &dependency); });
}

Owned<VkImageView> BareImage::createView(VkImageViewCreateInfo info) const {
  info.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO;
  info.image = handle_;
  if (info.format == VK_FORMAT_UNDEFINED) info.format = format_;
  if (info.subresourceRange.aspectMask == 0) info.subresourceRange = kAllColors;
  return {*device_, vkCreateImageView, vkDestroyImageView, info};
}

Queries::Queries(const Device& device, VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics)
    : device_(device),
      count_(count),
      handle_(device, vkCreateQueryPool, vkDestroyQueryPool,
              VkQueryPoolCreateInfo{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, count, statistics}) {
  vkResetQueryPool(device, handle_, 0, count);
}

std::vector<uint64_t> Queries::results(uint32_t values) const {
  std::vector<uint64_t> numbers(size_t{count_} * values);
  check(vkGetQueryPoolResults(device_, handle_, 0, count_, numbers.size() * sizeof(uint64_t), numbers.data(),
                              values * sizeof(uint64_t), VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
        "vkGetQueryPoolResults");
  return numbers;
}

void drawTriangle(Commands& commands) { commands.draw(3); }

void drawEachPixel(Commands& commands, uint32_t count, const std::function<void(uint32_t)>& prepare) {
  for (uint32_t pixel = 0; pixel < count; ++pixel) {
    const VkRect2D scissor{{static_cast<int32_t>(pixel), 0}, {1, 1}};
    vkCmdSetScissor(commands, 0, 1, &scissor);
    prepare(pixel);
    commands.draw(3);
  }
}

std::string fragmentShader(const std::string& body, const std::string& declarations) {
  return declarations + "\nlayout(location = 0) out vec4 color;\nvoid main() {\n" + body + "\n}";
}

std::string repeated(uint32_t count, const std::string& pattern) {
  std::string text;
  for (uint32_t i = 0; i < count; ++i) {
    for (const char c : pattern) text += c == '@' ? std::to_string(i) : std::string(1, c);
  }
  return text;
}

std::vector<Vec4> evaluateVectors(const Device& device, uint32_t count, const std::string& declarations,
                                  const std::string& expression, std::vector<Descriptor> descriptors) {
  const Buffer results(device, count * sizeof(Vec4));
  const std::string binding = std::to_string(descriptors.size());
  descriptors.push_back(storageBuffer(results));
  runCompute(device,
             declarations + "\nlayout(local_size_x = " + std::to_string(count) + ") in;\nlayout(binding = " + binding +
                 ") buffer Results { vec4 results[]; };\n" +
                 "void main() { int i = int(gl_LocalInvocationIndex); results[i] = " + expression + "; }",
             descriptors);
  return results.read<Vec4>();
}

void checkNear(const Vec4& actual, const Vec4& expected, float margin) {
  const bool near = std::ranges::equal(actual, expected, [=](float a, float b) { return std::abs(a - b) <= margin; });
  CAPTURE(actual, expected);
  CHECK(near);
}

}  // namespace tuff::client
