// What Tuff uses of the extensions that are newer than the headers of Debian 12.
#pragma once

#include "base/vulkan_1_4.h"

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
#endif

#ifndef VK_KHR_maintenance8
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_8_FEATURES_KHR = VkStructureType(1000574000);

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

struct VkPhysicalDeviceUnifiedImageLayoutsFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 unifiedImageLayouts;
  VkBool32 unifiedImageLayoutsVideo;
};
#endif

#ifndef VK_EXT_attachment_feedback_loop_dynamic_state
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT =
    VkStructureType(1000524000);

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
