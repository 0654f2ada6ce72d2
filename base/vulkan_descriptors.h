// What Tuff uses of the descriptor and addressing extensions that are newer than the headers of Debian 12.
#pragma once

#include "base/vulkan_commands.h"

#ifndef VK_EXT_descriptor_heap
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

struct VkHostAddressRangeEXT {
  void* address;
  size_t size;
};

struct VkHostAddressRangeConstEXT {
  const void* address;
  size_t size;
};

using VkDeviceAddressRangeEXT = VkDeviceAddressRangeKHR;

struct VkTexelBufferDescriptorInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkFormat format;
  VkDeviceAddressRangeEXT addressRange;
};

struct VkImageDescriptorInfoEXT {
  VkStructureType sType;
  const void* pNext;
  const VkImageViewCreateInfo* pView;
  VkImageLayout layout;
};

using VkTensorViewCreateFlagsARM = VkFlags64;
VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkTensorARM)

struct VkTensorViewCreateInfoARM {
  VkStructureType sType;
  const void* pNext;
  VkTensorViewCreateFlagsARM flags;
  VkTensorARM tensor;
  VkFormat format;
};

union VkResourceDescriptorDataEXT {
  const VkImageDescriptorInfoEXT* pImage;
  const VkTexelBufferDescriptorInfoEXT* pTexelBuffer;
  const VkDeviceAddressRangeEXT* pAddressRange;
  const VkTensorViewCreateInfoARM* pTensorARM;
};

struct VkResourceDescriptorInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkDescriptorType type;
  VkResourceDescriptorDataEXT data;
};

struct VkBindHeapInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkDeviceAddressRangeEXT heapRange;
  VkDeviceSize reservedRangeOffset;
  VkDeviceSize reservedRangeSize;
};

struct VkPushDataInfoEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t offset;
  VkHostAddressRangeConstEXT data;
};

enum VkDescriptorMappingSourceEXT : int32_t {
  VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT = 0,
  VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT = 1,
  VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT = 2,
  VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT = 3,
  VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT = 4,
  VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT = 5,
  VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT = 6,
  VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT = 7,
};

struct VkDescriptorMappingSourcePushIndexEXT {
  uint32_t heapOffset;
  uint32_t pushOffset;
  uint32_t heapIndexStride;
  uint32_t heapArrayStride;
  const VkSamplerCreateInfo* pEmbeddedSampler;
  VkBool32 useCombinedImageSamplerIndex;
  uint32_t samplerHeapOffset;
  uint32_t samplerPushOffset;
  uint32_t samplerHeapIndexStride;
  uint32_t samplerHeapArrayStride;
};

struct VkDescriptorMappingSourceConstantOffsetEXT {
  uint32_t heapOffset;
  uint32_t heapArrayStride;
  const VkSamplerCreateInfo* pEmbeddedSampler;
  uint32_t samplerHeapOffset;
  uint32_t samplerHeapArrayStride;
};

struct VkDescriptorMappingSourceIndirectIndexEXT {
  uint32_t heapOffset;
  uint32_t pushOffset;
  uint32_t addressOffset;
  uint32_t heapIndexStride;
  uint32_t heapArrayStride;
  const VkSamplerCreateInfo* pEmbeddedSampler;
  VkBool32 useCombinedImageSamplerIndex;
  uint32_t samplerHeapOffset;
  uint32_t samplerPushOffset;
  uint32_t samplerAddressOffset;
  uint32_t samplerHeapIndexStride;
  uint32_t samplerHeapArrayStride;
};

struct VkDescriptorMappingSourceIndirectIndexArrayEXT {
  uint32_t heapOffset;
  uint32_t pushOffset;
  uint32_t addressOffset;
  uint32_t heapIndexStride;
  const VkSamplerCreateInfo* pEmbeddedSampler;
  VkBool32 useCombinedImageSamplerIndex;
  uint32_t samplerHeapOffset;
  uint32_t samplerPushOffset;
  uint32_t samplerAddressOffset;
  uint32_t samplerHeapIndexStride;
};

struct VkDescriptorMappingSourceHeapDataEXT {
  uint32_t heapOffset;
  uint32_t pushOffset;
};

struct VkDescriptorMappingSourceIndirectAddressEXT {
  uint32_t pushOffset;
  uint32_t addressOffset;
};

struct VkDescriptorMappingSourceShaderRecordIndexEXT {
  uint32_t heapOffset;
  uint32_t shaderRecordOffset;
  uint32_t heapIndexStride;
  uint32_t heapArrayStride;
  const VkSamplerCreateInfo* pEmbeddedSampler;
  VkBool32 useCombinedImageSamplerIndex;
  uint32_t samplerHeapOffset;
  uint32_t samplerShaderRecordOffset;
  uint32_t samplerHeapIndexStride;
  uint32_t samplerHeapArrayStride;
};

union VkDescriptorMappingSourceDataEXT {
  VkDescriptorMappingSourceConstantOffsetEXT constantOffset;
  VkDescriptorMappingSourcePushIndexEXT pushIndex;
  VkDescriptorMappingSourceIndirectIndexEXT indirectIndex;
  VkDescriptorMappingSourceIndirectIndexArrayEXT indirectIndexArray;
  VkDescriptorMappingSourceHeapDataEXT heapData;
  uint32_t pushDataOffset;
  uint32_t pushAddressOffset;
  VkDescriptorMappingSourceIndirectAddressEXT indirectAddress;
  VkDescriptorMappingSourceShaderRecordIndexEXT shaderRecordIndex;
  uint32_t shaderRecordDataOffset;
  uint32_t shaderRecordAddressOffset;
};

using VkSpirvResourceTypeFlagsEXT = VkFlags;

enum VkSpirvResourceTypeFlagBitsEXT : int32_t {
  VK_SPIRV_RESOURCE_TYPE_ALL_EXT = 0x7FFFFFFF,
  VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT = 1 << 0,
  VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT = 1 << 1,
  VK_SPIRV_RESOURCE_TYPE_READ_ONLY_IMAGE_BIT_EXT = 1 << 2,
  VK_SPIRV_RESOURCE_TYPE_READ_WRITE_IMAGE_BIT_EXT = 1 << 3,
  VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT = 1 << 4,
  VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT = 1 << 5,
  VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT = 1 << 6,
  VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT = 1 << 7,
};

struct VkDescriptorSetAndBindingMappingEXT {  // NOLINT(bugprone-tagged-union-member-count): sources share members.
  VkStructureType sType;
  const void* pNext;
  uint32_t descriptorSet;
  uint32_t firstBinding;
  uint32_t bindingCount;
  VkSpirvResourceTypeFlagsEXT resourceMask;
  VkDescriptorMappingSourceEXT source;
  VkDescriptorMappingSourceDataEXT sourceData;
};

struct VkShaderDescriptorSetAndBindingMappingInfoEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t mappingCount;
  const VkDescriptorSetAndBindingMappingEXT* pMappings;
};

struct VkOpaqueCaptureDataCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  const VkHostAddressRangeConstEXT* pData;
};

struct VkPhysicalDeviceDescriptorHeapFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 descriptorHeap;
  VkBool32 descriptorHeapCaptureReplay;
};

struct VkPhysicalDeviceDescriptorHeapPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  VkDeviceSize samplerHeapAlignment;
  VkDeviceSize resourceHeapAlignment;
  VkDeviceSize maxSamplerHeapSize;
  VkDeviceSize maxResourceHeapSize;
  VkDeviceSize minSamplerHeapReservedRange;
  VkDeviceSize minSamplerHeapReservedRangeWithEmbedded;
  VkDeviceSize minResourceHeapReservedRange;
  VkDeviceSize samplerDescriptorSize;
  VkDeviceSize imageDescriptorSize;
  VkDeviceSize bufferDescriptorSize;
  VkDeviceSize samplerDescriptorAlignment;
  VkDeviceSize imageDescriptorAlignment;
  VkDeviceSize bufferDescriptorAlignment;
  VkDeviceSize maxPushDataSize;
  size_t imageCaptureReplayOpaqueDataSize;
  uint32_t maxDescriptorHeapEmbeddedSamplers;
  uint32_t samplerYcbcrConversionCount;
  VkBool32 sparseDescriptorHeaps;
  VkBool32 protectedDescriptorHeaps;
};

inline constexpr auto VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_EXT = VkIndirectCommandsTokenTypeEXT(1000135000);
inline constexpr auto VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_SEQUENCE_INDEX_EXT =
    VkIndirectCommandsTokenTypeEXT(1000135001);
inline constexpr auto VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT = VkBufferUsageFlagBits(1 << 28);
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT = VkFlags64{1} << 36;
inline constexpr auto VK_IMAGE_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_EXT = VkImageCreateFlagBits(1 << 16);
inline constexpr auto VK_STRUCTURE_TYPE_TEXEL_BUFFER_DESCRIPTOR_INFO_EXT = VkStructureType(1000135000);
inline constexpr auto VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT = VkStructureType(1000135001);
inline constexpr auto VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT = VkStructureType(1000135002);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT = VkStructureType(1000135003);
inline constexpr auto VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT = VkStructureType(1000135004);
inline constexpr auto VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT = VkStructureType(1000135005);
inline constexpr auto VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT =
    VkStructureType(1000135006);
inline constexpr auto VK_STRUCTURE_TYPE_OPAQUE_CAPTURE_DATA_CREATE_INFO_EXT = VkStructureType(1000135007);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_PROPERTIES_EXT = VkStructureType(1000135008);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_FEATURES_EXT = VkStructureType(1000135009);
inline constexpr auto VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT = VkShaderCreateFlagsEXT(1 << 10);
inline constexpr auto VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT = VkDescriptorMappingSourceEXT(8);
inline constexpr auto VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT = VkDescriptorMappingSourceEXT(9);
inline constexpr auto VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT = VkDescriptorMappingSourceEXT(10);
inline constexpr auto VK_SPIRV_RESOURCE_TYPE_ACCELERATION_STRUCTURE_BIT_EXT = VkSpirvResourceTypeFlagBitsEXT(1 << 8);

extern "C" {
VkResult vkWriteSamplerDescriptorsEXT(VkDevice device, uint32_t samplerCount, const VkSamplerCreateInfo* pSamplers,
                                      const VkHostAddressRangeEXT* pDescriptors);
VkResult vkWriteResourceDescriptorsEXT(VkDevice device, uint32_t resourceCount,
                                       const VkResourceDescriptorInfoEXT* pResources,
                                       const VkHostAddressRangeEXT* pDescriptors);
void vkCmdBindSamplerHeapEXT(VkCommandBuffer commandBuffer, const VkBindHeapInfoEXT* pBindInfo);
void vkCmdBindResourceHeapEXT(VkCommandBuffer commandBuffer, const VkBindHeapInfoEXT* pBindInfo);
void vkCmdPushDataEXT(VkCommandBuffer commandBuffer, const VkPushDataInfoEXT* pPushDataInfo);
VkResult vkGetImageOpaqueCaptureDataEXT(VkDevice device, uint32_t imageCount, const VkImage* pImages,
                                        VkHostAddressRangeEXT* pDatas);
VkDeviceSize vkGetPhysicalDeviceDescriptorSizeEXT(VkPhysicalDevice physicalDevice, VkDescriptorType descriptorType);
VkResult vkRegisterCustomBorderColorEXT(VkDevice device, const VkSamplerCustomBorderColorCreateInfoEXT* pBorderColor,
                                        VkBool32 requestIndex, uint32_t* pIndex);
void vkUnregisterCustomBorderColorEXT(VkDevice device, uint32_t index);
}
#endif

#ifndef VK_KHR_shader_untyped_pointers
struct VkPhysicalDeviceShaderUntypedPointersFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderUntypedPointers;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_UNTYPED_POINTERS_FEATURES_KHR =
    VkStructureType(1000387000);
#endif

#ifndef VK_EXT_shader_64bit_indexing
struct VkPhysicalDeviceShader64BitIndexingFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 shader64BitIndexing;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_64_BIT_INDEXING_FEATURES_EXT =
    VkStructureType(1000627000);
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_64_BIT_INDEXING_BIT_EXT = VkFlags64{1} << 43;
inline constexpr auto VK_SHADER_CREATE_64_BIT_INDEXING_BIT_EXT = VkShaderCreateFlagsEXT(1 << 15);
#endif

#ifndef VK_KHR_maintenance6
struct VkSetDescriptorBufferOffsetsInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t firstSet;
  uint32_t setCount;
  const uint32_t* pBufferIndices;
  const VkDeviceSize* pOffsets;
};

struct VkBindDescriptorBufferEmbeddedSamplersInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t set;
};

extern "C" {
void vkCmdSetDescriptorBufferOffsets2EXT(VkCommandBuffer commandBuffer,
                                         const VkSetDescriptorBufferOffsetsInfoEXT* pInfo);
void vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(VkCommandBuffer commandBuffer,
                                                   const VkBindDescriptorBufferEmbeddedSamplersInfoEXT* pInfo);
}
#endif
