// What Tuff uses of the maintenance extensions that are newer than the headers of Debian 12.
#pragma once

#include "base/vulkan.h"

#ifndef VK_KHR_maintenance10
struct VkPhysicalDeviceMaintenance10FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance10;
};

struct VkPhysicalDeviceMaintenance10PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 rgba4OpaqueBlackSwizzled;
  VkBool32 resolveSrgbFormatAppliesTransferFunction;
  VkBool32 resolveSrgbFormatSupportsTransferFunctionControl;
};

struct VkRenderingEndInfoKHR {
  VkStructureType sType;
  const void* pNext;
};

using VkRenderingAttachmentFlagsKHR = VkFlags;

struct VkRenderingAttachmentFlagsInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkRenderingAttachmentFlagsKHR flags;
};

using VkResolveImageFlagsKHR = VkFlags;

struct VkResolveImageModeInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkResolveImageFlagsKHR flags;
  VkResolveModeFlagBits resolveMode;
  VkResolveModeFlagBits stencilResolveMode;
};

enum VkRenderingAttachmentFlagBitsKHR : int32_t {};

enum VkResolveImageFlagBitsKHR : int32_t {};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_10_FEATURES_KHR = VkStructureType(1000630000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_10_PROPERTIES_KHR = VkStructureType(1000630001);
inline constexpr auto VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_FLAGS_INFO_KHR = VkStructureType(1000630002);
inline constexpr auto VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR = VkStructureType(1000630004);
inline constexpr auto VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR =
    VkAttachmentDescriptionFlagBits(1 << 1);
inline constexpr VkFlags64 VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR = VkFlags64{1} << 52;
inline constexpr VkFlags64 VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR = VkFlags64{1} << 53;
inline constexpr VkFlags64 VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR = VkFlags64{1} << 54;
inline constexpr VkFlags64 VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR = VkFlags64{1} << 55;
inline constexpr auto VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR =
    VkRenderingAttachmentFlagBitsKHR(1 << 1);
inline constexpr auto VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR = VkResolveImageFlagBitsKHR(1 << 0);

extern "C" {
void vkCmdEndRendering2KHR(VkCommandBuffer commandBuffer, const VkRenderingEndInfoKHR* pRenderingEndInfo);
}
#endif

#ifndef VK_KHR_maintenance11
struct VkPhysicalDeviceMaintenance11FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance11;
};

struct VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkExtent3D optimalImageTransferGranularity;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_11_FEATURES_KHR = VkStructureType(1000657000);
inline constexpr auto VK_STRUCTURE_TYPE_QUEUE_FAMILY_OPTIMAL_IMAGE_TRANSFER_GRANULARITY_PROPERTIES_KHR =
    VkStructureType(1000657001);
inline constexpr auto VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR = VkImageCreateFlagBits(1 << 22);
#endif

#ifndef VK_EXT_zero_initialize_device_memory
struct VkPhysicalDeviceZeroInitializeDeviceMemoryFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 zeroInitializeDeviceMemory;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ZERO_INITIALIZE_DEVICE_MEMORY_FEATURES_EXT =
    VkStructureType(1000620000);
inline constexpr auto VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT = VkMemoryAllocateFlagBits(1 << 3);
#endif

#ifndef VK_KHR_depth_clamp_zero_one

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_ZERO_ONE_FEATURES_KHR = VkStructureType(1000421000);
#endif

#ifndef VK_EXT_depth_clamp_control
struct VkPhysicalDeviceDepthClampControlFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 depthClampControl;
};

enum VkDepthClampModeEXT : int32_t {
  VK_DEPTH_CLAMP_MODE_VIEWPORT_RANGE_EXT = 0,
  VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT = 1,
};

struct VkDepthClampRangeEXT {
  float minDepthClamp;
  float maxDepthClamp;
};

struct VkPipelineViewportDepthClampControlCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkDepthClampModeEXT depthClampMode;
  const VkDepthClampRangeEXT* pDepthClampRange;
};

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_CONTROL_FEATURES_EXT = VkStructureType(1000582000);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLAMP_CONTROL_CREATE_INFO_EXT =
    VkStructureType(1000582001);
inline constexpr auto VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT = VkDynamicState(1000582000);

extern "C" {
void vkCmdSetDepthClampRangeEXT(VkCommandBuffer commandBuffer, VkDepthClampModeEXT depthClampMode,
                                const VkDepthClampRangeEXT* pDepthClampRange);
}
#endif

#if VK_EXT_DISCARD_RECTANGLES_SPEC_VERSION < 2
inline constexpr auto VK_DYNAMIC_STATE_DISCARD_RECTANGLE_ENABLE_EXT = VkDynamicState(1000099001);
inline constexpr auto VK_DYNAMIC_STATE_DISCARD_RECTANGLE_MODE_EXT = VkDynamicState(1000099002);

extern "C" {
void vkCmdSetDiscardRectangleEnableEXT(VkCommandBuffer commandBuffer, VkBool32 discardRectangleEnable);
void vkCmdSetDiscardRectangleModeEXT(VkCommandBuffer commandBuffer, VkDiscardRectangleModeEXT discardRectangleMode);
}
#endif
