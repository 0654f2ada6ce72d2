#include <wayland-client.h>

#include <memory>

#include "conformance/support/display_servers.h"
#include "conformance/support/presenting.h"

// After the core header, which it needs.
#include <vulkan/vulkan_wayland.h>

namespace tuff::client {
namespace {

const Words kTexels(8, 0xff102030);

template <typename T>
using Unique = std::unique_ptr<T, void (*)(T*)>;

Unique<wl_surface> createSurface(wl_display* display) {
  static constexpr wl_registry_listener kBindCompositor{
      [](void* compositor, wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
        if (interface != std::string_view("wl_compositor")) return;
        *static_cast<void**>(compositor) = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
      }};
  const Unique<wl_registry> registry(wl_display_get_registry(display), wl_registry_destroy);
  wl_compositor* bound = nullptr;
  wl_registry_add_listener(registry.get(), &kBindCompositor, &bound);
  wl_display_roundtrip(display);
  const Unique<wl_compositor> compositor(bound, wl_compositor_destroy);
  return {wl_compositor_create_surface(bound), wl_surface_destroy};
}

// Its surface has no role, so it stays hidden. tools/clients/run looks at the pixels of a visible one.
struct WaylandClient {
  explicit WaylandClient(const Weston& server)
      : display(wl_display_connect(server.address()), wl_display_disconnect),
        surface(createSurface(display.get())),
        device("VK_KHR_wayland_surface", vkCreateWaylandSurfaceKHR,
               {VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, nullptr, 0, display.get(), surface.get()}) {}

  Unique<wl_display> display;
  Unique<wl_surface> surface;
  PresentingDevice device;
};

size_t framesMappedBy(const Server& server) {
  const std::string files = server.mappedFiles();
  size_t count = 0;
  for (size_t at = 0; (at = files.find("memfd:tuff", at)) != std::string::npos; ++at) ++count;
  return count;
}

// A new object gets a free ID where there is one, so the greatest of many shows how many are taken.
uint32_t greatestNewId(wl_display* display) {
  wl_display_roundtrip(display);
  std::vector<Unique<wl_callback>> callbacks;
  uint32_t greatest = 0;
  while (callbacks.size() < 50) {
    callbacks.emplace_back(wl_display_sync(display), wl_callback_destroy);
    greatest = std::max(greatest, wl_proxy_get_id(reinterpret_cast<wl_proxy*>(callbacks.back().get())));
  }
  return greatest;
}

}  // namespace

TEST_CASE("a Wayland swapchain leaves no object in the compositor") {
  const Weston server;
  const WaylandClient client(server);
  const auto showOnce = [&] {
    REQUIRE(Swapchain(client.device, {.mode = VK_PRESENT_MODE_MAILBOX_KHR}).show(kTexels) == VK_SUCCESS);
  };
  showOnce();
  const uint32_t before = greatestNewId(client.display.get());
  constexpr uint32_t kSwapchains = 20;
  for (uint32_t i = 0; i < kSwapchains; ++i) showOnce();
  CHECK(greatestNewId(client.display.get()) < before + kSwapchains);
}

TEST_CASE("presenting to a hidden Wayland surface never hangs, and reuses its frames") {
  const VkPresentModeKHR mode = GENERATE(VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR);
  const Weston server;
  const WaylandClient client(server);
  {
    Swapchain swapchain(client.device, {.mode = mode});
    for (int frame = 0; frame < 6; ++frame) REQUIRE(swapchain.show(kTexels) == VK_SUCCESS);
    CHECK(framesMappedBy(server) <= 2);
  }
  CHECK(wl_display_roundtrip(client.display.get()) >= 0);
  CHECK(framesMappedBy(server) == 0);
}

TEST_CASE("a Wayland compositor has the frame when the present returns") {
  const Weston server;
  const WaylandClient client(server);
  Swapchain swapchain(client.device);
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  swapchain.write(kTexels);
  REQUIRE(swapchain.present() == VK_SUCCESS);
  CHECK(swapchain.waitForPresent(1, 0) == VK_SUCCESS);
  CHECK(framesMappedBy(server) == 1);
}

TEST_CASE("presenting leaves the application's Wayland events to the application") {
  const Weston server;
  const WaylandClient client(server);
  static constexpr wl_callback_listener kOnDone{
      [](void* done, wl_callback*, uint32_t) { *static_cast<bool*>(done) = true; }};
  bool done = false;
  const Unique<wl_callback> callback(wl_display_sync(client.display.get()), wl_callback_destroy);
  wl_callback_add_listener(callback.get(), &kOnDone, &done);

  REQUIRE(Swapchain(client.device).show(kTexels) == VK_SUCCESS);
  CHECK_FALSE(done);
  wl_display_dispatch_pending(client.display.get());
  CHECK(done);
}

TEST_CASE("a Wayland compositor that goes away gives a lost surface") {
  Weston server;
  const WaylandClient client(server);
  Swapchain swapchain(client.device);
  REQUIRE(swapchain.show(kTexels) == VK_SUCCESS);
  server.stop();
  CHECK(swapchain.show(kTexels) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK(swapchain.acquire() == VK_ERROR_SURFACE_LOST_KHR);
  CHECK(resultOf([&] { client.device.capabilities(); }) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK_THAT(client.device.driverMessages().at(0), containsText("the Wayland compositor is lost"));
}

}  // namespace tuff::client
