// What the decoders share.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "runtime/compression/decoders.h"

namespace tuff {

// At most 31 bits.
constexpr int32_t bitField(BlockBits bits, int32_t first, int32_t count) {
  return static_cast<int32_t>(static_cast<uint32_t>(bits >> first) & ((1U << count) - 1));
}

// Takes fields from the low end. Past the end, it gives zeros.
class BitReader {
 public:
  explicit BitReader(BlockBits bits) : bits_(bits) {}

  int32_t take(int32_t count) {
    const int32_t value = bitField(bits_, 0, count);
    bits_ >>= count;
    return value;
  }

 private:
  BlockBits bits_;
};

constexpr int32_t signExtend(int32_t value, int32_t bits) {
  return static_cast<int32_t>(static_cast<uint32_t>(value) << (32 - bits)) >> (32 - bits);
}

// Widens a value by repeating its bits.
constexpr int32_t replicate(int32_t value, int32_t bits, int32_t wanted) {
  int32_t result = 0;
  for (int32_t shift = wanted - bits; shift > -bits; shift -= bits)
    result |= shift >= 0 ? value << shift : value >> -shift;
  return result;
}

// `weight` is in 64ths.
constexpr int32_t interpolate(int32_t first, int32_t second, int32_t weight) {
  return (first * (64 - weight) + second * weight + 32) >> 6;
}

inline constexpr int32_t kHalfOne = 0x3c00;

using Rgba = std::array<int32_t, 4>;

// Each channel is clamped to a byte.
constexpr uint64_t packBytes(const Rgba& color) {
  uint64_t texel = 0;
  for (uint32_t channel = 0; channel < 4; ++channel)
    texel |= static_cast<uint64_t>(std::clamp(color[channel], 0, 255)) << (8 * channel);
  return texel;
}

constexpr uint64_t packHalfWords(const Rgba& color) {
  uint64_t texel = 0;
  for (uint32_t channel = 0; channel < 4; ++channel)
    texel |= uint64_t{static_cast<uint16_t>(color[channel])} << (16 * channel);
  return texel;
}

// These two set whole texels.
enum class Bc1Colors : uint8_t { AlwaysFour, MaybeBlack, MaybeTransparent };
void decodeBc1(uint64_t block, Bc1Colors colors, Tile& tile);
void decodeEtc2(uint64_t block, bool punchThrough, Tile& tile);

// These set one channel, at bit `shift` of each texel, and keep the rest.
enum class ChannelKind : uint8_t { Unorm8, Unorm16, Snorm16 };
void decodeBc2Alpha(uint64_t block, Tile& tile);
void decodeBc4(uint64_t block, ChannelKind kind, uint32_t shift, Tile& tile);
void decodeEac(uint64_t block, ChannelKind kind, uint32_t shift, Tile& tile);

constexpr void setChannel(uint64_t& texel, ChannelKind kind, uint32_t shift, int32_t value) {
  const uint64_t mask = kind == ChannelKind::Unorm8 ? 0xff : 0xffff;
  texel = (texel & ~(mask << shift)) | (static_cast<uint64_t>(value) & mask) << shift;
}

void decodeBc6h(BlockBits block, bool isSigned, Tile& tile);
void decodeBc7(BlockBits block, Tile& tile);

// Writes `part` in rows, but for what lies outside the block.
void decodeAstc(const Format& format, BlockBits block, const VkRect2D& part, std::span<uint64_t> texels);

}  // namespace tuff
