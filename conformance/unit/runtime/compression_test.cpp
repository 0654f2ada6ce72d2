#include "conformance/support/catch.h"
#include "conformance/unit/runtime/test_image.h"

namespace tuff {
namespace {

using Block = std::array<uint64_t, 2>;

Rgba decode(VkFormat format, const Block& block, int32_t x = 0, int32_t y = 0) {
  const TestImage image(format, {formatOf(format).blockWidth, formatOf(format).blockHeight});
  std::memcpy(image.memory().data(), block.data(), formatOf(format).bytes);
  return texelAt(x, y).read(image.texture());
}

Rgba bytes(float red, float green, float blue, float alpha) {
  return {red / 255, green / 255, blue / 255, alpha / 255};
}

TEST_CASE("the order of BC1's endpoints chooses between thirds and transparency") {
  CHECK(decode(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, {0xe4'001f'f800}, 2) == bytes(170, 0, 85, 255));
  CHECK(decode(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, {0xe4'f800'001f}, 2) == bytes(128, 0, 128, 255));
  CHECK(decode(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, {0xe4'f800'001f}, 3) == bytes(0, 0, 0, 0));
  CHECK(decode(VK_FORMAT_BC1_RGB_UNORM_BLOCK, {0xe4'f800'001f}, 3) == bytes(0, 0, 0, 255));
}

TEST_CASE("BC4 interpolates finer than a byte, and has both extremes in its second form") {
  CHECK_THAT(decode(VK_FORMAT_BC4_UNORM_BLOCK, {0x02'0001})[0], within(1e-5, 6.0 / 7 / 255));
  CHECK(decode(VK_FORMAT_BC4_SNORM_BLOCK, {0x3e'0100}, 0)[0] == -1);
  CHECK(decode(VK_FORMAT_BC4_SNORM_BLOCK, {0x3e'0100}, 1)[0] == 1);
}

TEST_CASE("reserved BC6H and BC7 modes decode to zero") {
  CHECK(decode(VK_FORMAT_BC7_UNORM_BLOCK, {~uint64_t{0xff}, 1}) == Rgba{0, 0, 0, 0});
  CHECK(decode(VK_FORMAT_BC6H_UFLOAT_BLOCK, {~uint64_t{0}, 1}) == Rgba{0, 0, 0, 1});
}

TEST_CASE("BC6H's largest endpoint is the largest half float") {
  CHECK(decode(VK_FORMAT_BC6H_UFLOAT_BLOCK, {0x3ff << 5 | 3}) == Rgba{65504, 0, 0, 1});
}

TEST_CASE("BC7's mode 6 appends each endpoint's own low bit") {
  CHECK(decode(VK_FORMAT_BC7_UNORM_BLOCK, {uint64_t{1} << 63 | 0x7f << 7 | 0x40}) == bytes(255, 1, 1, 1));
}

TEST_CASE("an ETC2 block has two halves, each with its own colour") {
  CHECK(decode(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, {0x00'00'08'80}, 1, 3) == bytes(138, 2, 2, 255));
  CHECK(decode(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, {0x00'00'08'80}, 2, 0) == bytes(2, 138, 2, 255));
}

TEST_CASE("an ASTC block of one colour covers its whole footprint") {
  CHECK(decode(VK_FORMAT_ASTC_12x10_UNORM_BLOCK, {0xffff'ffff'ffff'fdfc, 0xffff'0000'4000'8000}, 11, 9) ==
        Rgba{0.5F, 0.25F, 0, 1});
}

TEST_CASE("an illegal block of ASTC is magenta, and so is an HDR one in a format of LDR") {
  CHECK(decode(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, {}) == Rgba{1, 0, 1, 1});
  CHECK(decode(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, {0xffff'ffff'ffff'fffc}) == Rgba{1, 0, 1, 1});
  CHECK(decode(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, {0xffff'ffff'ffff'f9fc}) == Rgba{1, 0, 1, 1});  // A reserved bit is 0.
}

TEST_CASE("ASTC's HDR formats decode half floats and logarithms") {
  CHECK(decode(VK_FORMAT_ASTC_6x6_SFLOAT_BLOCK, {0xffff'ffff'ffff'fffc, 0x3c00'0000'c000'4900}) == Rgba{10, -2, 0, 1});
  // Greys from 2^0 to 2^4, with only the first weight set.
  const Block block = {0x042 | 2 << 13 | 0x78 << 17 | uint64_t{0x98} << 25, uint64_t{3} << 62};
  CHECK(decode(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, block, 0) == Rgba{16, 16, 16, 1});
  CHECK(decode(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, block, 1) == Rgba{1, 1, 1, 1});
  CHECK(decode(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, block, 0) == Rgba{1, 0, 1, 1});
}

TEST_CASE("ASTC's weights run backwards from the end of the block") {
  // A 4x4 grid of two-bit weights between black and white, of which only the first is set.
  const Block block = {0x042 | uint64_t{0xff} << 25, uint64_t{3} << 62};
  CHECK(decode(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, block, 0) == Rgba{1, 1, 1, 1});
  CHECK(decode(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, block, 1) == Rgba{0, 0, 0, 1});
}

TEST_CASE("a block that is overwritten is decoded again") {
  const TestImage image(VK_FORMAT_BC1_RGB_UNORM_BLOCK, {4, 4});
  const ViewTexture texture = image.texture();
  image.set<uint64_t>({0xf800});
  CHECK(texelAt(0).read(texture) == Rgba{1, 0, 0, 1});
  image.set<uint64_t>({0x07e0});
  CHECK(texelAt(0).read(texture) == Rgba{0, 1, 0, 1});
}

}  // namespace
}  // namespace tuff
