// What the tests of the window systems share.
#pragma once

#include "conformance/support/driver.h"

namespace tuff::client {

// A device with the swapchain extensions, and one surface.
class PresentingDevice : public MessageLog, public Instance, public Device {
 public:
  // `create` is the platform's vkCreate…SurfaceKHR.
  template <typename Info>
  PresentingDevice(const char* extension,
                   VkResult (*create)(VkInstance, const Info*, const VkAllocationCallbacks*, VkSurfaceKHR*),
                   const Info& info, Validation validation = {})
      : PresentingDevice(extension, std::move(validation)) {
    check(create(*this, &info, nullptr, &surface_));
  }
  ~PresentingDevice();

  using Device::physicalDevice;
  VkSurfaceKHR surface() const { return surface_; }
  VkSurfaceCapabilitiesKHR capabilities() const;

 private:
  PresentingDevice(const char* extension, Validation validation);

  VkSurfaceKHR surface_ = VK_NULL_HANDLE;
};

struct SwapchainOptions {
  VkExtent2D extent{4, 2};
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  VkSwapchainCreateFlagsKHR flags = 0;
  VkSwapchainKHR old = VK_NULL_HANDLE;
  const void* next = nullptr;
};

// It has three images.
class Swapchain {
 public:
  explicit Swapchain(const PresentingDevice& device, const SwapchainOptions& options = {});
  ~Swapchain();

  operator VkSwapchainKHR() const { return handle_; }

  // Of the image that was acquired last.
  uint32_t index() const { return index_; }
  VkImage image() const { return images_[index_]; }

  VkResult acquire(uint64_t timeout = 60'000'000'000);
  // Leaves the image ready to present.
  void write(const Words& texels) const;
  // Each present has the next ID, from 1. `next` extends the VkPresentInfoKHR.
  VkResult present(const void* next = nullptr, VkSemaphore wait = VK_NULL_HANDLE);
  VkResult waitForPresent(uint64_t id, uint64_t timeout = UINT64_MAX) const;

  // All four in turn. Gives the first error, or else the present's result.
  VkResult show(const Words& texels);

 private:
  const PresentingDevice& device_;
  VkExtent2D extent_;
  Owned<VkSwapchainKHR> handle_;
  std::vector<VkImage> images_;
  uint32_t index_ = 0;
  uint64_t lastId_ = 0;
};

void changeLayout(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to);

}  // namespace tuff::client
