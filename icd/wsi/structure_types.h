// The sType of each of the window systems' structures that the driver looks for in a chain.
#pragma once

#include "base/vulkan_wsi.h"
#include "icd/core/chain.h"

namespace tuff::icd {

#define STRUCTURE(Type, NAME)                                           \
  template <>                                                           \
  struct StructureType<Type> {                                          \
    static constexpr VkStructureType kValue = VK_STRUCTURE_TYPE_##NAME; \
  };

STRUCTURE(VkBindImageMemorySwapchainInfoKHR, BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR)
STRUCTURE(VkPhysicalDevicePresentId2FeaturesKHR, PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR)
STRUCTURE(VkPhysicalDevicePresentIdFeaturesKHR, PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR)
STRUCTURE(VkPhysicalDevicePresentWait2FeaturesKHR, PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR)
STRUCTURE(VkPhysicalDevicePresentWaitFeaturesKHR, PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR)
STRUCTURE(VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT, PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT)
STRUCTURE(VkPresentId2KHR, PRESENT_ID_2_KHR)
STRUCTURE(VkPresentIdKHR, PRESENT_ID_KHR)
STRUCTURE(VkSurfaceCapabilitiesPresentId2KHR, SURFACE_CAPABILITIES_PRESENT_ID_2_KHR)
STRUCTURE(VkSurfaceCapabilitiesPresentWait2KHR, SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR)
STRUCTURE(VkSurfacePresentModeCompatibilityEXT, SURFACE_PRESENT_MODE_COMPATIBILITY_EXT)
STRUCTURE(VkSurfacePresentModeEXT, SURFACE_PRESENT_MODE_EXT)
STRUCTURE(VkSurfacePresentScalingCapabilitiesEXT, SURFACE_PRESENT_SCALING_CAPABILITIES_EXT)
STRUCTURE(VkSurfaceProtectedCapabilitiesKHR, SURFACE_PROTECTED_CAPABILITIES_KHR)
STRUCTURE(VkSwapchainPresentFenceInfoEXT, SWAPCHAIN_PRESENT_FENCE_INFO_EXT)
STRUCTURE(VkSwapchainPresentModeInfoEXT, SWAPCHAIN_PRESENT_MODE_INFO_EXT)
STRUCTURE(VkSwapchainPresentScalingCreateInfoEXT, SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT)

#undef STRUCTURE

}  // namespace tuff::icd
