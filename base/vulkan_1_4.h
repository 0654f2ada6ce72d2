// The part of Vulkan 1.4 that Tuff uses, for headers that are older.
#pragma once

#include <vulkan/vulkan_core.h>

#ifndef VK_VERSION_1_4
using VkMemoryUnmapFlags = VkFlags;
using VkBufferUsageFlags2 = VkFlags64;
using VkHostImageCopyFlags = VkFlags;
using VkPipelineCreateFlags2 = VkFlags64;

enum VkPipelineRobustnessBufferBehavior : int32_t {
  VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT = 0,
  VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED = 1,
  VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS = 2,
  VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2 = 3,
};

enum VkPipelineRobustnessImageBehavior : int32_t {
  VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DEVICE_DEFAULT = 0,
  VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DISABLED = 1,
  VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS = 2,
  VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2 = 3,
};

enum VkQueueGlobalPriority : int32_t {
  VK_QUEUE_GLOBAL_PRIORITY_LOW = 128,
  VK_QUEUE_GLOBAL_PRIORITY_MEDIUM = 256,
  VK_QUEUE_GLOBAL_PRIORITY_HIGH = 512,
  VK_QUEUE_GLOBAL_PRIORITY_REALTIME = 1024,
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_FEATURES = VkStructureType(55);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_PROPERTIES = VkStructureType(56);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GLOBAL_PRIORITY_QUERY_FEATURES = VkStructureType(1000388000);
inline constexpr auto VK_STRUCTURE_TYPE_QUEUE_FAMILY_GLOBAL_PRIORITY_PROPERTIES = VkStructureType(1000388001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES = VkStructureType(1000265000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES = VkStructureType(1000470000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_PROPERTIES = VkStructureType(1000470001);
inline constexpr auto VK_FORMAT_A1B5G5R5_UNORM_PACK16 = VkFormat(1000470000);
inline constexpr auto VK_FORMAT_A8_UNORM = VkFormat(1000470001);
inline constexpr auto VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO = VkStructureType(1000470006);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES = VkStructureType(1000545000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_PROPERTIES = VkStructureType(1000545001);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS = VkStructureType(1000545002);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES = VkStructureType(1000270000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES = VkStructureType(1000270001);
inline constexpr auto VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE = VkStructureType(1000270008);
inline constexpr auto VK_STRUCTURE_TYPE_HOST_IMAGE_COPY_DEVICE_PERFORMANCE_QUERY = VkStructureType(1000270009);
inline constexpr auto VK_IMAGE_USAGE_HOST_TRANSFER_BIT = VkImageUsageFlagBits(0x400000);
inline constexpr VkFlags64 VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT = 0x400000000000;
inline constexpr VkFlags VK_HOST_IMAGE_COPY_MEMCPY_BIT = 0x1;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_SUBGROUP_ROTATE_FEATURES = VkStructureType(1000416000);
inline constexpr auto VK_SUBGROUP_FEATURE_ROTATE_BIT = VkSubgroupFeatureFlagBits(0x200);
inline constexpr auto VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT = VkSubgroupFeatureFlagBits(0x400);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT_CONTROLS_2_FEATURES = VkStructureType(1000528000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_EXPECT_ASSUME_FEATURES = VkStructureType(1000544000);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO = VkStructureType(1000470005);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PUSH_DESCRIPTOR_PROPERTIES = VkStructureType(1000080000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_PROTECTED_ACCESS_FEATURES =
    VkStructureType(1000466000);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO = VkStructureType(1000068000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_ROBUSTNESS_FEATURES = VkStructureType(1000068001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_ROBUSTNESS_PROPERTIES = VkStructureType(1000068002);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES = VkStructureType(1000259000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_PROPERTIES = VkStructureType(1000259002);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_PROPERTIES =
    VkStructureType(1000525000);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO = VkStructureType(1000190001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES = VkStructureType(1000190002);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES =
    VkStructureType(1000232000);

struct VkPhysicalDeviceVulkan14Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 globalPriorityQuery;
  VkBool32 shaderSubgroupRotate;
  VkBool32 shaderSubgroupRotateClustered;
  VkBool32 shaderFloatControls2;
  VkBool32 shaderExpectAssume;
  VkBool32 rectangularLines;
  VkBool32 bresenhamLines;
  VkBool32 smoothLines;
  VkBool32 stippledRectangularLines;
  VkBool32 stippledBresenhamLines;
  VkBool32 stippledSmoothLines;
  VkBool32 vertexAttributeInstanceRateDivisor;
  VkBool32 vertexAttributeInstanceRateZeroDivisor;
  VkBool32 indexTypeUint8;
  VkBool32 dynamicRenderingLocalRead;
  VkBool32 maintenance5;
  VkBool32 maintenance6;
  VkBool32 pipelineProtectedAccess;
  VkBool32 pipelineRobustness;
  VkBool32 hostImageCopy;
  VkBool32 pushDescriptor;
};

struct VkPhysicalDeviceVulkan14Properties {
  VkStructureType sType;
  void* pNext;
  uint32_t lineSubPixelPrecisionBits;
  uint32_t maxVertexAttribDivisor;
  VkBool32 supportsNonZeroFirstInstance;
  uint32_t maxPushDescriptors;
  VkBool32 dynamicRenderingLocalReadDepthStencilAttachments;
  VkBool32 dynamicRenderingLocalReadMultisampledAttachments;
  VkBool32 earlyFragmentMultisampleCoverageAfterSampleCounting;
  VkBool32 earlyFragmentSampleMaskTestBeforeSampleCounting;
  VkBool32 depthStencilSwizzleOneSupport;
  VkBool32 polygonModePointSize;
  VkBool32 nonStrictSinglePixelWideLinesUseParallelogram;
  VkBool32 nonStrictWideLinesUseParallelogram;
  VkBool32 blockTexelViewCompatibleMultipleLayers;
  uint32_t maxCombinedImageSamplerDescriptorCount;
  VkBool32 fragmentShadingRateClampCombinerInputs;
  VkPipelineRobustnessBufferBehavior defaultRobustnessStorageBuffers;
  VkPipelineRobustnessBufferBehavior defaultRobustnessUniformBuffers;
  VkPipelineRobustnessBufferBehavior defaultRobustnessVertexInputs;
  VkPipelineRobustnessImageBehavior defaultRobustnessImages;
  uint32_t copySrcLayoutCount;
  VkImageLayout* pCopySrcLayouts;
  uint32_t copyDstLayoutCount;
  VkImageLayout* pCopyDstLayouts;
  uint8_t optimalTilingLayoutUUID[VK_UUID_SIZE];
  VkBool32 identicalMemoryTypeRequirements;
};

struct VkPhysicalDeviceGlobalPriorityQueryFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 globalPriorityQuery;
};

struct VkQueueFamilyGlobalPriorityProperties {
  VkStructureType sType;
  void* pNext;
  uint32_t priorityCount;
  VkQueueGlobalPriority priorities[VK_MAX_GLOBAL_PRIORITY_SIZE_KHR];
};

struct VkPhysicalDeviceIndexTypeUint8Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 indexTypeUint8;
};

struct VkMemoryMapInfo {
  VkStructureType sType;
  const void* pNext;
  VkMemoryMapFlags flags;
  VkDeviceMemory memory;
  VkDeviceSize offset;
  VkDeviceSize size;
};

struct VkMemoryUnmapInfo {
  VkStructureType sType;
  const void* pNext;
  VkMemoryUnmapFlags flags;
  VkDeviceMemory memory;
};

struct VkPhysicalDeviceMaintenance5Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance5;
};

struct VkPhysicalDeviceMaintenance5Properties {
  VkStructureType sType;
  void* pNext;
  VkBool32 earlyFragmentMultisampleCoverageAfterSampleCounting;
  VkBool32 earlyFragmentSampleMaskTestBeforeSampleCounting;
  VkBool32 depthStencilSwizzleOneSupport;
  VkBool32 polygonModePointSize;
  VkBool32 nonStrictSinglePixelWideLinesUseParallelogram;
  VkBool32 nonStrictWideLinesUseParallelogram;
};

struct VkSubresourceLayout2 {
  VkStructureType sType;
  void* pNext;
  VkSubresourceLayout subresourceLayout;
};

struct VkImageSubresource2 {
  VkStructureType sType;
  void* pNext;
  VkImageSubresource imageSubresource;
};

struct VkDeviceImageSubresourceInfo {
  VkStructureType sType;
  const void* pNext;
  const VkImageCreateInfo* pCreateInfo;
  const VkImageSubresource2* pSubresource;
};

struct VkBufferUsageFlags2CreateInfo {
  VkStructureType sType;
  const void* pNext;
  VkBufferUsageFlags2 usage;
};

struct VkPhysicalDeviceMaintenance6Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance6;
};

struct VkPhysicalDeviceMaintenance6Properties {
  VkStructureType sType;
  void* pNext;
  VkBool32 blockTexelViewCompatibleMultipleLayers;
  uint32_t maxCombinedImageSamplerDescriptorCount;
  VkBool32 fragmentShadingRateClampCombinerInputs;
};

struct VkBindMemoryStatus {
  VkStructureType sType;
  const void* pNext;
  VkResult* pResult;
};

struct VkPhysicalDeviceHostImageCopyFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 hostImageCopy;
};

struct VkPhysicalDeviceHostImageCopyProperties {
  VkStructureType sType;
  void* pNext;
  uint32_t copySrcLayoutCount;
  VkImageLayout* pCopySrcLayouts;
  uint32_t copyDstLayoutCount;
  VkImageLayout* pCopyDstLayouts;
  uint8_t optimalTilingLayoutUUID[VK_UUID_SIZE];
  VkBool32 identicalMemoryTypeRequirements;
};

struct VkMemoryToImageCopy {
  VkStructureType sType;
  const void* pNext;
  const void* pHostPointer;
  uint32_t memoryRowLength;
  uint32_t memoryImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};

struct VkImageToMemoryCopy {
  VkStructureType sType;
  const void* pNext;
  void* pHostPointer;
  uint32_t memoryRowLength;
  uint32_t memoryImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};

struct VkCopyMemoryToImageInfo {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlags flags;
  VkImage dstImage;
  VkImageLayout dstImageLayout;
  uint32_t regionCount;
  const VkMemoryToImageCopy* pRegions;
};

struct VkCopyImageToMemoryInfo {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlags flags;
  VkImage srcImage;
  VkImageLayout srcImageLayout;
  uint32_t regionCount;
  const VkImageToMemoryCopy* pRegions;
};

struct VkCopyImageToImageInfo {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlags flags;
  VkImage srcImage;
  VkImageLayout srcImageLayout;
  VkImage dstImage;
  VkImageLayout dstImageLayout;
  uint32_t regionCount;
  const VkImageCopy2* pRegions;
};

struct VkHostImageLayoutTransitionInfo {
  VkStructureType sType;
  const void* pNext;
  VkImage image;
  VkImageLayout oldLayout;
  VkImageLayout newLayout;
  VkImageSubresourceRange subresourceRange;
};

struct VkSubresourceHostMemcpySize {
  VkStructureType sType;
  void* pNext;
  VkDeviceSize size;
};

struct VkHostImageCopyDevicePerformanceQuery {
  VkStructureType sType;
  void* pNext;
  VkBool32 optimalDeviceAccess;
  VkBool32 identicalMemoryLayout;
};

struct VkPhysicalDeviceShaderSubgroupRotateFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderSubgroupRotate;
  VkBool32 shaderSubgroupRotateClustered;
};

struct VkPhysicalDeviceShaderFloatControls2Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderFloatControls2;
};

struct VkPhysicalDeviceShaderExpectAssumeFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderExpectAssume;
};

struct VkPipelineCreateFlags2CreateInfo {
  VkStructureType sType;
  const void* pNext;
  VkPipelineCreateFlags2 flags;
};

struct VkPhysicalDevicePushDescriptorProperties {
  VkStructureType sType;
  void* pNext;
  uint32_t maxPushDescriptors;
};

struct VkBindDescriptorSetsInfo {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t firstSet;
  uint32_t descriptorSetCount;
  const VkDescriptorSet* pDescriptorSets;
  uint32_t dynamicOffsetCount;
  const uint32_t* pDynamicOffsets;
};

struct VkPushConstantsInfo {
  VkStructureType sType;
  const void* pNext;
  VkPipelineLayout layout;
  VkShaderStageFlags stageFlags;
  uint32_t offset;
  uint32_t size;
  const void* pValues;
};

struct VkPushDescriptorSetInfo {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t set;
  uint32_t descriptorWriteCount;
  const VkWriteDescriptorSet* pDescriptorWrites;
};

struct VkPushDescriptorSetWithTemplateInfo {
  VkStructureType sType;
  const void* pNext;
  VkDescriptorUpdateTemplate descriptorUpdateTemplate;
  VkPipelineLayout layout;
  uint32_t set;
  const void* pData;
};

struct VkPhysicalDevicePipelineProtectedAccessFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 pipelineProtectedAccess;
};

struct VkPhysicalDevicePipelineRobustnessFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 pipelineRobustness;
};

struct VkPhysicalDevicePipelineRobustnessProperties {
  VkStructureType sType;
  void* pNext;
  VkPipelineRobustnessBufferBehavior defaultRobustnessStorageBuffers;
  VkPipelineRobustnessBufferBehavior defaultRobustnessUniformBuffers;
  VkPipelineRobustnessBufferBehavior defaultRobustnessVertexInputs;
  VkPipelineRobustnessImageBehavior defaultRobustnessImages;
};

struct VkPipelineRobustnessCreateInfo {
  VkStructureType sType;
  const void* pNext;
  VkPipelineRobustnessBufferBehavior storageBuffers;
  VkPipelineRobustnessBufferBehavior uniformBuffers;
  VkPipelineRobustnessBufferBehavior vertexInputs;
  VkPipelineRobustnessImageBehavior images;
};

struct VkPhysicalDeviceLineRasterizationFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 rectangularLines;
  VkBool32 bresenhamLines;
  VkBool32 smoothLines;
  VkBool32 stippledRectangularLines;
  VkBool32 stippledBresenhamLines;
  VkBool32 stippledSmoothLines;
};

struct VkPhysicalDeviceLineRasterizationProperties {
  VkStructureType sType;
  void* pNext;
  uint32_t lineSubPixelPrecisionBits;
};

struct VkPhysicalDeviceVertexAttributeDivisorProperties {
  VkStructureType sType;
  void* pNext;
  uint32_t maxVertexAttribDivisor;
  VkBool32 supportsNonZeroFirstInstance;
};

struct VkVertexInputBindingDivisorDescription {
  uint32_t binding;
  uint32_t divisor;
};

struct VkPipelineVertexInputDivisorStateCreateInfo {
  VkStructureType sType;
  const void* pNext;
  uint32_t vertexBindingDivisorCount;
  const VkVertexInputBindingDivisorDescription* pVertexBindingDivisors;
};

struct VkPhysicalDeviceVertexAttributeDivisorFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 vertexAttributeInstanceRateDivisor;
  VkBool32 vertexAttributeInstanceRateZeroDivisor;
};

struct VkRenderingAreaInfo {
  VkStructureType sType;
  const void* pNext;
  uint32_t viewMask;
  uint32_t colorAttachmentCount;
  const VkFormat* pColorAttachmentFormats;
  VkFormat depthAttachmentFormat;
  VkFormat stencilAttachmentFormat;
};

struct VkPhysicalDeviceDynamicRenderingLocalReadFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 dynamicRenderingLocalRead;
};

struct VkRenderingAttachmentLocationInfo {
  VkStructureType sType;
  const void* pNext;
  uint32_t colorAttachmentCount;
  const uint32_t* pColorAttachmentLocations;
};

struct VkRenderingInputAttachmentIndexInfo {
  VkStructureType sType;
  const void* pNext;
  uint32_t colorAttachmentCount;
  const uint32_t* pColorAttachmentInputIndices;
  const uint32_t* pDepthInputAttachmentIndex;
  const uint32_t* pStencilInputAttachmentIndex;
};

extern "C" {
VkResult vkMapMemory2(VkDevice device, const VkMemoryMapInfo* pMemoryMapInfo, void** ppData);
VkResult vkUnmapMemory2(VkDevice device, const VkMemoryUnmapInfo* pMemoryUnmapInfo);
void vkGetDeviceImageSubresourceLayout(VkDevice device, const VkDeviceImageSubresourceInfo* pInfo,
                                       VkSubresourceLayout2* pLayout);
void vkGetImageSubresourceLayout2(VkDevice device, VkImage image, const VkImageSubresource2* pSubresource,
                                  VkSubresourceLayout2* pLayout);
VkResult vkCopyMemoryToImage(VkDevice device, const VkCopyMemoryToImageInfo* pCopyMemoryToImageInfo);
VkResult vkCopyImageToMemory(VkDevice device, const VkCopyImageToMemoryInfo* pCopyImageToMemoryInfo);
VkResult vkCopyImageToImage(VkDevice device, const VkCopyImageToImageInfo* pCopyImageToImageInfo);
VkResult vkTransitionImageLayout(VkDevice device, uint32_t transitionCount,
                                 const VkHostImageLayoutTransitionInfo* pTransitions);
void vkCmdPushDescriptorSet(VkCommandBuffer commandBuffer, VkPipelineBindPoint pipelineBindPoint,
                            VkPipelineLayout layout, uint32_t set, uint32_t descriptorWriteCount,
                            const VkWriteDescriptorSet* pDescriptorWrites);
void vkCmdPushDescriptorSetWithTemplate(VkCommandBuffer commandBuffer,
                                        VkDescriptorUpdateTemplate descriptorUpdateTemplate, VkPipelineLayout layout,
                                        uint32_t set, const void* pData);
void vkCmdBindDescriptorSets2(VkCommandBuffer commandBuffer, const VkBindDescriptorSetsInfo* pBindDescriptorSetsInfo);
void vkCmdPushConstants2(VkCommandBuffer commandBuffer, const VkPushConstantsInfo* pPushConstantsInfo);
void vkCmdPushDescriptorSet2(VkCommandBuffer commandBuffer, const VkPushDescriptorSetInfo* pPushDescriptorSetInfo);
void vkCmdPushDescriptorSetWithTemplate2(VkCommandBuffer commandBuffer,
                                         const VkPushDescriptorSetWithTemplateInfo* pPushDescriptorSetWithTemplateInfo);
void vkCmdSetLineStipple(VkCommandBuffer commandBuffer, uint32_t lineStippleFactor, uint16_t lineStipplePattern);
void vkCmdBindIndexBuffer2(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                           VkIndexType indexType);
void vkGetRenderingAreaGranularity(VkDevice device, const VkRenderingAreaInfo* pRenderingAreaInfo,
                                   VkExtent2D* pGranularity);
void vkCmdSetRenderingAttachmentLocations(VkCommandBuffer commandBuffer,
                                          const VkRenderingAttachmentLocationInfo* pLocationInfo);
void vkCmdSetRenderingInputAttachmentIndices(VkCommandBuffer commandBuffer,
                                             const VkRenderingInputAttachmentIndexInfo* pInputAttachmentIndexInfo);
}
#endif
