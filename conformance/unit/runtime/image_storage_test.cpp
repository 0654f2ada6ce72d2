#include "runtime/image/image_storage.h"

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/test_image.h"

namespace tuff {
namespace {

TEST_CASE("no two texel blocks of an image share memory") {
  for (const VkFormat format : {VK_FORMAT_R8G8B8_UNORM, VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_ASTC_10x6_SRGB_BLOCK,
                                VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM}) {
    const TestImage image(format, {.width = 38, .height = 10, .layers = 2, .levels = 3, .samples = 2});
    const std::byte* end = image.memory().data();
    for (uint32_t plane = 0; plane < formatOf(format).planeCount(); ++plane) {
      for (uint32_t level = 0; level < 3; ++level) {
        const Surface surface = image.surface(level, plane);
        for (uint32_t row = 0; row < 4 * surface.heightInBlocks(); ++row) {
          const uint32_t sample = row / surface.heightInBlocks();
          const std::byte* start = surface.at(0, row % surface.heightInBlocks(), sample / 2, sample % 2);
          REQUIRE(start - end >= 0);
          end = start + surface.widthInBlocks() * surface.format->bytes;
        }
      }
    }
    CHECK(static_cast<size_t>(end - image.memory().data()) <= image.storage().bytes());
  }
}

TEST_CASE("a subresource's layout says where its surface lies") {
  const TestImage image(VK_FORMAT_D32_SFLOAT_S8_UINT, {.width = 128, .height = 8, .layers = 3, .levels = 2});
  const VkSubresourceLayout layout = image.storage().layoutOf({VK_IMAGE_ASPECT_STENCIL_BIT, 1, 2});
  CHECK(image.memory().data() + layout.offset + 3 * layout.rowPitch == image.surface(1, 1).at(0, 3, 2));
}

TEST_CASE("a disjoint plane's offsets count from its own start") {
  const ImageStorage image({.flags = VK_IMAGE_CREATE_DISJOINT_BIT,
                            .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM,
                            .extent = {64, 64, 1},
                            .mipLevels = 1,
                            .arrayLayers = 1,
                            .samples = VK_SAMPLE_COUNT_1_BIT});
  CHECK(image.layoutOf({VK_IMAGE_ASPECT_PLANE_1_BIT}).offset == 0);
  CHECK(image.layoutOf({VK_IMAGE_ASPECT_PLANE_1_BIT}).size == 32 * 32 * 2);
}

TEST_CASE("a small image is no larger than its texels, and neither is one that would otherwise pass the limit") {
  const auto bytesOf = [](VkFormat format, uint32_t width, uint32_t height, uint32_t layers) {
    return ImageStorage({.format = format,
                         .extent = {width, height, 1},
                         .mipLevels = 1,
                         .arrayLayers = layers,
                         .samples = VK_SAMPLE_COUNT_1_BIT})
        .bytes();
  };
  CHECK(bytesOf(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, 512, 256, 1) == 65536);
  CHECK(bytesOf(VK_FORMAT_R8G8B8A8_UNORM, 128, 128, 3) == 3 * 65536);
  CHECK(bytesOf(VK_FORMAT_R8G8B8A8_UNORM, 256, 128, 1) == (1024 + 64) * 128);
  CHECK(bytesOf(VK_FORMAT_R16G16B16A16_SFLOAT, kMaxImageExtent, kMaxImageExtent, 1) == kMaxResourceBytes);
}

TEST_CASE("the size of a huge image does not wrap") {
  const ImageStorage image({.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                            .extent = {kMaxImageExtent, kMaxImageExtent, 1},
                            .mipLevels = 1,
                            .arrayLayers = kMaxImageLayers,
                            .samples = VK_SAMPLE_COUNT_8_BIT});
  CHECK(image.bytes() >= uint64_t{1} << 46);
}

}  // namespace
}  // namespace tuff
