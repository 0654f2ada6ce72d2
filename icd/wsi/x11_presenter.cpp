#include "icd/wsi/x11_presenter.h"

#include <sys/socket.h>
#include <xcb/shm.h>

#include <utility>

#include "base/error.h"

namespace tuff::icd {
namespace {

struct XcbShm {
  Library library{"libxcb-shm.so.0"};
  TUFF_IMPORT(xcb_shm_attach_fd_checked);
  TUFF_IMPORT(xcb_shm_detach_checked);
  TUFF_IMPORT(xcb_shm_id);
  TUFF_IMPORT(xcb_shm_put_image_checked);
};

// Sending a file descriptor over any other kind of socket would end the connection.
bool isLocal(const X11Connection& x) {
  sockaddr_storage address{};
  socklen_t size = sizeof address;
  return getsockname(x.xcb_get_file_descriptor(x), reinterpret_cast<sockaddr*>(&address), &size) == 0 &&
         address.ss_family == AF_UNIX;
}

// Null where the server or this machine has no shared memory.
std::unique_ptr<XcbShm> openShm(const X11Connection& x) {
  try {
    auto shm = std::make_unique<XcbShm>();
    const xcb_query_extension_reply_t* extension = x.xcb_get_extension_data(x, shm->xcb_shm_id);
    return extension != nullptr && extension->present != 0 && isLocal(x) ? std::move(shm) : nullptr;
  } catch (const Error&) {
    return nullptr;
  }
}

class X11Presenter : public Presenter {
 public:
  X11Presenter(Device& device, const X11Connection& x, xcb_window_t window, X11Pixels pixels)
      : device_(device), x_(x), shm_(openShm(x)), window_(window), pixels_(pixels), context_(x.xcb_generate_id(x)) {
    if (!x_.succeeded(x_.xcb_create_gc_checked(x_, context_, window_, 0, nullptr))) x_.lose(window_);
  }

  ~X11Presenter() override {
    for (Buffer& buffer : buffers_) {
      if (buffer.request) x_.ignore(*buffer.request);
      detach(buffer);
    }
    x_.ignore(x_.xcb_free_gc_checked(x_, context_));
    x_.xcb_flush(x_);
  }

  void show(const Picture& picture) override {
    Buffer& buffer = buffers_[shown_++ % buffers_.size()];
    finish(buffer);
    if (!buffer.frame || !buffer.frame->hasExtent(picture.extent)) allocate(buffer, picture.extent);
    buffer.frame->paint(picture);
    const Surface pixels = buffer.frame->pixels();
    buffer.request = buffer.segment != XCB_NONE ? putShared(pixels, buffer.segment) : putOverSocket(pixels);
    x_.xcb_flush(x_);
    if (picture.awaited) finish(buffer);
  }

 private:
  struct Buffer {
    std::optional<Frame> frame;
    xcb_shm_seg_t segment = XCB_NONE;
    std::optional<xcb_void_cookie_t> request;  // The server may read the frame until it has carried this out.
  };

  void finish(Buffer& buffer) {
    const auto request = std::exchange(buffer.request, std::nullopt);
    if (request && !x_.succeeded(*request)) x_.lose(window_);
  }

  // An old server, or one behind a proxy, refuses the file.
  void allocate(Buffer& buffer, VkExtent2D extent) {
    detach(buffer);
    const Frame& frame = buffer.frame.emplace(device_, pixels_.format, extent);
    if (!shm_) return;
    const xcb_shm_seg_t segment = x_.xcb_generate_id(x_);
    if (x_.succeeded(shm_->xcb_shm_attach_fd_checked(x_, segment, frame.exportFile(), true))) buffer.segment = segment;
  }

  void detach(Buffer& buffer) {
    if (buffer.segment != XCB_NONE)
      x_.ignore(shm_->xcb_shm_detach_checked(x_, std::exchange(buffer.segment, XCB_NONE)));
  }

  xcb_void_cookie_t putShared(const Surface& pixels, xcb_shm_seg_t segment) {
    return shm_->xcb_shm_put_image_checked(x_, window_, context_, pixels.width, pixels.height, 0, 0, pixels.width,
                                           pixels.height, 0, 0, pixels_.depth, XCB_IMAGE_FORMAT_Z_PIXMAP, false,
                                           segment, DeviceMemory::kFileOffset);
  }

  // In bands, because a request has a greatest length. Gives the last request.
  xcb_void_cookie_t putOverSocket(const Surface& pixels) {
    constexpr uint32_t kHeaderWords = sizeof(xcb_put_image_request_t) / 4 + 1;
    const uint32_t words = std::max(x_.xcb_get_maximum_request_length(x_), kHeaderWords) - kHeaderWords;
    const uint32_t band = std::max(words / (pixels.rowPitch / 4), 1U);
    for (uint32_t y = 0;; y += band) {
      const uint32_t rows = std::min(band, pixels.height - y);
      const xcb_void_cookie_t request = x_.xcb_put_image_checked(
          x_, XCB_IMAGE_FORMAT_Z_PIXMAP, window_, context_, pixels.width, rows, 0, y, 0, pixels_.depth,
          rows * pixels.rowPitch, reinterpret_cast<const uint8_t*>(pixels.at(0, y)));
      if (y + rows == pixels.height) return request;
      x_.ignore(request);
    }
  }

  Device& device_;
  const X11Connection& x_;
  std::unique_ptr<XcbShm> shm_;
  xcb_window_t window_;
  X11Pixels pixels_;
  xcb_gcontext_t context_;
  std::array<Buffer, 2> buffers_;  // One is painted while the server reads the other.
  uint64_t shown_ = 0;
};

}  // namespace

std::unique_ptr<Presenter> createX11Presenter(Device& device, const X11Connection& connection, xcb_window_t window,
                                              X11Pixels pixels) {
  return std::make_unique<X11Presenter>(device, connection, window, pixels);
}

}  // namespace tuff::icd
