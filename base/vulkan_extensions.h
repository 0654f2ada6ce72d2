// What Tuff uses of the extensions that are newer than the headers of Debian 12.
#pragma once

#include "base/vulkan_1_4.h"

#ifndef VK_KHR_maintenance5
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_CAPTURE_STATISTICS_BIT_KHR = 0x40;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR = 0x80;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_LINK_TIME_OPTIMIZATION_BIT_EXT = 0x400;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT = 0x800000;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR = 0x800;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR = 0x200000;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT = 0x400000;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT = 0x2000000;
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT = 0x4000000;
inline constexpr VkFlags64 VK_BUFFER_USAGE_2_CONDITIONAL_RENDERING_BIT_EXT = 0x200;
inline constexpr VkFlags64 VK_BUFFER_USAGE_2_SHADER_BINDING_TABLE_BIT_KHR = 0x400;
inline constexpr VkFlags64 VK_BUFFER_USAGE_2_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT = 0x800;
inline constexpr VkFlags64 VK_BUFFER_USAGE_2_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT = 0x1000;
inline constexpr VkFlags64 VK_BUFFER_USAGE_2_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR = 0x80000;
inline constexpr VkFlags64 VK_BUFFER_USAGE_2_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR = 0x100000;
#endif

#ifndef VK_KHR_maintenance7
enum VkPhysicalDeviceLayeredApiKHR : int32_t {
  VK_PHYSICAL_DEVICE_LAYERED_API_VULKAN_KHR = 0,
  VK_PHYSICAL_DEVICE_LAYERED_API_D3D12_KHR = 1,
  VK_PHYSICAL_DEVICE_LAYERED_API_METAL_KHR = 2,
  VK_PHYSICAL_DEVICE_LAYERED_API_OPENGL_KHR = 3,
  VK_PHYSICAL_DEVICE_LAYERED_API_OPENGLES_KHR = 4,
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_7_FEATURES_KHR = VkStructureType(1000562000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_7_PROPERTIES_KHR = VkStructureType(1000562001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_LIST_KHR = VkStructureType(1000562002);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_KHR = VkStructureType(1000562003);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_VULKAN_PROPERTIES_KHR = VkStructureType(1000562004);
inline constexpr auto VK_SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR = VkSubpassContents(1000451000);
inline constexpr auto VK_RENDERING_CONTENTS_INLINE_BIT_KHR = VkRenderingFlagBits(0x10);

struct VkPhysicalDeviceMaintenance7FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance7;
};

struct VkPhysicalDeviceMaintenance7PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 robustFragmentShadingRateAttachmentAccess;
  VkBool32 separateDepthStencilAttachmentAccess;
  uint32_t maxDescriptorSetTotalUniformBuffersDynamic;
  uint32_t maxDescriptorSetTotalStorageBuffersDynamic;
  uint32_t maxDescriptorSetTotalBuffersDynamic;
  uint32_t maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic;
  uint32_t maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic;
  uint32_t maxDescriptorSetUpdateAfterBindTotalBuffersDynamic;
};

struct VkPhysicalDeviceLayeredApiPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t vendorID;
  uint32_t deviceID;
  VkPhysicalDeviceLayeredApiKHR layeredAPI;
  char deviceName[VK_MAX_PHYSICAL_DEVICE_NAME_SIZE];
};

struct VkPhysicalDeviceLayeredApiPropertiesListKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t layeredApiCount;
  VkPhysicalDeviceLayeredApiPropertiesKHR* pLayeredApis;
};

struct VkPhysicalDeviceLayeredApiVulkanPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkPhysicalDeviceProperties2 properties;
};
#endif

#ifndef VK_KHR_maintenance8
using VkAccessFlags3KHR = VkFlags64;

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_8_FEATURES_KHR = VkStructureType(1000574000);
inline constexpr auto VK_PIPELINE_CACHE_CREATE_INTERNALLY_SYNCHRONIZED_MERGE_BIT_KHR =
    VkPipelineCacheCreateFlagBits(0x8);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_BARRIER_ACCESS_FLAGS_3_KHR = VkStructureType(1000574002);
inline constexpr auto VK_DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR = VkDependencyFlagBits(0x20);
inline constexpr VkFlags64 VK_ACCESS_3_NONE_KHR = 0;

struct VkMemoryBarrierAccessFlags3KHR {
  VkStructureType sType;
  const void* pNext;
  VkAccessFlags3KHR srcAccessMask3;
  VkAccessFlags3KHR dstAccessMask3;
};

struct VkPhysicalDeviceMaintenance8FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance8;
};
#endif

#ifndef VK_KHR_maintenance9
enum VkDefaultVertexAttributeValueKHR : int32_t {
  VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ZERO_KHR = 0,
  VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ONE_KHR = 1,
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_9_FEATURES_KHR = VkStructureType(1000584000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_9_PROPERTIES_KHR = VkStructureType(1000584001);
inline constexpr auto VK_STRUCTURE_TYPE_QUEUE_FAMILY_OWNERSHIP_TRANSFER_PROPERTIES_KHR = VkStructureType(1000584002);
inline constexpr auto VK_DEPENDENCY_ASYMMETRIC_EVENT_BIT_KHR = VkDependencyFlagBits(0x40);

struct VkPhysicalDeviceMaintenance9FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance9;
};

struct VkPhysicalDeviceMaintenance9PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 image2DViewOf3DSparse;
  VkDefaultVertexAttributeValueKHR defaultVertexAttributeValue;
};

struct VkQueueFamilyOwnershipTransferPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t optimalImageTransferToQueueFamilies;
};
#endif

#ifndef VK_KHR_robustness2
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_KHR = VkStructureType(1000286000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_PROPERTIES_KHR = VkStructureType(1000286001);

struct VkPhysicalDeviceRobustness2FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 robustBufferAccess2;
  VkBool32 robustImageAccess2;
  VkBool32 nullDescriptor;
};

struct VkPhysicalDeviceRobustness2PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkDeviceSize robustStorageBufferAccessSizeAlignment;
  VkDeviceSize robustUniformBufferAccessSizeAlignment;
};
#endif

#ifndef VK_KHR_compute_shader_derivatives
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_FEATURES_KHR =
    VkStructureType(1000201000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_PROPERTIES_KHR =
    VkStructureType(1000511000);

struct VkPhysicalDeviceComputeShaderDerivativesFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 computeDerivativeGroupQuads;
  VkBool32 computeDerivativeGroupLinear;
};

struct VkPhysicalDeviceComputeShaderDerivativesPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 meshAndTaskShaderDerivatives;
};
#endif

#ifndef VK_KHR_shader_maximal_reconvergence
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_MAXIMAL_RECONVERGENCE_FEATURES_KHR =
    VkStructureType(1000434000);

struct VkPhysicalDeviceShaderMaximalReconvergenceFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderMaximalReconvergence;
};
#endif

#ifndef VK_KHR_shader_quad_control
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_QUAD_CONTROL_FEATURES_KHR = VkStructureType(1000235000);

struct VkPhysicalDeviceShaderQuadControlFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderQuadControl;
};
#endif

#ifndef VK_KHR_shader_relaxed_extended_instruction
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_RELAXED_EXTENDED_INSTRUCTION_FEATURES_KHR =
    VkStructureType(1000558000);

struct VkPhysicalDeviceShaderRelaxedExtendedInstructionFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderRelaxedExtendedInstruction;
};
#endif

#ifndef VK_KHR_unified_image_layouts
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_UNIFIED_IMAGE_LAYOUTS_FEATURES_KHR =
    VkStructureType(1000527000);
inline constexpr auto VK_STRUCTURE_TYPE_ATTACHMENT_FEEDBACK_LOOP_INFO_EXT = VkStructureType(1000527001);

struct VkPhysicalDeviceUnifiedImageLayoutsFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 unifiedImageLayouts;
  VkBool32 unifiedImageLayoutsVideo;
};

struct VkAttachmentFeedbackLoopInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkBool32 feedbackLoopEnable;
};
#endif

#ifndef VK_EXT_attachment_feedback_loop_dynamic_state
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT =
    VkStructureType(1000524000);
inline constexpr auto VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT = VkDynamicState(1000524000);

struct VkPhysicalDeviceAttachmentFeedbackLoopDynamicStateFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 attachmentFeedbackLoopDynamicState;
};

extern "C" {
void vkCmdSetAttachmentFeedbackLoopEnableEXT(VkCommandBuffer commandBuffer, VkImageAspectFlags aspectMask);
}
#endif

#ifndef VK_EXT_depth_bias_control
enum VkDepthBiasRepresentationEXT : int32_t {
  VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT = 0,
  VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT = 1,
  VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT = 2,
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_BIAS_CONTROL_FEATURES_EXT = VkStructureType(1000283000);
inline constexpr auto VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT = VkStructureType(1000283001);
inline constexpr auto VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT = VkStructureType(1000283002);

struct VkPhysicalDeviceDepthBiasControlFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 depthBiasControl;
  VkBool32 leastRepresentableValueForceUnormRepresentation;
  VkBool32 floatRepresentation;
  VkBool32 depthBiasExact;
};

struct VkDepthBiasInfoEXT {
  VkStructureType sType;
  const void* pNext;
  float depthBiasConstantFactor;
  float depthBiasClamp;
  float depthBiasSlopeFactor;
};

struct VkDepthBiasRepresentationInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkDepthBiasRepresentationEXT depthBiasRepresentation;
  VkBool32 depthBiasExact;
};

extern "C" {
void vkCmdSetDepthBias2EXT(VkCommandBuffer commandBuffer, const VkDepthBiasInfoEXT* pDepthBiasInfo);
}
#endif

#ifndef VK_EXT_dynamic_rendering_unused_attachments
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_FEATURES_EXT =
    VkStructureType(1000499000);

struct VkPhysicalDeviceDynamicRenderingUnusedAttachmentsFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 dynamicRenderingUnusedAttachments;
};
#endif

#ifndef VK_EXT_image_sliced_view_of_3d
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_SLICED_VIEW_OF_3D_FEATURES_EXT =
    VkStructureType(1000418000);
inline constexpr auto VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT = VkStructureType(1000418001);

struct VkPhysicalDeviceImageSlicedViewOf3DFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 imageSlicedViewOf3D;
};

struct VkImageViewSlicedCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t sliceOffset;
  uint32_t sliceCount;
};
#endif

#ifndef VK_EXT_legacy_vertex_attributes
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LEGACY_VERTEX_ATTRIBUTES_FEATURES_EXT =
    VkStructureType(1000495000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LEGACY_VERTEX_ATTRIBUTES_PROPERTIES_EXT =
    VkStructureType(1000495001);

struct VkPhysicalDeviceLegacyVertexAttributesFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 legacyVertexAttributes;
};

struct VkPhysicalDeviceLegacyVertexAttributesPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 nativeUnalignedPerformance;
};
#endif

#ifndef VK_EXT_nested_command_buffer
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NESTED_COMMAND_BUFFER_FEATURES_EXT =
    VkStructureType(1000451000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NESTED_COMMAND_BUFFER_PROPERTIES_EXT =
    VkStructureType(1000451001);

struct VkPhysicalDeviceNestedCommandBufferFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 nestedCommandBuffer;
  VkBool32 nestedCommandBufferRendering;
  VkBool32 nestedCommandBufferSimultaneousUse;
};

struct VkPhysicalDeviceNestedCommandBufferPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint32_t maxCommandBufferNestingLevel;
};
#endif

#ifndef VK_EXT_shader_object
VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkShaderEXT)
using VkShaderCreateFlagsEXT = VkFlags;

enum VkShaderCodeTypeEXT : int32_t {
  VK_SHADER_CODE_TYPE_BINARY_EXT = 0,
  VK_SHADER_CODE_TYPE_SPIRV_EXT = 1,
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT = VkStructureType(1000482000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_PROPERTIES_EXT = VkStructureType(1000482001);
inline constexpr auto VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT = VkStructureType(1000482002);
inline constexpr auto VK_OBJECT_TYPE_SHADER_EXT = VkObjectType(1000482000);
inline constexpr auto VK_INCOMPATIBLE_SHADER_BINARY_EXT = VkResult(1000482000);
inline constexpr VkFlags VK_SHADER_CREATE_LINK_STAGE_BIT_EXT = 0x1;

struct VkPhysicalDeviceShaderObjectFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderObject;
};

struct VkPhysicalDeviceShaderObjectPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint8_t shaderBinaryUUID[VK_UUID_SIZE];
  uint32_t shaderBinaryVersion;
};

struct VkShaderCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderCreateFlagsEXT flags;
  VkShaderStageFlagBits stage;
  VkShaderStageFlags nextStage;
  VkShaderCodeTypeEXT codeType;
  size_t codeSize;
  const void* pCode;
  const char* pName;
  uint32_t setLayoutCount;
  const VkDescriptorSetLayout* pSetLayouts;
  uint32_t pushConstantRangeCount;
  const VkPushConstantRange* pPushConstantRanges;
  const VkSpecializationInfo* pSpecializationInfo;
};

extern "C" {
VkResult vkCreateShadersEXT(VkDevice device, uint32_t createInfoCount, const VkShaderCreateInfoEXT* pCreateInfos,
                            const VkAllocationCallbacks* pAllocator, VkShaderEXT* pShaders);
void vkDestroyShaderEXT(VkDevice device, VkShaderEXT shader, const VkAllocationCallbacks* pAllocator);
VkResult vkGetShaderBinaryDataEXT(VkDevice device, VkShaderEXT shader, size_t* pDataSize, void* pData);
void vkCmdBindShadersEXT(VkCommandBuffer commandBuffer, uint32_t stageCount, const VkShaderStageFlagBits* pStages,
                         const VkShaderEXT* pShaders);
}
#endif

#ifndef VK_EXT_shader_replicated_composites
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_REPLICATED_COMPOSITES_FEATURES_EXT =
    VkStructureType(1000564000);

struct VkPhysicalDeviceShaderReplicatedCompositesFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderReplicatedComposites;
};
#endif

#ifndef VK_EXT_vertex_attribute_robustness
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_ROBUSTNESS_FEATURES_EXT =
    VkStructureType(1000608000);

struct VkPhysicalDeviceVertexAttributeRobustnessFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 vertexAttributeRobustness;
};
#endif
