// Images that the format properties rule out.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

TEST_CASE("an image that cannot exist is refused, with the result that says why") {
  const TestDevice device({}, {.offBecause = "the images are invalid"});
  const auto resultFor = [&](const ImageOptions& options) {
    return resultOf([&] { const Image image(device, options); });
  };
  CHECK(resultFor({.format = VK_FORMAT_R4G4_UNORM_PACK8}) == VK_ERROR_FORMAT_NOT_SUPPORTED);
  CHECK(resultFor({.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 16384, .height = 16384, .layers = 2048}) ==
        VK_ERROR_OUT_OF_DEVICE_MEMORY);
}

}  // namespace
}  // namespace tuff::client
