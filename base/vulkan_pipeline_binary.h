// VK_KHR_pipeline_binary, which is newer than the headers of Debian 12.
#pragma once

#include "base/vulkan.h"

#ifndef VK_KHR_pipeline_binary
VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkPipelineBinaryKHR)

struct VkPhysicalDevicePipelineBinaryFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 pipelineBinaries;
};

struct VkPhysicalDevicePipelineBinaryPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 pipelineBinaryInternalCache;
  VkBool32 pipelineBinaryInternalCacheControl;
  VkBool32 pipelineBinaryPrefersInternalCache;
  VkBool32 pipelineBinaryPrecompiledInternalCache;
  VkBool32 pipelineBinaryCompressedData;
};

struct VkPipelineBinaryKeyKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t keySize;
  uint8_t key[32];
};

struct VkPipelineBinaryDataKHR {
  size_t dataSize;
  void* pData;
};

struct VkPipelineBinaryKeysAndDataKHR {
  uint32_t binaryCount;
  const VkPipelineBinaryKeyKHR* pPipelineBinaryKeys;
  const VkPipelineBinaryDataKHR* pPipelineBinaryData;
};

struct VkPipelineCreateInfoKHR {
  VkStructureType sType;
  void* pNext;
};

struct VkPipelineBinaryCreateInfoKHR {
  VkStructureType sType;
  const void* pNext;
  const VkPipelineBinaryKeysAndDataKHR* pKeysAndDataInfo;
  VkPipeline pipeline;
  const VkPipelineCreateInfoKHR* pPipelineCreateInfo;
};

struct VkPipelineBinaryInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t binaryCount;
  const VkPipelineBinaryKHR* pPipelineBinaries;
};

struct VkReleaseCapturedPipelineDataInfoKHR {
  VkStructureType sType;
  void* pNext;
  VkPipeline pipeline;
};

struct VkPipelineBinaryDataInfoKHR {
  VkStructureType sType;
  void* pNext;
  VkPipelineBinaryKHR pipelineBinary;
};

struct VkPipelineBinaryHandlesInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t pipelineBinaryCount;
  VkPipelineBinaryKHR* pPipelineBinaries;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_BINARY_FEATURES_KHR = VkStructureType(1000483000);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_BINARY_CREATE_INFO_KHR = VkStructureType(1000483001);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_BINARY_INFO_KHR = VkStructureType(1000483002);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_BINARY_KEY_KHR = VkStructureType(1000483003);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_BINARY_PROPERTIES_KHR = VkStructureType(1000483004);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_BINARY_DATA_INFO_KHR = VkStructureType(1000483006);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_BINARY_HANDLES_INFO_KHR = VkStructureType(1000483009);
inline constexpr auto VK_OBJECT_TYPE_PIPELINE_BINARY_KHR = VkObjectType(1000483000);
inline constexpr auto VK_PIPELINE_BINARY_MISSING_KHR = VkResult(1000483000);
inline constexpr auto VK_ERROR_NOT_ENOUGH_SPACE_KHR = VkResult(-1000483000);
inline constexpr VkFlags64 VK_PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR = VkFlags64{1} << 31;

extern "C" {
VkResult vkCreatePipelineBinariesKHR(VkDevice device, const VkPipelineBinaryCreateInfoKHR* pCreateInfo,
                                     const VkAllocationCallbacks* pAllocator,
                                     VkPipelineBinaryHandlesInfoKHR* pBinaries);
void vkDestroyPipelineBinaryKHR(VkDevice device, VkPipelineBinaryKHR pipelineBinary,
                                const VkAllocationCallbacks* pAllocator);
VkResult vkGetPipelineKeyKHR(VkDevice device, const VkPipelineCreateInfoKHR* pPipelineCreateInfo,
                             VkPipelineBinaryKeyKHR* pPipelineKey);
VkResult vkGetPipelineBinaryDataKHR(VkDevice device, const VkPipelineBinaryDataInfoKHR* pInfo,
                                    VkPipelineBinaryKeyKHR* pPipelineBinaryKey, size_t* pPipelineBinaryDataSize,
                                    void* pPipelineBinaryData);
VkResult vkReleaseCapturedPipelineDataKHR(VkDevice device, const VkReleaseCapturedPipelineDataInfoKHR* pInfo,
                                          const VkAllocationCallbacks* pAllocator);
}
#endif
