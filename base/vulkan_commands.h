// What Tuff uses of the command extensions that are newer than the headers of Debian 12.
#pragma once

#include "base/vulkan.h"

#ifndef VK_EXT_device_generated_commands
using VkBufferUsageFlagBits2 = VkFlags64;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_TRANSFER_SRC_BIT = VkFlags64{1} << 0;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_TRANSFER_DST_BIT = VkFlags64{1} << 1;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_UNIFORM_TEXEL_BUFFER_BIT = VkFlags64{1} << 2;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_STORAGE_TEXEL_BUFFER_BIT = VkFlags64{1} << 3;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_UNIFORM_BUFFER_BIT = VkFlags64{1} << 4;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_STORAGE_BUFFER_BIT = VkFlags64{1} << 5;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_INDEX_BUFFER_BIT = VkFlags64{1} << 6;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_VERTEX_BUFFER_BIT = VkFlags64{1} << 7;
inline constexpr VkBufferUsageFlagBits2 VK_BUFFER_USAGE_2_INDIRECT_BUFFER_BIT = VkFlags64{1} << 8;
using VkPipelineCreateFlagBits2 = VkFlags64;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_DISABLE_OPTIMIZATION_BIT = VkFlags64{1} << 0;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_ALLOW_DERIVATIVES_BIT = VkFlags64{1} << 1;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_DERIVATIVE_BIT = VkFlags64{1} << 2;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_VIEW_INDEX_FROM_DEVICE_INDEX_BIT = VkFlags64{1} << 3;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_DISPATCH_BASE_BIT = VkFlags64{1} << 4;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT = VkFlags64{1}
                                                                                                        << 8;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT = VkFlags64{1} << 9;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT = VkFlags64{1} << 27;
inline constexpr VkPipelineCreateFlagBits2 VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT = VkFlags64{1} << 30;

struct VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 deviceGeneratedCommands;
  VkBool32 dynamicGeneratedPipelineLayout;
};

using VkIndirectCommandsInputModeFlagsEXT = VkFlags;

struct VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint32_t maxIndirectPipelineCount;
  uint32_t maxIndirectShaderObjectCount;
  uint32_t maxIndirectSequenceCount;
  uint32_t maxIndirectCommandsTokenCount;
  uint32_t maxIndirectCommandsTokenOffset;
  uint32_t maxIndirectCommandsIndirectStride;
  VkIndirectCommandsInputModeFlagsEXT supportedIndirectCommandsInputModes;
  VkShaderStageFlags supportedIndirectCommandsShaderStages;
  VkShaderStageFlags supportedIndirectCommandsShaderStagesPipelineBinding;
  VkShaderStageFlags supportedIndirectCommandsShaderStagesShaderBinding;
  VkBool32 deviceGeneratedCommandsTransformFeedback;
  VkBool32 deviceGeneratedCommandsMultiDrawIndirectCount;
};

VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkIndirectExecutionSetEXT)
VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkIndirectCommandsLayoutEXT)

struct VkGeneratedCommandsMemoryRequirementsInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkIndirectExecutionSetEXT indirectExecutionSet;
  VkIndirectCommandsLayoutEXT indirectCommandsLayout;
  uint32_t maxSequenceCount;
  uint32_t maxDrawCount;
};

enum VkIndirectExecutionSetInfoTypeEXT : int32_t {
  VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT = 0,
  VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT = 1,
};

struct VkIndirectExecutionSetPipelineInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkPipeline initialPipeline;
  uint32_t maxPipelineCount;
};

struct VkIndirectExecutionSetShaderLayoutInfoEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t setLayoutCount;
  const VkDescriptorSetLayout* pSetLayouts;
};

struct VkIndirectExecutionSetShaderInfoEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t shaderCount;
  const VkShaderEXT* pInitialShaders;
  const VkIndirectExecutionSetShaderLayoutInfoEXT* pSetLayoutInfos;
  uint32_t maxShaderCount;
  uint32_t pushConstantRangeCount;
  const VkPushConstantRange* pPushConstantRanges;
};

union VkIndirectExecutionSetInfoEXT {
  const VkIndirectExecutionSetPipelineInfoEXT* pPipelineInfo;
  const VkIndirectExecutionSetShaderInfoEXT* pShaderInfo;
};

struct VkIndirectExecutionSetCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkIndirectExecutionSetInfoTypeEXT type;
  VkIndirectExecutionSetInfoEXT info;
};

struct VkGeneratedCommandsInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags shaderStages;
  VkIndirectExecutionSetEXT indirectExecutionSet;
  VkIndirectCommandsLayoutEXT indirectCommandsLayout;
  VkDeviceAddress indirectAddress;
  VkDeviceSize indirectAddressSize;
  VkDeviceAddress preprocessAddress;
  VkDeviceSize preprocessSize;
  uint32_t maxSequenceCount;
  VkDeviceAddress sequenceCountAddress;
  uint32_t maxDrawCount;
};

struct VkWriteIndirectExecutionSetPipelineEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t index;
  VkPipeline pipeline;
};

using VkIndirectCommandsLayoutUsageFlagsEXT = VkFlags;

enum VkIndirectCommandsTokenTypeEXT : int32_t {
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT = 0,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT = 1,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT = 2,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT = 3,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT = 4,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT = 5,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT = 6,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT = 7,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT = 8,
  VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT = 9,
};

struct VkIndirectCommandsPushConstantTokenEXT {
  VkPushConstantRange updateRange;
};

struct VkIndirectCommandsVertexBufferTokenEXT {
  uint32_t vertexBindingUnit;
};

enum VkIndirectCommandsInputModeFlagBitsEXT : int32_t {
  VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT = 1 << 0,
  VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT = 1 << 1,
};

struct VkIndirectCommandsIndexBufferTokenEXT {
  VkIndirectCommandsInputModeFlagBitsEXT mode;
};

struct VkIndirectCommandsExecutionSetTokenEXT {
  VkIndirectExecutionSetInfoTypeEXT type;
  VkShaderStageFlags shaderStages;
};

union VkIndirectCommandsTokenDataEXT {
  const VkIndirectCommandsPushConstantTokenEXT* pPushConstant;
  const VkIndirectCommandsVertexBufferTokenEXT* pVertexBuffer;
  const VkIndirectCommandsIndexBufferTokenEXT* pIndexBuffer;
  const VkIndirectCommandsExecutionSetTokenEXT* pExecutionSet;
};

struct VkIndirectCommandsLayoutTokenEXT {
  VkStructureType sType;
  const void* pNext;
  VkIndirectCommandsTokenTypeEXT type;
  VkIndirectCommandsTokenDataEXT data;
  uint32_t offset;
};

struct VkIndirectCommandsLayoutCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkIndirectCommandsLayoutUsageFlagsEXT flags;
  VkShaderStageFlags shaderStages;
  uint32_t indirectStride;
  VkPipelineLayout pipelineLayout;
  uint32_t tokenCount;
  const VkIndirectCommandsLayoutTokenEXT* pTokens;
};

struct VkDrawIndirectCountIndirectCommandEXT {
  VkDeviceAddress bufferAddress;
  uint32_t stride;
  uint32_t commandCount;
};

struct VkBindVertexBufferIndirectCommandEXT {
  VkDeviceAddress bufferAddress;
  uint32_t size;
  uint32_t stride;
};

struct VkBindIndexBufferIndirectCommandEXT {
  VkDeviceAddress bufferAddress;
  uint32_t size;
  VkIndexType indexType;
};

enum VkIndirectCommandsLayoutUsageFlagBitsEXT : int32_t {
  VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT = 1 << 0,
  VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_EXT = 1 << 1,
};

struct VkGeneratedCommandsPipelineInfoEXT {
  VkStructureType sType;
  void* pNext;
  VkPipeline pipeline;
};

struct VkGeneratedCommandsShaderInfoEXT {
  VkStructureType sType;
  void* pNext;
  uint32_t shaderCount;
  const VkShaderEXT* pShaders;
};

struct VkWriteIndirectExecutionSetShaderEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t index;
  VkShaderEXT shader;
};

inline constexpr auto VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT = VkIndirectCommandsTokenTypeEXT(1000328000);
inline constexpr auto VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT =
    VkIndirectCommandsTokenTypeEXT(1000328001);
inline constexpr auto VK_INDIRECT_COMMANDS_TOKEN_TYPE_TRACE_RAYS2_EXT = VkIndirectCommandsTokenTypeEXT(1000386004);
inline constexpr auto VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT = VkShaderCreateFlagsEXT(1 << 7);
inline constexpr VkFlags64 VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT = VkFlags64{1} << 31;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT =
    VkStructureType(1000572000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_PROPERTIES_EXT =
    VkStructureType(1000572001);
inline constexpr auto VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT = VkStructureType(1000572002);
inline constexpr auto VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT = VkStructureType(1000572003);
inline constexpr auto VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT = VkStructureType(1000572004);
inline constexpr auto VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT = VkStructureType(1000572006);
inline constexpr auto VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT = VkStructureType(1000572007);
inline constexpr auto VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT = VkStructureType(1000572008);
inline constexpr auto VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT = VkStructureType(1000572009);
inline constexpr auto VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT = VkStructureType(1000572010);
inline constexpr auto VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_INFO_EXT = VkStructureType(1000572011);
inline constexpr auto VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_LAYOUT_INFO_EXT = VkStructureType(1000572012);
inline constexpr auto VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT = VkStructureType(1000572013);
inline constexpr auto VK_STRUCTURE_TYPE_GENERATED_COMMANDS_SHADER_INFO_EXT = VkStructureType(1000572014);
inline constexpr auto VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT = VkObjectType(1000572000);
inline constexpr auto VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT = VkObjectType(1000572001);
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT = VkFlags64{1} << 38;
inline constexpr auto VK_PIPELINE_STAGE_COMMAND_PREPROCESS_BIT_EXT = VkPipelineStageFlagBits(1 << 17);
inline constexpr auto VK_ACCESS_COMMAND_PREPROCESS_READ_BIT_EXT = VkAccessFlagBits(1 << 17);
inline constexpr auto VK_ACCESS_COMMAND_PREPROCESS_WRITE_BIT_EXT = VkAccessFlagBits(1 << 18);

extern "C" {
void vkGetGeneratedCommandsMemoryRequirementsEXT(VkDevice device,
                                                 const VkGeneratedCommandsMemoryRequirementsInfoEXT* pInfo,
                                                 VkMemoryRequirements2* pMemoryRequirements);
void vkCmdPreprocessGeneratedCommandsEXT(VkCommandBuffer commandBuffer,
                                         const VkGeneratedCommandsInfoEXT* pGeneratedCommandsInfo,
                                         VkCommandBuffer stateCommandBuffer);
void vkCmdExecuteGeneratedCommandsEXT(VkCommandBuffer commandBuffer, VkBool32 isPreprocessed,
                                      const VkGeneratedCommandsInfoEXT* pGeneratedCommandsInfo);
VkResult vkCreateIndirectCommandsLayoutEXT(VkDevice device, const VkIndirectCommandsLayoutCreateInfoEXT* pCreateInfo,
                                           const VkAllocationCallbacks* pAllocator,
                                           VkIndirectCommandsLayoutEXT* pIndirectCommandsLayout);
void vkDestroyIndirectCommandsLayoutEXT(VkDevice device, VkIndirectCommandsLayoutEXT indirectCommandsLayout,
                                        const VkAllocationCallbacks* pAllocator);
VkResult vkCreateIndirectExecutionSetEXT(VkDevice device, const VkIndirectExecutionSetCreateInfoEXT* pCreateInfo,
                                         const VkAllocationCallbacks* pAllocator,
                                         VkIndirectExecutionSetEXT* pIndirectExecutionSet);
void vkDestroyIndirectExecutionSetEXT(VkDevice device, VkIndirectExecutionSetEXT indirectExecutionSet,
                                      const VkAllocationCallbacks* pAllocator);
void vkUpdateIndirectExecutionSetPipelineEXT(VkDevice device, VkIndirectExecutionSetEXT indirectExecutionSet,
                                             uint32_t executionSetWriteCount,
                                             const VkWriteIndirectExecutionSetPipelineEXT* pExecutionSetWrites);
void vkUpdateIndirectExecutionSetShaderEXT(VkDevice device, VkIndirectExecutionSetEXT indirectExecutionSet,
                                           uint32_t executionSetWriteCount,
                                           const VkWriteIndirectExecutionSetShaderEXT* pExecutionSetWrites);
}
#endif

#ifndef VK_KHR_copy_memory_indirect
struct VkStridedDeviceAddressRangeKHR {
  VkDeviceAddress address;
  VkDeviceSize size;
  VkDeviceSize stride;
};

enum VkAddressCopyFlagBitsKHR : int32_t {
  VK_ADDRESS_COPY_DEVICE_LOCAL_BIT_KHR = 1 << 0,
  VK_ADDRESS_COPY_SPARSE_BIT_KHR = 1 << 1,
  VK_ADDRESS_COPY_PROTECTED_BIT_KHR = 1 << 2,
};

using VkAddressCopyFlagsKHR = VkFlags;

struct VkCopyMemoryIndirectCommandKHR {
  VkDeviceAddress srcAddress;
  VkDeviceAddress dstAddress;
  VkDeviceSize size;
};

struct VkCopyMemoryIndirectInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkAddressCopyFlagsKHR srcCopyFlags;
  VkAddressCopyFlagsKHR dstCopyFlags;
  uint32_t copyCount;
  VkStridedDeviceAddressRangeKHR copyAddressRange;
};

struct VkCopyMemoryToImageIndirectCommandKHR {
  VkDeviceAddress srcAddress;
  uint32_t bufferRowLength;
  uint32_t bufferImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};

struct VkCopyMemoryToImageIndirectInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkAddressCopyFlagsKHR srcCopyFlags;
  uint32_t copyCount;
  VkStridedDeviceAddressRangeKHR copyAddressRange;
  VkImage dstImage;
  VkImageLayout dstImageLayout;
  const VkImageSubresourceLayers* pImageSubresources;
};

struct VkPhysicalDeviceCopyMemoryIndirectFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 indirectMemoryCopy;
  VkBool32 indirectMemoryToImageCopy;
};

struct VkPhysicalDeviceCopyMemoryIndirectPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkQueueFlags supportedQueues;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COPY_MEMORY_INDIRECT_FEATURES_KHR = VkStructureType(1000549000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COPY_MEMORY_INDIRECT_PROPERTIES_KHR =
    VkStructureType(1000426001);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR = VkStructureType(1000549002);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INDIRECT_INFO_KHR = VkStructureType(1000549003);
inline constexpr VkFlags64 VK_PIPELINE_STAGE_2_COPY_INDIRECT_BIT_KHR = VkFlags64{1} << 46;
inline constexpr VkFlags64 VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR = VkFlags64{1} << 59;

extern "C" {
void vkCmdCopyMemoryIndirectKHR(VkCommandBuffer commandBuffer,
                                const VkCopyMemoryIndirectInfoKHR* pCopyMemoryIndirectInfo);
void vkCmdCopyMemoryToImageIndirectKHR(VkCommandBuffer commandBuffer,
                                       const VkCopyMemoryToImageIndirectInfoKHR* pCopyMemoryToImageIndirectInfo);
}
#endif

#ifndef VK_KHR_device_address_commands
struct VkDeviceAddressRangeKHR {
  VkDeviceAddress address;
  VkDeviceSize size;
};

using VkAddressCommandFlagsKHR = VkFlags;

struct VkDeviceMemoryCopyKHR {
  VkStructureType sType;
  const void* pNext;
  VkDeviceAddressRangeKHR srcRange;
  VkAddressCommandFlagsKHR srcFlags;
  VkDeviceAddressRangeKHR dstRange;
  VkAddressCommandFlagsKHR dstFlags;
};

struct VkCopyDeviceMemoryInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t regionCount;
  const VkDeviceMemoryCopyKHR* pRegions;
};

struct VkDeviceMemoryImageCopyKHR {
  VkStructureType sType;
  const void* pNext;
  VkDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
  uint32_t addressRowLength;
  uint32_t addressImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkImageLayout imageLayout;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};

struct VkCopyDeviceMemoryImageInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkImage image;
  uint32_t regionCount;
  const VkDeviceMemoryImageCopyKHR* pRegions;
};

struct VkMemoryRangeBarrierKHR {
  VkStructureType sType;
  const void* pNext;
  VkPipelineStageFlags2 srcStageMask;
  VkAccessFlags2 srcAccessMask;
  VkPipelineStageFlags2 dstStageMask;
  VkAccessFlags2 dstAccessMask;
  uint32_t srcQueueFamilyIndex;
  uint32_t dstQueueFamilyIndex;
  VkDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
};

struct VkMemoryRangeBarriersInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t memoryRangeBarrierCount;
  const VkMemoryRangeBarrierKHR* pMemoryRangeBarriers;
};

struct VkPhysicalDeviceDeviceAddressCommandsFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 deviceAddressCommands;
};

enum VkAddressCommandFlagBitsKHR : int32_t {
  VK_ADDRESS_COMMAND_PROTECTED_BIT_KHR = 1 << 0,
  VK_ADDRESS_COMMAND_FULLY_BOUND_BIT_KHR = 1 << 1,
  VK_ADDRESS_COMMAND_STORAGE_BUFFER_USAGE_BIT_KHR = 1 << 2,
  VK_ADDRESS_COMMAND_UNKNOWN_STORAGE_BUFFER_USAGE_BIT_KHR = 1 << 3,
};

struct VkBindIndexBuffer3InfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
  VkIndexType indexType;
};

struct VkBindVertexBuffer3InfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkBool32 setStride;
  VkStridedDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
};

struct VkDrawIndirect2InfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkStridedDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
  uint32_t drawCount;
};

struct VkDrawIndirectCount2InfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkStridedDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
  VkDeviceAddressRangeKHR countAddressRange;
  VkAddressCommandFlagsKHR countAddressFlags;
  uint32_t maxDrawCount;
};

struct VkDispatchIndirect2InfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
};

struct VkConditionalRenderingBeginInfo2EXT {
  VkStructureType sType;
  const void* pNext;
  VkDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
  VkConditionalRenderingFlagsEXT flags;
};

struct VkBindTransformFeedbackBuffer2InfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
};

struct VkAccelerationStructureCreateInfo2KHR {
  VkStructureType sType;
  const void* pNext;
  VkAccelerationStructureCreateFlagsKHR createFlags;
  VkDeviceAddressRangeKHR addressRange;
  VkAddressCommandFlagsKHR addressFlags;
  VkAccelerationStructureTypeKHR type;
};

inline constexpr auto VK_STRUCTURE_TYPE_DEVICE_MEMORY_COPY_KHR = VkStructureType(1000318000);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_INFO_KHR = VkStructureType(1000318001);
inline constexpr auto VK_STRUCTURE_TYPE_DEVICE_MEMORY_IMAGE_COPY_KHR = VkStructureType(1000318002);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_IMAGE_INFO_KHR = VkStructureType(1000318003);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_RANGE_BARRIERS_INFO_KHR = VkStructureType(1000318004);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_RANGE_BARRIER_KHR = VkStructureType(1000318005);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_ADDRESS_COMMANDS_FEATURES_KHR =
    VkStructureType(1000318006);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_INDEX_BUFFER_3_INFO_KHR = VkStructureType(1000318007);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_VERTEX_BUFFER_3_INFO_KHR = VkStructureType(1000318008);
inline constexpr auto VK_STRUCTURE_TYPE_DRAW_INDIRECT_2_INFO_KHR = VkStructureType(1000318009);
inline constexpr auto VK_STRUCTURE_TYPE_DRAW_INDIRECT_COUNT_2_INFO_KHR = VkStructureType(1000318010);
inline constexpr auto VK_STRUCTURE_TYPE_DISPATCH_INDIRECT_2_INFO_KHR = VkStructureType(1000318011);
inline constexpr auto VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_2_EXT = VkStructureType(1000318012);
inline constexpr auto VK_ADDRESS_COMMAND_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR = VkAddressCommandFlagBitsKHR(1 << 4);
inline constexpr auto VK_ADDRESS_COMMAND_UNKNOWN_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR =
    VkAddressCommandFlagBitsKHR(1 << 5);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_TRANSFORM_FEEDBACK_BUFFER_2_INFO_EXT = VkStructureType(1000318013);
inline constexpr auto VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_2_KHR = VkStructureType(1000318015);

extern "C" {
void vkCmdBindIndexBuffer3KHR(VkCommandBuffer commandBuffer, const VkBindIndexBuffer3InfoKHR* pInfo);
void vkCmdBindVertexBuffers3KHR(VkCommandBuffer commandBuffer, uint32_t firstBinding, uint32_t bindingCount,
                                const VkBindVertexBuffer3InfoKHR* pBindingInfos);
void vkCmdDrawIndirect2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* pInfo);
void vkCmdDrawIndexedIndirect2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* pInfo);
void vkCmdDispatchIndirect2KHR(VkCommandBuffer commandBuffer, const VkDispatchIndirect2InfoKHR* pInfo);
void vkCmdCopyMemoryKHR(VkCommandBuffer commandBuffer, const VkCopyDeviceMemoryInfoKHR* pCopyMemoryInfo);
void vkCmdCopyMemoryToImageKHR(VkCommandBuffer commandBuffer, const VkCopyDeviceMemoryImageInfoKHR* pCopyMemoryInfo);
void vkCmdCopyImageToMemoryKHR(VkCommandBuffer commandBuffer, const VkCopyDeviceMemoryImageInfoKHR* pCopyMemoryInfo);
void vkCmdUpdateMemoryKHR(VkCommandBuffer commandBuffer, const VkDeviceAddressRangeKHR* pDstRange,
                          VkAddressCommandFlagsKHR dstFlags, VkDeviceSize dataSize, const void* pData);
void vkCmdFillMemoryKHR(VkCommandBuffer commandBuffer, const VkDeviceAddressRangeKHR* pDstRange,
                        VkAddressCommandFlagsKHR dstFlags, uint32_t data);
void vkCmdCopyQueryPoolResultsToMemoryKHR(VkCommandBuffer commandBuffer, VkQueryPool queryPool, uint32_t firstQuery,
                                          uint32_t queryCount, const VkStridedDeviceAddressRangeKHR* pDstRange,
                                          VkAddressCommandFlagsKHR dstFlags, VkQueryResultFlags queryResultFlags);
void vkCmdDrawIndirectCount2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* pInfo);
void vkCmdDrawIndexedIndirectCount2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* pInfo);
void vkCmdBeginConditionalRendering2EXT(VkCommandBuffer commandBuffer,
                                        const VkConditionalRenderingBeginInfo2EXT* pConditionalRenderingBegin);
void vkCmdBindTransformFeedbackBuffers2EXT(VkCommandBuffer commandBuffer, uint32_t firstBinding, uint32_t bindingCount,
                                           const VkBindTransformFeedbackBuffer2InfoEXT* pBindingInfos);
void vkCmdBeginTransformFeedback2EXT(VkCommandBuffer commandBuffer, uint32_t firstCounterRange,
                                     uint32_t counterRangeCount,
                                     const VkBindTransformFeedbackBuffer2InfoEXT* pCounterInfos);
void vkCmdEndTransformFeedback2EXT(VkCommandBuffer commandBuffer, uint32_t firstCounterRange,
                                   uint32_t counterRangeCount,
                                   const VkBindTransformFeedbackBuffer2InfoEXT* pCounterInfos);
void vkCmdDrawIndirectByteCount2EXT(VkCommandBuffer commandBuffer, uint32_t instanceCount, uint32_t firstInstance,
                                    const VkBindTransformFeedbackBuffer2InfoEXT* pCounterInfo, uint32_t counterOffset,
                                    uint32_t vertexStride);
void vkCmdDrawMeshTasksIndirect2EXT(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* pInfo);
void vkCmdDrawMeshTasksIndirectCount2EXT(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* pInfo);
VkResult vkCreateAccelerationStructure2KHR(VkDevice device, const VkAccelerationStructureCreateInfo2KHR* pCreateInfo,
                                           const VkAllocationCallbacks* pAllocator,
                                           VkAccelerationStructureKHR* pAccelerationStructure);
}
#endif

#ifndef VK_EXT_primitive_restart_index
struct VkPhysicalDevicePrimitiveRestartIndexFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 primitiveRestartIndex;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVE_RESTART_INDEX_FEATURES_EXT =
    VkStructureType(1000678000);

extern "C" {
void vkCmdSetPrimitiveRestartIndexEXT(VkCommandBuffer commandBuffer, uint32_t primitiveRestartIndex);
}
#endif
