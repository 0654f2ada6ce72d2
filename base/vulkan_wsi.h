// The window systems' part of the Vulkan API, and what Tuff uses of it that the headers of Debian 12 lack.
#pragma once

#include <xcb/xcb.h>

#include "base/vulkan.h"

// All that Vulkan names of Xlib, whose own headers define macros such as None and Always.
using Display = struct _XDisplay;
using VisualID = unsigned long;
using Window = unsigned long;

#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

#ifndef VK_KHR_present_id2
inline constexpr auto VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR = VkStructureType(1000479000);
inline constexpr auto VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR = VkStructureType(1000479001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR = VkStructureType(1000479002);

struct VkSurfaceCapabilitiesPresentId2KHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentId2Supported;
};

struct VkPresentId2KHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t swapchainCount;
  const uint64_t* pPresentIds;
};

struct VkPhysicalDevicePresentId2FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentId2;
};
#endif

#ifndef VK_KHR_present_wait2
inline constexpr auto VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR = VkStructureType(1000480000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR = VkStructureType(1000480001);

struct VkSurfaceCapabilitiesPresentWait2KHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentWait2Supported;
};

struct VkPhysicalDevicePresentWait2FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentWait2;
};

struct VkPresentWait2InfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint64_t presentId;
  uint64_t timeout;
};

extern "C" VkResult vkWaitForPresent2KHR(VkDevice device, VkSwapchainKHR swapchain, const VkPresentWait2InfoKHR* info);
#endif
