#pragma once

#include <wayland-client-core.h>

#include <chrono>
#include <memory>

#include "icd/wsi/library.h"

extern "C" const wl_interface wl_buffer_interface, wl_callback_interface, wl_registry_interface, wl_shm_interface,
    wl_shm_pool_interface;

namespace tuff::icd {

struct WaylandClient {
  Library library{"libwayland-client.so.0"};
  TUFF_IMPORT(wl_buffer_interface);
  TUFF_IMPORT(wl_callback_interface);
  TUFF_IMPORT(wl_display_cancel_read);
  TUFF_IMPORT(wl_display_create_queue);
  TUFF_IMPORT(wl_display_dispatch_queue_pending);
  TUFF_IMPORT(wl_display_flush);
  TUFF_IMPORT(wl_display_get_error);
  TUFF_IMPORT(wl_display_get_fd);
  TUFF_IMPORT(wl_display_prepare_read_queue);
  TUFF_IMPORT(wl_display_read_events);
  TUFF_IMPORT(wl_display_roundtrip_queue);
  TUFF_IMPORT(wl_event_queue_destroy);
  TUFF_IMPORT(wl_proxy_add_listener);
  TUFF_IMPORT(wl_proxy_create_wrapper);
  TUFF_IMPORT(wl_proxy_destroy);
  TUFF_IMPORT(wl_proxy_marshal);
  TUFF_IMPORT(wl_proxy_marshal_constructor);
  TUFF_IMPORT(wl_proxy_set_queue);
  TUFF_IMPORT(wl_proxy_wrapper_destroy);
  TUFF_IMPORT(wl_registry_interface);
  TUFF_IMPORT(wl_shm_interface);
  TUFF_IMPORT(wl_shm_pool_interface);

  // Throws the Error of a lost surface if the display has failed.
  void check(wl_display* display) const;
};

// An event queue on the application's display, so that neither side handles the other's events. Requests are sent by
// opcode, because the protocol header's functions would link the library in.
class WaylandQueue {
 public:
  template <class T>
  using Unique = std::unique_ptr<T, void (*)(T*)>;
  using Proxy = Unique<wl_proxy>;

  WaylandQueue(const WaylandClient& client, wl_display* display);

  // A stand-in for one of the application's objects. Those made through it send their events to this queue.
  Proxy wrap(void* object) const;

  template <class... Arguments>
  void send(const Proxy& object, uint32_t opcode, Arguments... arguments) const {
    client_.wl_proxy_marshal(object.get(), opcode, arguments...);
  }

  // Sends a request that makes an object. Among the arguments, null stands for the new one.
  template <class... Arguments>
  Proxy create(const wl_interface* interface, const Proxy& parent, uint32_t opcode, Arguments... arguments) const {
    return own(client_.wl_proxy_marshal_constructor(parent.get(), opcode, interface, arguments...),
               client_.wl_proxy_destroy);
  }

  void listen(const Proxy& object, const void* listener, void* data) const;

  // Waits until the compositor has handled every request so far, and handles the events that came of them.
  void roundTrip() const;

  // Handles events until one of them sets `done`, or the time has passed.
  void dispatchUntil(const bool& done, std::chrono::milliseconds patience) const;

 private:
  template <class T>
  static Unique<T> own(T* object, void (*destroy)(T*)) {
    if (object == nullptr) throw std::bad_alloc();
    return {object, destroy};
  }

  const WaylandClient& client_;
  wl_display* display_;
  Unique<wl_event_queue> queue_;
};

}  // namespace tuff::icd
