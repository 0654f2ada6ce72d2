// The loader hands the driver its own object for a display's surface. No driver here offers displays, so the test does
// the same, without the loader.
#include <dlfcn.h>
#include <vulkan/vk_icd.h>

#include <filesystem>

#include "conformance/support/driver.h"

namespace tuff::client {

#define CALL(name, ...) reinterpret_cast<PFN_##name>(find(instance, #name))(__VA_ARGS__)

TEST_CASE("a surface that Tuff did not make is unsupported, in every call that takes one") {
  const auto path = std::filesystem::path(manifestPath()).replace_filename("libvulkan_tuff.so");
  const std::unique_ptr<void, int (*)(void*)> library(dlopen(path.c_str(), RTLD_NOW), dlclose);
  REQUIRE(library);
  const auto find = reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(library.get(), "vk_icdGetInstanceProcAddr"));
  VkInstance instance = VK_NULL_HANDLE;
  const VkInstanceCreateInfo instanceInfo{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
  check(CALL(vkCreateInstance, &instanceInfo, nullptr, &instance));
  uint32_t count = 1;
  VkPhysicalDevice physical = VK_NULL_HANDLE;
  check(CALL(vkEnumeratePhysicalDevices, instance, &count, &physical));
  const VkDeviceCreateInfo deviceInfo{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO};
  VkDevice device = VK_NULL_HANDLE;
  check(CALL(vkCreateDevice, physical, &deviceInfo, nullptr, &device));

  VkIcdSurfaceDisplay display{.base = {VK_ICD_WSI_PLATFORM_DISPLAY}, .planeIndex = 1, .imageExtent = {640, 480}};
  const auto surface = GENERATE(true, false) ? reinterpret_cast<VkSurfaceKHR>(&display) : VK_NULL_HANDLE;
  const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr, surface};

  // Each of these succeeds, and gives zero.
  std::array<uint32_t, 6> answers{1, 1, 1, 1, 1, 1};
  check(CALL(vkGetPhysicalDeviceSurfaceSupportKHR, physical, 0, surface, &answers[0]));
  check(CALL(vkGetPhysicalDeviceSurfaceFormatsKHR, physical, surface, &answers[1], nullptr));
  check(CALL(vkGetPhysicalDeviceSurfaceFormats2KHR, physical, &info, &answers[2], nullptr));
  check(CALL(vkGetPhysicalDeviceSurfacePresentModesKHR, physical, surface, &answers[3], nullptr));
  check(CALL(vkGetPhysicalDevicePresentRectanglesKHR, physical, surface, &answers[4], nullptr));
  check(CALL(vkGetDeviceGroupSurfacePresentModesKHR, device, surface, &answers[5]));
  CHECK(answers == decltype(answers){});

  const CapturedStderr messages;
  VkSurfaceCapabilities2KHR capabilities{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR};
  CHECK(CALL(vkGetPhysicalDeviceSurfaceCapabilitiesKHR, physical, surface, &capabilities.surfaceCapabilities) ==
        VK_ERROR_SURFACE_LOST_KHR);
  CHECK(CALL(vkGetPhysicalDeviceSurfaceCapabilities2KHR, physical, &info, &capabilities) == VK_ERROR_SURFACE_LOST_KHR);
  const VkSwapchainCreateInfoKHR swapchainInfo{VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR, nullptr, 0, surface};
  VkSwapchainKHR swapchain = VK_NULL_HANDLE;
  CHECK(CALL(vkCreateSwapchainKHR, device, &swapchainInfo, nullptr, &swapchain) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK_THAT(messages.text(), containsText("cannot present to this surface"));

  CALL(vkDestroySurfaceKHR, instance, surface, nullptr);
  CALL(vkDestroyDevice, device, nullptr);
  CALL(vkDestroyInstance, instance, nullptr);
}

}  // namespace tuff::client
