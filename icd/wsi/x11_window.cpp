// Windows of xcb and of Xlib, which lends its xcb connection.
#include "base/error.h"
#include "base/vulkan_wsi.h"
#include "icd/wsi/surface.h"
#include "icd/wsi/x11_presenter.h"

extern "C" xcb_connection_t* XGetXCBConnection(Display* display);

namespace tuff::icd {
namespace {

struct XlibXcb {
  Library library{"libX11-xcb.so.1"};
  TUFF_IMPORT(XGetXCBConnection);
};

class X11Window : public NativeWindow {
 public:
  X11Window(xcb_connection_t* connection, xcb_window_t window) : x_(connection), window_(window) {}

  std::optional<VkExtent2D> extent() const override {
    const auto geometry = x_.reply(x_.xcb_get_geometry_reply, x_.xcb_get_geometry(x_, window_));
    if (!geometry) x_.lose(window_);
    return VkExtent2D{geometry->width, geometry->height};
  }

  // The window's visual has already settled whether alpha counts.
  VkCompositeAlphaFlagsKHR alphaModes() const override {
    return VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR |
           (pixels().depth == 32 ? VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR : VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR);
  }

  bool canPresent() const override { return pixels().format != VK_FORMAT_UNDEFINED; }

  std::unique_ptr<Presenter> createPresenter(Device& device, VkCompositeAlphaFlagBitsKHR) const override {
    const X11Pixels layout = pixels();
    if (layout.format == VK_FORMAT_UNDEFINED) {
      fail(VK_ERROR_INITIALIZATION_FAILED, "cannot present to this X window of depth ", uint32_t{layout.depth},
           ": it needs a true-colour visual of depth 16, 24, 30 or 32");
    }
    return createX11Presenter(device, x_, window_, layout);
  }

 private:
  X11Pixels pixels() const {
    const auto attributes = x_.reply(x_.xcb_get_window_attributes_reply, x_.xcb_get_window_attributes(x_, window_));
    if (!attributes) x_.lose(window_);
    return x_.pixelsOf(attributes->visual);
  }

  X11Connection x_;
  xcb_window_t window_;
};

}  // namespace

extern "C" {

VkResult vkCreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR* info,
                               const VkAllocationCallbacks* allocator, VkSurfaceKHR* out) {
  return createSurface(instance, allocator, out, std::make_shared<X11Window>(info->connection, info->window));
}

VkResult vkCreateXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR* info,
                                const VkAllocationCallbacks* allocator, VkSurfaceKHR* out) {
  return createSurface(instance, allocator, out,
                       std::make_shared<X11Window>(XlibXcb().XGetXCBConnection(info->dpy), info->window));
}

VkBool32 vkGetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice, uint32_t, xcb_connection_t* connection,
                                                      xcb_visualid_t visual) {
  return X11Connection(connection).pixelsOf(visual).format != VK_FORMAT_UNDEFINED;
}

VkBool32 vkGetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice device, uint32_t family, Display* display,
                                                       VisualID visual) {
  return vkGetPhysicalDeviceXcbPresentationSupportKHR(device, family, XlibXcb().XGetXCBConnection(display), visual);
}

}  // extern "C"
}  // namespace tuff::icd
