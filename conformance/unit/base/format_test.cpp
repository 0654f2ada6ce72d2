#include "base/format.h"

#include <bitset>

#include "conformance/support/catch.h"

namespace tuff {
namespace {

bool has(VkFormatFeatureFlags2 features, VkFormatFeatureFlags2 wanted) { return (features & wanted) == wanted; }

TEST_CASE("each format is found by its own name") {
  for (const Format& format : allFormats()) CHECK(&formatOf(format.id) == &format);
}

TEST_CASE("a format without a row has no features") {
  for (const VkFormat id : {VK_FORMAT_UNDEFINED, VK_FORMAT_PVRTC1_2BPP_UNORM_BLOCK_IMG, VK_FORMAT_MAX_ENUM}) {
    CHECK(imageFeatures(formatOf(id)) == 0);
    CHECK(bufferFeatures(formatOf(id)) == 0);
  }
}

TEST_CASE("a format's channels lie inside its texel and do not overlap") {
  for (const Format& format : allFormats()) {
    if (format.isCompressed() || format.planeCount() > 1) continue;
    INFO("format " << format.id);
    std::bitset<256> used;
    for (const Channel channel : format.channels) {
      REQUIRE(channel.shift + channel.bits <= 8 * format.bytes);
      const std::bitset<256> bits = ~std::bitset<256>() >> (256 - channel.bits) << channel.shift;
      CHECK((used & bits).none());
      used |= bits;
    }
  }
}

TEST_CASE("each aspect and plane has a format of its own") {
  const Format& depthStencil = formatOf(VK_FORMAT_D24_UNORM_S8_UINT);
  CHECK(depthStencil.aspectFormat(VK_IMAGE_ASPECT_DEPTH_BIT).id == VK_FORMAT_X8_D24_UNORM_PACK32);
  CHECK(depthStencil.aspectFormat(VK_IMAGE_ASPECT_STENCIL_BIT).id == VK_FORMAT_S8_UINT);
  CHECK(formatOf(VK_FORMAT_S8_UINT).planeOf(VK_IMAGE_ASPECT_STENCIL_BIT) == 0);
  const Format& video = formatOf(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM);
  CHECK(video.aspectFormat(VK_IMAGE_ASPECT_PLANE_0_BIT).id == VK_FORMAT_R8_UNORM);
  CHECK(video.aspectFormat(VK_IMAGE_ASPECT_PLANE_1_BIT).id == VK_FORMAT_R8G8_UNORM);
}

TEST_CASE("features follow from a format's row") {
  const auto image = [](VkFormat id) { return imageFeatures(formatOf(id)); };
  CHECK((image(VK_FORMAT_R4G4_UNORM_PACK8) | image(VK_FORMAT_R8G8_SRGB)) == 0);
  CHECK(has(image(VK_FORMAT_R8G8B8A8_UNORM),
            VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT | VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT));
  CHECK_FALSE(has(image(VK_FORMAT_R8G8B8A8_UINT), VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT));
  CHECK_FALSE(has(image(VK_FORMAT_BC7_UNORM_BLOCK), VK_FORMAT_FEATURE_2_BLIT_DST_BIT));
  CHECK(has(image(VK_FORMAT_R64_UINT), VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT));
  CHECK_FALSE(has(image(VK_FORMAT_R32G32_UINT), VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT));
  CHECK(has(image(VK_FORMAT_D16_UNORM), VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT));
  CHECK(bufferFeatures(formatOf(VK_FORMAT_R16G16_SSCALED)) == VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT);
  CHECK(bufferFeatures(formatOf(VK_FORMAT_D32_SFLOAT)) == 0);
}

}  // namespace
}  // namespace tuff
