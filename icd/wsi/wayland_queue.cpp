#include "icd/wsi/wayland_queue.h"

#include <poll.h>

#include <system_error>

#include "base/error.h"

namespace tuff::icd {

void WaylandClient::check(wl_display* display) const {
  if (const int error = wl_display_get_error(display); error != 0) {
    fail(VK_ERROR_SURFACE_LOST_KHR,
         "the connection to the Wayland compositor is lost: ", std::generic_category().message(error));
  }
}

WaylandQueue::WaylandQueue(const WaylandClient& client, wl_display* display)
    : client_(client),
      display_(display),
      queue_(own(client.wl_display_create_queue(display), client.wl_event_queue_destroy)) {}

WaylandQueue::Proxy WaylandQueue::wrap(void* object) const {
  Proxy wrapper = own(static_cast<wl_proxy*>(client_.wl_proxy_create_wrapper(object)),
                      reinterpret_cast<void (*)(wl_proxy*)>(client_.wl_proxy_wrapper_destroy));
  client_.wl_proxy_set_queue(wrapper.get(), queue_.get());
  return wrapper;
}

void WaylandQueue::listen(const Proxy& object, const void* listener, void* data) const {
  client_.wl_proxy_add_listener(object.get(), static_cast<void (**)()>(const_cast<void*>(listener)), data);
}

void WaylandQueue::roundTrip() const {
  client_.wl_display_roundtrip_queue(display_, queue_.get());
  client_.check(display_);
}

void WaylandQueue::dispatchUntil(const bool& done, std::chrono::milliseconds patience) const {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (client_.wl_display_dispatch_queue_pending(display_, queue_.get()) >= 0 && !done) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    if (left.count() <= 0) break;
    // Refused when another thread has just read events for this queue.
    if (client_.wl_display_prepare_read_queue(display_, queue_.get()) != 0) continue;
    client_.wl_display_flush(display_);
    pollfd socket{.fd = client_.wl_display_get_fd(display_), .events = POLLIN};
    if (poll(&socket, 1, static_cast<int>(left.count())) > 0) {
      client_.wl_display_read_events(display_);
    } else {
      client_.wl_display_cancel_read(display_);
    }
  }
  client_.check(display_);
}

}  // namespace tuff::icd
