#pragma once

#include "icd/core/object.h"
#include "icd/wsi/native_window.h"

namespace tuff::icd {

class WindowSurface : public Handled<WindowSurface, VkSurfaceKHR, VK_OBJECT_TYPE_SURFACE_KHR> {
 public:
  explicit WindowSurface(std::shared_ptr<const NativeWindow> window);
  ~WindowSurface();

  // For a kind of surface that Tuff does not create, such as a display's, the loader passes an object of its own.
  static bool isOurs(VkSurfaceKHR surface);

  // Swapchains share it, since some programs destroy the surface first. Throws an Error for a surface that is not ours.
  static const std::shared_ptr<const NativeWindow>& windowOf(VkSurfaceKHR surface);

 private:
  std::shared_ptr<const NativeWindow> window_;
};

// For a vkCreate…SurfaceKHR entry point.
VkResult createSurface(VkInstance instance, const VkAllocationCallbacks* callbacks, VkSurfaceKHR* out,
                       std::shared_ptr<const NativeWindow> window);

// The format in which an image's bytes go to the window: the same, but never sRGB, because a display wants them still
// encoded. Throws an Error for a format that surfaces do not have.
VkFormat encodedFormat(VkFormat format);

}  // namespace tuff::icd
