// Surfaces, and what they support.
#include "icd/wsi/surface.h"

#include <mutex>
#include <set>

#include "base/error.h"
#include "icd/core/chain.h"
#include "icd/core/enumerate.h"
#include "icd/instance/instance.h"
#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

struct SurfaceFormat {
  VkFormat format;
  VkFormat encoded;

  operator VkSurfaceFormatKHR() const { return {format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}; }
};

// Programs often take the first, and most windows have its order of components.
constexpr std::array<SurfaceFormat, 4> kFormats{{
    {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM},
    {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM},
    {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R8G8B8A8_UNORM},
    {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM},
}};

// A swapchain can switch among them all.
constexpr std::array kPresentModes{VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR, VK_PRESENT_MODE_FIFO_KHR,
                                   VK_PRESENT_MODE_FIFO_RELAXED_KHR};

constexpr VkExtent2D kSmallestExtent{1, 1};
constexpr VkExtent2D kExtentOfSwapchain{UINT32_MAX, UINT32_MAX};

VkExtent2D largestExtent() { return {limits().maxImageDimension2D, limits().maxImageDimension2D}; }

VkSurfaceCapabilitiesKHR capabilitiesOf(const NativeWindow& window) {
  const std::optional<VkExtent2D> extent = window.extent();
  return {.minImageCount = 2,
          .currentExtent = extent.value_or(kExtentOfSwapchain),
          .minImageExtent = extent.value_or(kSmallestExtent),
          .maxImageExtent = extent.value_or(largestExtent()),
          .maxImageArrayLayers = 1,
          .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
          .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
          .supportedCompositeAlpha = window.alphaModes(),
          .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                 VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                                 VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT};
}

// Only a window with a size of its own has anything to scale to.
VkSurfacePresentScalingCapabilitiesEXT scalingCapabilities(bool hasExtent) {
  constexpr VkPresentScalingFlagsEXT kBehaviors = VK_PRESENT_SCALING_ONE_TO_ONE_BIT_EXT |
                                                  VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT |
                                                  VK_PRESENT_SCALING_STRETCH_BIT_EXT;
  constexpr VkPresentGravityFlagsEXT kGravities =
      VK_PRESENT_GRAVITY_MIN_BIT_EXT | VK_PRESENT_GRAVITY_MAX_BIT_EXT | VK_PRESENT_GRAVITY_CENTERED_BIT_EXT;
  return {.supportedPresentScaling = hasExtent ? kBehaviors : 0,
          .supportedPresentGravityX = hasExtent ? kGravities : 0,
          .supportedPresentGravityY = hasExtent ? kGravities : 0,
          .minScaledImageExtent = kSmallestExtent,
          .maxScaledImageExtent = largestExtent()};
}

// The mode that was asked about comes first, so that even a short list has it.
void listCompatibleModes(VkPresentModeKHR mode, VkSurfacePresentModeCompatibilityEXT& list) {
  auto modes = kPresentModes;
  std::ranges::rotate(modes, std::ranges::find(modes, mode));
  enumerate(modes, &list.presentModeCount, list.pPresentModes);
}

// What a surface has of `all`, which for one that is not ours is nothing.
template <class T, size_t kCount>
std::span<const T> offeredBy(VkSurfaceKHR surface, const std::array<T, kCount>& all) {
  return std::span(all).first(WindowSurface::isOurs(surface) ? kCount : 0);
}

// Those that exist. A handle is looked up here, because nothing is known of what another's points to.
struct Surfaces {
  std::mutex mutex;
  std::set<VkSurfaceKHR> handles;
};

Surfaces& surfaces() {
  static Surfaces all;
  return all;
}

}  // namespace

WindowSurface::WindowSurface(std::shared_ptr<const NativeWindow> window) : window_(std::move(window)) {
  const std::lock_guard lock(surfaces().mutex);
  surfaces().handles.insert(handle());
}

WindowSurface::~WindowSurface() {
  const std::lock_guard lock(surfaces().mutex);
  surfaces().handles.erase(handle());
}

bool WindowSurface::isOurs(VkSurfaceKHR surface) {
  const std::lock_guard lock(surfaces().mutex);
  return surfaces().handles.contains(surface);
}

const std::shared_ptr<const NativeWindow>& WindowSurface::windowOf(VkSurfaceKHR surface) {
  if (!isOurs(surface)) {
    fail(VK_ERROR_SURFACE_LOST_KHR,
         "cannot present to this surface, which is not an X11, Wayland or headless one of Tuff's");
  }
  return from(surface)->window_;
}

VkResult createSurface(VkInstance instance, const VkAllocationCallbacks* callbacks, VkSurfaceKHR* out,
                       std::shared_ptr<const NativeWindow> window) {
  const Allocator allocator = Instance::from(instance)->allocator().overriddenBy(callbacks);
  *out = allocator.make<WindowSurface>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, std::move(window))->handle();
  return VK_SUCCESS;
}

VkFormat encodedFormat(VkFormat format) {
  const auto* found = std::ranges::find(kFormats, format, &SurfaceFormat::format);
  if (found == std::end(kFormats)) fail(VK_ERROR_INITIALIZATION_FAILED, "a swapchain cannot have VkFormat ", format);
  return found->encoded;
}

extern "C" {

void vkDestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface, const VkAllocationCallbacks* callbacks) {
  if (!WindowSurface::isOurs(surface)) return;
  Instance::from(instance)->allocator().overriddenBy(callbacks).destroy(WindowSurface::from(surface));
}

VkResult vkGetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice, uint32_t, VkSurfaceKHR surface, VkBool32* supported) {
  *supported = WindowSurface::isOurs(surface) && WindowSurface::windowOf(surface)->canPresent();
  return VK_SUCCESS;
}

VkResult vkGetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice, VkSurfaceKHR surface,
                                                   VkSurfaceCapabilitiesKHR* capabilities) {
  *capabilities = capabilitiesOf(*WindowSurface::windowOf(surface));
  return VK_SUCCESS;
}

VkResult vkGetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                                    VkSurfaceCapabilities2KHR* capabilities) {
  capabilities->surfaceCapabilities = capabilitiesOf(*WindowSurface::windowOf(info->surface));
  void* next = capabilities->pNext;
  fillInChain(next,
              scalingCapabilities(capabilities->surfaceCapabilities.currentExtent.width != kExtentOfSwapchain.width));
  fillInChain<VkSurfaceProtectedCapabilitiesKHR>(next, {});
  fillInChain<VkSurfaceCapabilitiesPresentId2KHR>(next, {.presentId2Supported = true});
  fillInChain<VkSurfaceCapabilitiesPresentWait2KHR>(next, {.presentWait2Supported = true});
  if (auto* list = findInChain<VkSurfacePresentModeCompatibilityEXT>(next)) {
    listCompatibleModes(chainedOr(info->pNext, &VkSurfacePresentModeEXT::presentMode, VK_PRESENT_MODE_FIFO_KHR), *list);
  }
  return VK_SUCCESS;
}

VkResult vkGetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice, VkSurfaceKHR surface, uint32_t* count,
                                              VkSurfaceFormatKHR* formats) {
  return enumerate(offeredBy(surface, kFormats), count, formats);
}

VkResult vkGetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                               uint32_t* count, VkSurfaceFormat2KHR* formats) {
  return enumerate(offeredBy(info->surface, kFormats), count, formats,
                   [](VkSurfaceFormat2KHR& out, VkSurfaceFormatKHR format) { out.surfaceFormat = format; });
}

VkResult vkGetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice, VkSurfaceKHR surface, uint32_t* count,
                                                   VkPresentModeKHR* modes) {
  return enumerate(offeredBy(surface, kPresentModes), count, modes);
}

VkResult vkGetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice, VkSurfaceKHR surface, uint32_t* count,
                                                 VkRect2D* rectangles) {
  if (!WindowSurface::isOurs(surface)) return enumerate(std::span<const VkRect2D>(), count, rectangles);
  const VkExtent2D extent = WindowSurface::windowOf(surface)->extent().value_or(kExtentOfSwapchain);
  return enumerate(std::array{VkRect2D{.extent = extent}}, count, rectangles);
}

VkResult vkGetDeviceGroupPresentCapabilitiesKHR(VkDevice, VkDeviceGroupPresentCapabilitiesKHR* capabilities) {
  *capabilities = {capabilities->sType, capabilities->pNext, {1}, VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR};
  return VK_SUCCESS;
}

VkResult vkGetDeviceGroupSurfacePresentModesKHR(VkDevice, VkSurfaceKHR surface,
                                                VkDeviceGroupPresentModeFlagsKHR* modes) {
  *modes = WindowSurface::isOurs(surface) ? VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR : 0;
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
