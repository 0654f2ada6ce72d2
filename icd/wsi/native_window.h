// What the driver needs of a window system. When the window or its server has gone, these functions throw an Error with
// VK_ERROR_SURFACE_LOST_KHR.
#pragma once

#include <memory>
#include <optional>

#include "icd/wsi/frame.h"

namespace tuff::icd {

// Shows one swapchain's pictures. One thread uses it at a time.
class Presenter {
 public:
  Presenter() = default;
  Presenter(const Presenter&) = delete;
  Presenter& operator=(const Presenter&) = delete;
  virtual ~Presenter() = default;

  // Has read the picture's image when it returns.
  virtual void show(const Picture& picture) = 0;
};

// Any thread may use it.
class NativeWindow {
 public:
  NativeWindow() = default;
  NativeWindow(const NativeWindow&) = delete;
  NativeWindow& operator=(const NativeWindow&) = delete;
  virtual ~NativeWindow() = default;

  // Empty where the window takes the size of what it shows.
  virtual std::optional<VkExtent2D> extent() const = 0;
  virtual VkCompositeAlphaFlagsKHR alphaModes() const = 0;
  virtual bool canPresent() const { return true; }

  // Whether the server must have a picture before vkQueuePresentKHR returns.
  virtual bool presentsSynchronously() const { return false; }

  // The presenter must not outlive the window.
  virtual std::unique_ptr<Presenter> createPresenter(Device& device, VkCompositeAlphaFlagBitsKHR alpha) const = 0;
};

}  // namespace tuff::icd
