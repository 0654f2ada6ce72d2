// What Tuff uses of the ray-tracing extensions that are newer than the headers of Debian 12.
#pragma once

#include "base/vulkan.h"

#ifndef VK_KHR_ray_tracing_position_fetch
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_POSITION_FETCH_FEATURES_KHR =
    VkStructureType(1000481000);
inline constexpr auto VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_DATA_ACCESS_BIT_KHR =
    VkBuildAccelerationStructureFlagBitsKHR(1 << 11);

struct VkPhysicalDeviceRayTracingPositionFetchFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 rayTracingPositionFetch;
};
#endif

#ifndef VK_EXT_pipeline_library_group_handles
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_LIBRARY_GROUP_HANDLES_FEATURES_EXT =
    VkStructureType(1000498000);

struct VkPhysicalDevicePipelineLibraryGroupHandlesFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 pipelineLibraryGroupHandles;
};
#endif
