#include "icd/wsi/x11_connection.h"

#include <algorithm>
#include <span>

#include "base/error.h"

namespace tuff::icd {
namespace {

constexpr X11Pixels kPixels[] = {
    {16, 0xf800, VK_FORMAT_R5G6B5_UNORM_PACK16},
    {24, 0xff0000, VK_FORMAT_B8G8R8A8_UNORM},
    {30, 0x3ff00000, VK_FORMAT_A2R10G10B10_UNORM_PACK32},
    {32, 0xff0000, VK_FORMAT_B8G8R8A8_UNORM},
};

X11Pixels findPixels(uint8_t depth, const xcb_visualtype_t& visual) {
  const auto* found = std::ranges::find_if(
      kPixels, [&](const X11Pixels& pixels) { return pixels.depth == depth && pixels.redMask == visual.red_mask; });
  return found == std::end(kPixels) ? X11Pixels{depth} : *found;
}

}  // namespace

bool X11Connection::succeeded(xcb_void_cookie_t request) const {
  return !Reply<xcb_generic_error_t>(xcb_request_check(handle_, request)) && xcb_connection_has_error(handle_) == 0;
}

void X11Connection::lose(xcb_window_t window) const {
  if (xcb_connection_has_error(handle_) != 0) fail(VK_ERROR_SURFACE_LOST_KHR, "the connection to the X server is lost");
  fail(VK_ERROR_SURFACE_LOST_KHR, "the X window ", window, " does not exist");
}

X11Pixels X11Connection::pixelsOf(xcb_visualid_t id) const {
  const xcb_setup_t* setup = xcb_get_setup(handle_);
  if (setup == nullptr || setup->image_byte_order != XCB_IMAGE_ORDER_LSB_FIRST) return {};
  for (auto screen = xcb_setup_roots_iterator(setup); screen.rem > 0; xcb_screen_next(&screen)) {
    for (auto depth = xcb_screen_allowed_depths_iterator(screen.data); depth.rem > 0; xcb_depth_next(&depth)) {
      for (const xcb_visualtype_t& visual : std::span(xcb_depth_visuals(depth.data), depth.data->visuals_len)) {
        if (visual.visual_id == id) return findPixels(depth.data->depth, visual);
      }
    }
  }
  return {};
}

}  // namespace tuff::icd
