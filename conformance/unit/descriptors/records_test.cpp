#include "descriptors/records.h"

#include <bit>

#include "base/format.h"
#include "conformance/support/catch.h"

namespace tuff {
namespace {

std::byte* const kAddress = reinterpret_cast<std::byte*>(uintptr_t{0x7fff'ffff'f000});

TEST_CASE("a buffer's record keeps any range to the byte, and gives 32-bit shaders no more than they can reach") {
  for (const uint64_t around : {kMaxResourceBytes, kMaxResourceBytes + 65536, uint64_t{1} << 32, uint64_t{1} << 36}) {
    for (const uint64_t range : {around - 1, around, around + 1}) {
      const BufferRecord record(kAddress, range);
      CHECK(record.range() == range);
      CHECK(record.size <= kMaxResourceBytes);
      CHECK((record.size == range || range > kMaxResourceBytes));
    }
  }
}

TEST_CASE("a texel buffer's record is complete in itself, and is neither a buffer nor an image") {
  const TexelBufferRecord record = TexelBufferRecord::of(VK_FORMAT_R32G32B32_SFLOAT, kAddress, 100);
  CHECK(record.address() == kAddress);
  CHECK(record.format().id == VK_FORMAT_R32G32B32_SFLOAT);
  CHECK(record.texels == 8);
  CHECK(std::bit_cast<BufferRecord>(record).range() == 0);
  CHECK(&std::bit_cast<ImageRecord>(record).texture() == &kNullTexture);
  CHECK_FALSE(std::bit_cast<TexelBufferRecord>(BufferRecord(kAddress, 100)).isTexelBuffer());
}

// Arm's Linux puts libraries at the very top, and the heap of a program with a fixed address at the very bottom.
TEST_CASE("an image's record reaches a texture at any address of 48 bits") {
  const uint64_t address = GENERATE(uint64_t{0x1'0000}, uint64_t{0xaaaa'0000'0000}, uint64_t{0xffff'ffff'0000});
  const uint64_t distance = address - reinterpret_cast<uintptr_t>(&kNullTexture) + ImageRecord::codeOf(TextureShape{});
  const ImageRecord record{distance << ImageRecord::kAddressBits, static_cast<uint32_t>(distance >> 16)};
  CHECK(reinterpret_cast<uintptr_t>(&record.texture()) == address);
}

}  // namespace
}  // namespace tuff
