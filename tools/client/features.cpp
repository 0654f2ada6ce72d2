#include "tools/client/features.h"

#include <algorithm>
#include <string_view>

namespace tuff::client {
namespace {

struct ExtensionFeatures {
  std::string_view extension;
  VkStructureType type;
  size_t size;
};

constexpr ExtensionFeatures kExtensionFeatures[] = {
    {"VK_EXT_pipeline_robustness", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_ROBUSTNESS_FEATURES_EXT,
     sizeof(VkPhysicalDevicePipelineRobustnessFeaturesEXT)},
    {"VK_EXT_graphics_pipeline_library", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT,
     sizeof(VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT)},
    {"VK_EXT_mutable_descriptor_type", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT,
     sizeof(VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT)},
    {"VK_VALVE_mutable_descriptor_type", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT,
     sizeof(VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT)},
    {"VK_EXT_device_fault", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT,
     sizeof(VkPhysicalDeviceFaultFeaturesEXT)},
    {"VK_EXT_shader_image_atomic_int64", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_IMAGE_ATOMIC_INT64_FEATURES_EXT,
     sizeof(VkPhysicalDeviceShaderImageAtomicInt64FeaturesEXT)},
    {"VK_EXT_shader_atomic_float", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_FEATURES_EXT,
     sizeof(VkPhysicalDeviceShaderAtomicFloatFeaturesEXT)},
    {"VK_EXT_vertex_attribute_divisor", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES_EXT,
     sizeof(VkPhysicalDeviceVertexAttributeDivisorFeaturesEXT)},
    {"VK_EXT_vertex_input_dynamic_state", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT,
     sizeof(VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT)},
    {"VK_EXT_extended_dynamic_state3", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT,
     sizeof(VkPhysicalDeviceExtendedDynamicState3FeaturesEXT)},
    {"VK_EXT_index_type_uint8", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES_EXT,
     sizeof(VkPhysicalDeviceIndexTypeUint8FeaturesEXT)},
    {"VK_EXT_custom_border_color", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_FEATURES_EXT,
     sizeof(VkPhysicalDeviceCustomBorderColorFeaturesEXT)},
    {"VK_EXT_depth_clip_enable", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_ENABLE_FEATURES_EXT,
     sizeof(VkPhysicalDeviceDepthClipEnableFeaturesEXT)},
    {"VK_EXT_depth_clip_control", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_CONTROL_FEATURES_EXT,
     sizeof(VkPhysicalDeviceDepthClipControlFeaturesEXT)},
    {"VK_EXT_depth_clamp_zero_one", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_ZERO_ONE_FEATURES_EXT,
     sizeof(VkPhysicalDeviceDepthClampZeroOneFeaturesEXT)},
    {"VK_KHR_fragment_shading_rate", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_FEATURES_KHR,
     sizeof(VkPhysicalDeviceFragmentShadingRateFeaturesKHR)},
    {"VK_KHR_fragment_shader_barycentric", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_BARYCENTRIC_FEATURES_KHR,
     sizeof(VkPhysicalDeviceFragmentShaderBarycentricFeaturesKHR)},
    {"VK_EXT_multisampled_render_to_single_sampled",
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT,
     sizeof(VkPhysicalDeviceMultisampledRenderToSingleSampledFeaturesEXT)},
    {"VK_EXT_line_rasterization", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT,
     sizeof(VkPhysicalDeviceLineRasterizationFeaturesEXT)},
    {"VK_EXT_provoking_vertex", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT,
     sizeof(VkPhysicalDeviceProvokingVertexFeaturesEXT)},
    {"VK_EXT_transform_feedback", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT,
     sizeof(VkPhysicalDeviceTransformFeedbackFeaturesEXT)},
    {"VK_EXT_conditional_rendering", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT,
     sizeof(VkPhysicalDeviceConditionalRenderingFeaturesEXT)},
    {"VK_EXT_color_write_enable", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COLOR_WRITE_ENABLE_FEATURES_EXT,
     sizeof(VkPhysicalDeviceColorWriteEnableFeaturesEXT)},
    {"VK_EXT_multi_draw", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT,
     sizeof(VkPhysicalDeviceMultiDrawFeaturesEXT)},
    {"VK_EXT_swapchain_maintenance1", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT,
     sizeof(VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT)},
    {"VK_KHR_present_id", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR,
     sizeof(VkPhysicalDevicePresentIdFeaturesKHR)},
    {"VK_KHR_present_wait", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR,
     sizeof(VkPhysicalDevicePresentWaitFeaturesKHR)},
    {"VK_EXT_4444_formats", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_4444_FORMATS_FEATURES_EXT,
     sizeof(VkPhysicalDevice4444FormatsFeaturesEXT)},
    {"VK_EXT_attachment_feedback_loop_layout",
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT,
     sizeof(VkPhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT)},
    {"VK_EXT_blend_operation_advanced", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BLEND_OPERATION_ADVANCED_FEATURES_EXT,
     sizeof(VkPhysicalDeviceBlendOperationAdvancedFeaturesEXT)},
    {"VK_EXT_border_color_swizzle", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BORDER_COLOR_SWIZZLE_FEATURES_EXT,
     sizeof(VkPhysicalDeviceBorderColorSwizzleFeaturesEXT)},
    {"VK_EXT_extended_dynamic_state2", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT,
     sizeof(VkPhysicalDeviceExtendedDynamicState2FeaturesEXT)},
    {"VK_EXT_fragment_shader_interlock", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT,
     sizeof(VkPhysicalDeviceFragmentShaderInterlockFeaturesEXT)},
    {"VK_EXT_image_2d_view_of_3d", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_2D_VIEW_OF_3D_FEATURES_EXT,
     sizeof(VkPhysicalDeviceImage2DViewOf3DFeaturesEXT)},
    {"VK_EXT_image_view_min_lod", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_VIEW_MIN_LOD_FEATURES_EXT,
     sizeof(VkPhysicalDeviceImageViewMinLodFeaturesEXT)},
    {"VK_EXT_memory_priority", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PRIORITY_FEATURES_EXT,
     sizeof(VkPhysicalDeviceMemoryPriorityFeaturesEXT)},
    {"VK_EXT_non_seamless_cube_map", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NON_SEAMLESS_CUBE_MAP_FEATURES_EXT,
     sizeof(VkPhysicalDeviceNonSeamlessCubeMapFeaturesEXT)},
    {"VK_EXT_primitive_topology_list_restart",
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVE_TOPOLOGY_LIST_RESTART_FEATURES_EXT,
     sizeof(VkPhysicalDevicePrimitiveTopologyListRestartFeaturesEXT)},
    {"VK_EXT_primitives_generated_query", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVES_GENERATED_QUERY_FEATURES_EXT,
     sizeof(VkPhysicalDevicePrimitivesGeneratedQueryFeaturesEXT)},
    {"VK_EXT_rasterization_order_attachment_access",
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_FEATURES_EXT,
     sizeof(VkPhysicalDeviceRasterizationOrderAttachmentAccessFeaturesEXT)},
    {"VK_EXT_shader_atomic_float2", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_2_FEATURES_EXT,
     sizeof(VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT)},
    {"VK_EXT_texel_buffer_alignment", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TEXEL_BUFFER_ALIGNMENT_FEATURES_EXT,
     sizeof(VkPhysicalDeviceTexelBufferAlignmentFeaturesEXT)},
    {"VK_EXT_ycbcr_2plane_444_formats", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_YCBCR_2_PLANE_444_FORMATS_FEATURES_EXT,
     sizeof(VkPhysicalDeviceYcbcr2Plane444FormatsFeaturesEXT)},
    {"VK_EXT_ycbcr_image_arrays", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_YCBCR_IMAGE_ARRAYS_FEATURES_EXT,
     sizeof(VkPhysicalDeviceYcbcrImageArraysFeaturesEXT)},
    {"VK_KHR_shader_clock", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_CLOCK_FEATURES_KHR,
     sizeof(VkPhysicalDeviceShaderClockFeaturesKHR)},
    {"VK_KHR_shader_subgroup_uniform_control_flow",
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_SUBGROUP_UNIFORM_CONTROL_FLOW_FEATURES_KHR,
     sizeof(VkPhysicalDeviceShaderSubgroupUniformControlFlowFeaturesKHR)},
    {"VK_KHR_workgroup_memory_explicit_layout",
     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_FEATURES_KHR,
     sizeof(VkPhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR)},
    {"VK_KHR_acceleration_structure", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR,
     sizeof(VkPhysicalDeviceAccelerationStructureFeaturesKHR)},
    {"VK_KHR_ray_query", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR,
     sizeof(VkPhysicalDeviceRayQueryFeaturesKHR)},
    {"VK_KHR_ray_tracing_pipeline", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_FEATURES_KHR,
     sizeof(VkPhysicalDeviceRayTracingPipelineFeaturesKHR)},
    {"VK_KHR_ray_tracing_maintenance1", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_MAINTENANCE_1_FEATURES_KHR,
     sizeof(VkPhysicalDeviceRayTracingMaintenance1FeaturesKHR)},
    {"VK_EXT_opacity_micromap", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_OPACITY_MICROMAP_FEATURES_EXT,
     sizeof(VkPhysicalDeviceOpacityMicromapFeaturesEXT)},
};

bool chainHas(const void* chain, VkStructureType type) {
  for (const auto* link = static_cast<const VkBaseInStructure*>(chain); link != nullptr; link = link->pNext) {
    if (link->sType == type) return true;
  }
  return false;
}

}  // namespace

FeatureChain::FeatureChain(VkPhysicalDevice device, std::span<const char* const> extensions,
                           const RobustnessFeatures& robustness, void* next) {
  auto& core = append<VkPhysicalDeviceFeatures2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2);
  append<VkPhysicalDeviceVulkan11Features>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES);
  append<VkPhysicalDeviceVulkan12Features>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
  auto& core13 = append<VkPhysicalDeviceVulkan13Features>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES);
  for (const ExtensionFeatures& row : kExtensionFeatures) {
    const bool wanted = std::ranges::find(extensions, row.extension) != extensions.end();
    if (wanted && !chainHas(next, row.type)) append(row.type, row.size);
  }
  vkGetPhysicalDeviceFeatures2(device, &core);

  core.features.robustBufferAccess = robustness.bufferAccess || robustness.bufferAccess2;
  core13.robustImageAccess = robustness.imageAccess;
  if (robustness.needsRobustness2()) {
    auto& second =
        append<VkPhysicalDeviceRobustness2FeaturesEXT>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT);
    second.robustBufferAccess2 = robustness.bufferAccess2;
    second.robustImageAccess2 = robustness.imageAccess2;
    second.nullDescriptor = robustness.nullDescriptor;
  }
  structures_.back().front().pNext = static_cast<VkBaseOutStructure*>(next);
}

VkBaseOutStructure* FeatureChain::append(VkStructureType type, size_t size) {
  std::vector<VkBaseOutStructure> storage(size / sizeof(VkBaseOutStructure) + 1);
  storage.front().sType = type;
  if (!structures_.empty()) structures_.back().front().pNext = storage.data();
  return structures_.emplace_back(std::move(storage)).data();
}

}  // namespace tuff::client
