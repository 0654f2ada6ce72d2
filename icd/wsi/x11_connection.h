#pragma once

#include <xcb/xcb.h>

#include <cstdlib>
#include <memory>

#include "base/vulkan.h"
#include "icd/wsi/library.h"

namespace tuff::icd {

struct Xcb {
  Library library{"libxcb.so.1"};
  TUFF_IMPORT(xcb_connection_has_error);
  TUFF_IMPORT(xcb_create_gc_checked);
  TUFF_IMPORT(xcb_depth_next);
  TUFF_IMPORT(xcb_depth_visuals);
  TUFF_IMPORT(xcb_discard_reply);
  TUFF_IMPORT(xcb_flush);
  TUFF_IMPORT(xcb_free_gc_checked);
  TUFF_IMPORT(xcb_generate_id);
  TUFF_IMPORT(xcb_get_extension_data);
  TUFF_IMPORT(xcb_get_file_descriptor);
  TUFF_IMPORT(xcb_get_geometry);
  TUFF_IMPORT(xcb_get_geometry_reply);
  TUFF_IMPORT(xcb_get_maximum_request_length);
  TUFF_IMPORT(xcb_get_setup);
  TUFF_IMPORT(xcb_get_window_attributes);
  TUFF_IMPORT(xcb_get_window_attributes_reply);
  TUFF_IMPORT(xcb_put_image_checked);
  TUFF_IMPORT(xcb_request_check);
  TUFF_IMPORT(xcb_screen_allowed_depths_iterator);
  TUFF_IMPORT(xcb_screen_next);
  TUFF_IMPORT(xcb_setup_roots_iterator);
};

// How a visual's pixels lie in memory.
struct X11Pixels {
  uint8_t depth = 0;
  uint32_t redMask = 0;
  VkFormat format = VK_FORMAT_UNDEFINED;  // So it stays for a visual that cannot be presented to.
};

// The application's connection. Every request is of the checked kind, so that no error of ours reaches its event loop.
class X11Connection : public Xcb {
 public:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };
  template <class T>
  using Reply = std::unique_ptr<T, Free>;

  explicit X11Connection(xcb_connection_t* handle) : handle_(handle) {}

  operator xcb_connection_t*() const { return handle_; }

  // Waits for a request's reply, which is null if it failed.
  template <class T, class Cookie>
  Reply<T> reply(T* (*read)(xcb_connection_t*, Cookie, xcb_generic_error_t**), Cookie cookie) const {
    xcb_generic_error_t* error = nullptr;
    Reply<T> result(read(handle_, cookie, &error));
    std::free(error);
    return result;
  }

  // Waits until the server has carried out a request.
  bool succeeded(xcb_void_cookie_t request) const;
  void ignore(xcb_void_cookie_t request) const { xcb_discard_reply(handle_, request.sequence); }

  // Throws the Error that says why a request about a window failed.
  [[noreturn]] void lose(xcb_window_t window) const;

  X11Pixels pixelsOf(xcb_visualid_t visual) const;

 private:
  xcb_connection_t* handle_;
};

}  // namespace tuff::icd
