// Wayland surfaces, which are given frames in shared memory.
#include <wayland-client-protocol.h>

#include <list>
#include <mutex>
#include <utility>

#include "base/error.h"
#include "base/vulkan_wsi.h"
#include "icd/wsi/surface.h"
#include "icd/wsi/wayland_queue.h"

namespace tuff::icd {
namespace {

using Proxy = WaylandQueue::Proxy;

// A compositor never asks a hidden window for a frame, and the application must not hang for that.
constexpr std::chrono::milliseconds kLongestRefresh(100);

// Each sets the bool that is its data.
constexpr wl_buffer_listener kOnRelease{[](void* flag, wl_buffer*) { *static_cast<bool*>(flag) = true; }};
constexpr wl_callback_listener kOnDone{[](void* flag, wl_callback*, uint32_t) { *static_cast<bool*>(flag) = true; }};

// Its data is where the name of wl_shm goes.
constexpr wl_registry_listener kFindShm{
    .global =
        [](void* found, wl_registry*, uint32_t name, const char* interface, uint32_t) {
          if (interface == std::string_view("wl_shm")) *static_cast<std::optional<uint32_t>*>(found) = name;
        },
    .global_remove = [](void*, wl_registry*, uint32_t) {}};

// The protocol cannot destroy a wl_registry or a wl_shm, so a surface gets them once for all its swapchains.
class ShmBinding {
 public:
  ShmBinding(const WaylandClient& client, wl_display* display) : queue_(client, display) {
    std::optional<uint32_t> name;
    const Proxy registry =
        queue_.create(client.wl_registry_interface, queue_.wrap(display), WL_DISPLAY_GET_REGISTRY, nullptr);
    queue_.listen(registry, &kFindShm, &name);
    queue_.roundTrip();
    if (!name) fail(VK_ERROR_INITIALIZATION_FAILED, "the Wayland compositor has no wl_shm");
    shm_ = queue_.create(client.wl_shm_interface, registry, WL_REGISTRY_BIND, *name, "wl_shm", 1U, nullptr);
  }

  wl_proxy* shm() const { return shm_.get(); }

 private:
  WaylandQueue queue_;
  Proxy shm_{nullptr, nullptr};
};

class WaylandPresenter : public Presenter {
 public:
  WaylandPresenter(Device& device, const WaylandClient& client, wl_display* display, wl_surface* surface, wl_proxy* shm,
                   bool opaque)
      : device_(device),
        client_(client),
        queue_(client, display),
        surface_(queue_.wrap(surface)),
        shm_(queue_.wrap(shm)),
        format_(opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888) {}

  ~WaylandPresenter() override {
    for (const Buffer& buffer : buffers_) queue_.send(buffer.proxy, WL_BUFFER_DESTROY);
  }

  void show(const Picture& picture) override {
    Buffer& buffer = takeBuffer(picture.extent);
    buffer.frame->paint(picture);
    if (picture.paced) awaitRefresh();
    queue_.send(surface_, WL_SURFACE_ATTACH, buffer.proxy.get(), 0, 0);
    queue_.send(surface_, WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
    queue_.send(surface_, WL_SURFACE_COMMIT);
    queue_.roundTrip();
  }

 private:
  struct Buffer {
    std::unique_ptr<Frame> frame;
    Proxy proxy;
    bool released = false;
  };

  // There are as many as the compositor holds at once, and one more.
  Buffer& takeBuffer(VkExtent2D extent) {
    for (Buffer& buffer : buffers_) {
      if (std::exchange(buffer.released, false)) return buffer;
    }
    auto frame = std::make_unique<Frame>(device_, VK_FORMAT_B8G8R8A8_UNORM, extent);
    Proxy proxy = share(*frame);
    buffers_.push_back({std::move(frame), std::move(proxy)});
    queue_.listen(buffers_.back().proxy, &kOnRelease, &buffers_.back().released);
    return buffers_.back();
  }

  Proxy share(const Frame& frame) const {
    const Surface pixels = frame.pixels();
    const uint32_t bytes = DeviceMemory::kFileOffset + pixels.rowPitch * pixels.height;
    const FileDescriptor file(frame.exportFile());
    const Proxy pool =
        queue_.create(client_.wl_shm_pool_interface, shm_, WL_SHM_CREATE_POOL, nullptr, file.get(), bytes);
    Proxy buffer = queue_.create(client_.wl_buffer_interface, pool, WL_SHM_POOL_CREATE_BUFFER, nullptr,
                                 DeviceMemory::kFileOffset, pixels.width, pixels.height, pixels.rowPitch, format_);
    queue_.send(pool, WL_SHM_POOL_DESTROY);
    return buffer;
  }

  // Waits until the last paced frame is on the display, and asks to hear the same of the next.
  void awaitRefresh() {
    if (refresh_) queue_.dispatchUntil(refreshed_, kLongestRefresh);
    if (!std::exchange(refreshed_, false) && refresh_) return;
    refresh_ = queue_.create(client_.wl_callback_interface, surface_, WL_SURFACE_FRAME, nullptr);
    queue_.listen(refresh_, &kOnDone, &refreshed_);
  }

  Device& device_;
  const WaylandClient& client_;
  WaylandQueue queue_;
  Proxy surface_;
  Proxy shm_;
  uint32_t format_;
  std::list<Buffer> buffers_;
  Proxy refresh_{nullptr, nullptr};
  bool refreshed_ = false;
};

class WaylandWindow : public NativeWindow {
 public:
  explicit WaylandWindow(const VkWaylandSurfaceCreateInfoKHR& info) : display_(info.display), surface_(info.surface) {}

  std::optional<VkExtent2D> extent() const override {
    client_.check(display_);
    return std::nullopt;
  }

  VkCompositeAlphaFlagsKHR alphaModes() const override {
    return VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  }

  // A commit also applies the application's own changes to the surface, so it must know when one happens.
  bool presentsSynchronously() const override { return true; }

  std::unique_ptr<Presenter> createPresenter(Device& device, VkCompositeAlphaFlagBitsKHR alpha) const override {
    client_.check(display_);
    const std::lock_guard lock(bindingMutex_);
    if (!binding_) binding_.emplace(client_, display_);
    return std::make_unique<WaylandPresenter>(device, client_, display_, surface_, binding_->shm(),
                                              alpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR);
  }

 private:
  WaylandClient client_;
  wl_display* display_;
  wl_surface* surface_;
  mutable std::mutex bindingMutex_;
  mutable std::optional<ShmBinding> binding_;  // From the first swapchain on.
};

}  // namespace

extern "C" {

VkResult vkCreateWaylandSurfaceKHR(VkInstance instance, const VkWaylandSurfaceCreateInfoKHR* info,
                                   const VkAllocationCallbacks* allocator, VkSurfaceKHR* out) {
  return createSurface(instance, allocator, out, std::make_shared<WaylandWindow>(*info));
}

VkBool32 vkGetPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice, uint32_t, wl_display*) { return VK_TRUE; }

}  // extern "C"
}  // namespace tuff::icd
