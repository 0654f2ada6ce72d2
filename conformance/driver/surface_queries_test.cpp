// The extended queries of a surface, and the second forms of acquiring and of waiting for a present.
#include "base/vulkan_wsi.h"
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

InstanceOptions withSurfaces(InstanceOptions options) {
  options.extensions = {"VK_KHR_surface",
                        "VK_EXT_headless_surface",
                        "VK_KHR_get_surface_capabilities2",
                        "VK_EXT_surface_maintenance1",
                        "VK_KHR_surface_protected_capabilities",
                        "VK_EXT_swapchain_colorspace"};
  return options;
}

class HeadlessSurface {
 public:
  HeadlessSurface() {
    const VkHeadlessSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    check(vkCreateHeadlessSurfaceEXT(instance, &info, nullptr, &surface));
  }
  ~HeadlessSurface() { vkDestroySurfaceKHR(instance, surface, nullptr); }

  MessageLog log{{.offBecause = "the layer does not know the newest extensions"}};
  Instance instance{withSurfaces(log.instanceOptions())};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
};

TEST_CASE_METHOD(HeadlessSurface, "a surface's extended capabilities and formats agree with the plain ones") {
  const VkPhysicalDevice physical = instance.physicalDevice();
  std::array<VkPresentModeKHR, 8> modes{};
  VkSurfacePresentModeCompatibilityEXT compatible{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, nullptr, 8,
                                                  modes.data()};
  VkSurfacePresentScalingCapabilitiesEXT scaling{VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT,
                                                 &compatible, 99};
  VkSurfaceProtectedCapabilitiesKHR protection{VK_STRUCTURE_TYPE_SURFACE_PROTECTED_CAPABILITIES_KHR, &scaling, VK_TRUE};
  VkSurfaceCapabilitiesPresentWait2KHR waits{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR, &protection};
  VkSurfaceCapabilities2KHR extended{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &waits};
  VkSurfacePresentModeEXT mailbox{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, VK_PRESENT_MODE_MAILBOX_KHR};
  VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &mailbox, surface};
  check(vkGetPhysicalDeviceSurfaceCapabilities2KHR(physical, &info, &extended));
  VkSurfaceCapabilitiesKHR plain{};
  check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(physical, surface, &plain));
  CHECK(std::memcmp(&plain, &extended.surfaceCapabilities, sizeof plain) == 0);
  CHECK(modes[0] == VK_PRESENT_MODE_MAILBOX_KHR);
  CHECK(std::ranges::count(modes, VK_PRESENT_MODE_FIFO_KHR) == 1);
  CHECK(scaling.supportedPresentScaling == 0);  // It has no size to scale to.
  CHECK_FALSE(protection.supportsProtected);
  CHECK(waits.presentWait2Supported);

  uint32_t count = 1;
  VkSurfaceFormatKHR first{};
  VkSurfaceFormat2KHR firstAgain{VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR};
  info.pNext = nullptr;
  CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(physical, surface, &count, &first) == VK_INCOMPLETE);
  CHECK(vkGetPhysicalDeviceSurfaceFormats2KHR(physical, &info, &count, &firstAgain) == VK_INCOMPLETE);
  CHECK(firstAgain.surfaceFormat.format == first.format);
}

TEST_CASE_METHOD(HeadlessSurface, "a group of one device presents a region in another mode, and waits for its ID") {
  VkPhysicalDevicePresentId2FeaturesKHR ids{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR, nullptr,
                                            VK_TRUE};
  VkPhysicalDevicePresentWait2FeaturesKHR waits{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR, &ids,
                                                VK_TRUE};
  const Device device(instance,
                      {.extensions = {"VK_KHR_swapchain", "VK_EXT_swapchain_maintenance1", "VK_KHR_incremental_present",
                                      "VK_KHR_present_id2", "VK_KHR_present_wait2"},
                       .next = &waits});
  VkDeviceGroupPresentCapabilitiesKHR group{VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_CAPABILITIES_KHR};
  VkDeviceGroupPresentModeFlagsKHR groupModes = 0;
  uint32_t rectangles = 0;
  check(vkGetDeviceGroupPresentCapabilitiesKHR(device, &group));
  check(vkGetDeviceGroupSurfacePresentModesKHR(device, surface, &groupModes));
  check(vkGetPhysicalDevicePresentRectanglesKHR(device.physicalDevice(), surface, &rectangles, nullptr));
  CHECK(Words{group.presentMask[0], group.presentMask[1], groupModes, rectangles} ==
        Words{1, 0, VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR, 1});

  constexpr VkSwapchainCreateFlagsKHR kWithIdsAndWaits = 0x40 | 0x80;
  const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR};
  const VkSwapchainPresentModesCreateInfoEXT both{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, nullptr, 2,
                                                  modes};
  const Owned<VkSwapchainKHR> swapchain(device, vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                                        VkSwapchainCreateInfoKHR{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                                                 .pNext = &both,
                                                                 .flags = kWithIdsAndWaits,
                                                                 .surface = surface,
                                                                 .minImageCount = 3,
                                                                 .imageFormat = VK_FORMAT_R8G8B8A8_UNORM,
                                                                 .imageExtent = {4, 2},
                                                                 .imageArrayLayers = 1,
                                                                 .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                                                 .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                                                 .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                                                 .presentMode = modes[0]});
  const Owned<VkFence> acquired = createFence(device);
  const VkAcquireNextImageInfoKHR next{
      VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, nullptr, swapchain, UINT64_MAX, {}, acquired, 1};
  uint32_t index = 0;
  check(vkAcquireNextImage2KHR(device, &next, &index));
  check(vkWaitForFences(device, 1, acquired.address(), VK_TRUE, UINT64_MAX));

  const uint64_t id = 5;
  const VkRectLayerKHR changed{{1, 1}, {2, 1}};
  const VkPresentRegionKHR region{1, &changed};
  VkPresentRegionsKHR regions{VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, nullptr, 1, &region};
  const VkSwapchainPresentModeInfoEXT mode{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, &regions, 1, &modes[1]};
  const VkPresentId2KHR numbered{VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR, &mode, 1, &id};
  const VkPresentInfoKHR present{
      VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, &numbered, 0, nullptr, 1, swapchain.address(), &index};
  constexpr auto kPresentWait2Info = VkStructureType(1000480002);
  const auto waitFor = [&](uint64_t wanted, uint64_t timeout) {
    const VkPresentWait2InfoKHR info{kPresentWait2Info, nullptr, wanted, timeout};
    return COMMAND(device, vkWaitForPresent2KHR)(device, swapchain, &info);
  };
  CHECK(waitFor(id, 0) == VK_TIMEOUT);
  check(vkQueuePresentKHR(device.queue(), &present));
  CHECK(waitFor(id, UINT64_MAX) == VK_SUCCESS);
  check(vkDeviceWaitIdle(device));
}

}  // namespace
}  // namespace tuff::client
