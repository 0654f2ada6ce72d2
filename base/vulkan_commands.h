// What Tuff uses of the command extensions that are newer than the headers of Debian 12.
#pragma once

#include "base/vulkan.h"

#ifndef VK_EXT_device_generated_commands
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

struct VkGeneratedCommandsPipelineInfoEXT {
  VkStructureType sType;
  void* pNext;
  VkPipeline pipeline;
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
inline constexpr auto VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT = VkStructureType(1000572013);
inline constexpr auto VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT = VkObjectType(1000572000);
inline constexpr auto VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT = VkObjectType(1000572001);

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

struct VkCopyMemoryIndirectCommandKHR {
  VkDeviceAddress srcAddress;
  VkDeviceAddress dstAddress;
  VkDeviceSize size;
};

using VkAddressCopyFlagsKHR = VkFlags;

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

struct VkPhysicalDeviceDeviceAddressCommandsFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 deviceAddressCommands;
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

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_ADDRESS_COMMANDS_FEATURES_KHR =
    VkStructureType(1000318006);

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
