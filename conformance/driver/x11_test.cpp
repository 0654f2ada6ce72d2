#include <xcb/xcb.h>

#include <cstring>
#include <memory>

#include "conformance/support/display_servers.h"
#include "conformance/support/presenting.h"

// Last, because Xlib's macros have everyday names.
#include <X11/Xlib-xcb.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace tuff::client {
namespace {

// As a swapchain's RGBA texel, and as the window's pixel.
constexpr uint32_t texel(uint32_t pixel) { return 0xff000000 | __builtin_bswap32(pixel) >> 8; }

Words texels(Words pixels) {
  for (uint32_t& pixel : pixels) pixel = texel(pixel);
  return pixels;
}

const Words kPixels{0xff0000, 0x00ff00, 0x0000ff, 0x102030, 0x808080, 0x000000, 0xffffff, 0x010203};

class XcbWindow {
 public:
  XcbWindow(xcb_connection_t* connection, VkExtent2D extent) : x_(connection), id_(xcb_generate_id(x_)) {
    const xcb_window_t root = xcb_setup_roots_iterator(xcb_get_setup(x_)).data->root;
    xcb_create_window(x_, XCB_COPY_FROM_PARENT, id_, root, 0, 0, 1, 1, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      XCB_COPY_FROM_PARENT, 0, nullptr);
    resize(extent);
    xcb_map_window(x_, id_);
  }

  xcb_window_t id() const { return id_; }

  void resize(VkExtent2D extent) {
    extent_ = extent;
    xcb_configure_window(x_, id_, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, &extent);
  }

  template <typename Pixel = uint32_t>
  std::vector<Pixel> pixels(uint32_t planes = 0xffffff) const {
    const auto request = xcb_get_image(x_, XCB_IMAGE_FORMAT_Z_PIXMAP, id_, 0, 0, extent_.width, extent_.height, planes);
    const std::unique_ptr<xcb_get_image_reply_t, decltype(&free)> reply(xcb_get_image_reply(x_, request, nullptr),
                                                                        free);
    REQUIRE(reply);
    std::vector<Pixel> pixels(size_t{extent_.width} * extent_.height);
    std::memcpy(pixels.data(), xcb_get_image_data(reply.get()), pixels.size() * sizeof(Pixel));
    return pixels;
  }

 private:
  xcb_connection_t* x_;
  xcb_window_t id_;
  VkExtent2D extent_{};
};

struct XcbClient {
  explicit XcbClient(const Xvfb& server, VkExtent2D extent = {4, 2}, Validation validation = {})
      : connection(xcb_connect(server.address(), nullptr), xcb_disconnect),
        window(connection.get(), extent),
        device("VK_KHR_xcb_surface", vkCreateXcbSurfaceKHR,
               {VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0, connection.get(), window.id()},
               std::move(validation)) {}

  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> connection;
  XcbWindow window;
  PresentingDevice device;
};

}  // namespace

TEST_CASE("an xcb window shows the image's bytes, in any order of components and without decoding sRGB") {
  const VkFormat format =
      GENERATE(VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB);
  const Xvfb server;
  const XcbClient client(server);
  Swapchain swapchain(client.device, {.format = format});
  const bool isRedFirst = format == VK_FORMAT_R8G8B8A8_UNORM || format == VK_FORMAT_R8G8B8A8_SRGB;
  REQUIRE(swapchain.show(isRedFirst ? texels(kPixels) : kPixels) == VK_SUCCESS);
  CHECK(client.window.pixels() == kPixels);
}

TEST_CASE("an Xlib window shows the image") {
  const Xvfb server;
  const std::unique_ptr<Display, decltype(&XCloseDisplay)> display(XOpenDisplay(server.address()), XCloseDisplay);
  const XcbWindow window(XGetXCBConnection(display.get()), {4, 2});
  const PresentingDevice device(
      "VK_KHR_xlib_surface", vkCreateXlibSurfaceKHR,
      {VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, display.get(), window.id()});
  const VisualID visual = XVisualIDFromVisual(DefaultVisual(display.get(), 0));
  CHECK(vkGetPhysicalDeviceXlibPresentationSupportKHR(device.physicalDevice(), 0, display.get(), visual));
  REQUIRE(Swapchain(device).show(texels(kPixels)) == VK_SUCCESS);
  CHECK(window.pixels() == kPixels);
}

TEST_CASE("a server without shared memory gets an image that is larger than one request") {
  const Xvfb server(24, {"-extension", "MIT-SHM"});
  const VkExtent2D extent{2301, 1900};
  const XcbClient client(server, extent);
  const Words pixels = tabulate(size_t{extent.width} * extent.height, [](uint32_t i) { return i; });
  REQUIRE(Swapchain(client.device, {.extent = extent, .format = VK_FORMAT_B8G8R8A8_UNORM}).show(pixels) == VK_SUCCESS);
  CHECK((client.window.pixels() == pixels));
}

TEST_CASE("a server with shared memory maps the frames, until the swapchain goes") {
  const Xvfb server;
  const XcbClient client(server);
  {
    Swapchain swapchain(client.device);
    REQUIRE(swapchain.show(texels(kPixels)) == VK_SUCCESS);
    CHECK_THAT(server.mappedFiles(), containsText("memfd:tuff"));
  }
  CHECK(client.window.pixels() == kPixels);
  CHECK_THAT(server.mappedFiles(), !containsText("memfd:tuff"));
}

TEST_CASE("a screen of 16 bits gets converted pixels, and one with a palette is not supported") {
  const Xvfb shallow(16);
  const XcbClient client(shallow, {2, 1});
  REQUIRE(Swapchain(client.device, {.extent = {2, 1}}).show(texels({0xff0000, 0x00ffff})) == VK_SUCCESS);
  CHECK(client.window.pixels<uint16_t>() == std::vector<uint16_t>{0xf800, 0x07ff});

  const Xvfb paletted(8);
  const XcbClient other(paletted);
  VkBool32 supported = VK_TRUE;
  check(vkGetPhysicalDeviceSurfaceSupportKHR(other.device.physicalDevice(), 0, other.device.surface(), &supported));
  CHECK_FALSE(supported);
}

TEST_CASE("resizing a window makes its swapchain suboptimal, and a new one fits") {
  const Xvfb server;
  XcbClient client(server);
  Swapchain old(client.device);
  CHECK(old.show(texels(kPixels)) == VK_SUCCESS);
  client.window.resize({2, 4});
  CHECK(old.show(texels(kPixels)) == VK_SUBOPTIMAL_KHR);

  Swapchain fitting(client.device, {.extent = client.device.capabilities().currentExtent, .old = old});
  CHECK(fitting.show(texels(kPixels)) == VK_SUCCESS);
  CHECK(client.window.pixels() == kPixels);
}

TEST_CASE("a swapchain with scaling fits its image to the window as asked") {
  constexpr auto kOneToOne = VK_PRESENT_SCALING_ONE_TO_ONE_BIT_EXT;
  constexpr auto kMin = VK_PRESENT_GRAVITY_MIN_BIT_EXT;
  constexpr auto kMax = VK_PRESENT_GRAVITY_MAX_BIT_EXT;
  constexpr auto kCentered = VK_PRESENT_GRAVITY_CENTERED_BIT_EXT;
  const auto [behavior, gravity, image, pixels, shown] =
      GENERATE_REF(table<VkFlags, VkFlags, VkExtent2D, Words, Words>({
          {kOneToOne, kMin, {2, 1}, {1, 2}, {1, 2, 0, 0, 0, 0, 0, 0}},
          {kOneToOne, kMax, {2, 1}, {1, 2}, {0, 0, 0, 0, 0, 0, 1, 2}},
          {kOneToOne, kCentered, {6, 1}, {1, 2, 3, 4, 5, 6}, {2, 3, 4, 5, 0, 0, 0, 0}},
          {VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT, kCentered, {1, 1}, {9}, {0, 9, 9, 0, 0, 9, 9, 0}},
          {VK_PRESENT_SCALING_STRETCH_BIT_EXT, kMin, {2, 1}, {0, 80}, {0, 20, 60, 80, 0, 20, 60, 80}},
      }));
  const Xvfb server;
  const XcbClient client(server, {4, 2}, {.offBecause = "it wants a scaled image to have the window's size"});
  const VkSwapchainPresentScalingCreateInfoEXT scaling{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT,
                                                       nullptr, behavior, gravity, gravity};
  REQUIRE(Swapchain(client.device, {.extent = image, .next = &scaling}).show(texels(pixels)) == VK_SUCCESS);
  CHECK(client.window.pixels() == shown);
}

TEST_CASE("a destroyed X window is a lost surface, and no error reaches the application's events") {
  const Xvfb server;
  const XcbClient client(server);
  Swapchain swapchain(client.device);
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  swapchain.write(kPixels);
  xcb_destroy_window(client.connection.get(), client.window.id());
  swapchain.present();
  CHECK(swapchain.waitForPresent(1) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK(swapchain.acquire() == VK_ERROR_SURFACE_LOST_KHR);
  CHECK_THAT(client.device.driverMessages().at(0), containsText("does not exist"));
  CHECK(xcb_poll_for_event(client.connection.get()) == nullptr);
}

TEST_CASE("an X server that goes away gives a lost surface, and the device goes on") {
  Xvfb server;
  const XcbClient client(server);
  Swapchain swapchain(client.device);
  REQUIRE(swapchain.show(kPixels) == VK_SUCCESS);
  server.stop();
  CHECK(swapchain.show(kPixels) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK(resultOf([&] { client.device.capabilities(); }) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK_THAT(client.device.driverMessages().at(0), containsText("the connection to the X server is lost"));
  CHECK(evaluate(client.device, 1, "", "result = 7;") == Words{7});
}

}  // namespace tuff::client
