// BC1 to BC5: two endpoints, and a few values evenly spaced between them.
#include "runtime/compression/block_decoding.h"

namespace tuff {
namespace {

// The nearest integer to numerator / denominator.
constexpr int32_t rounded(int32_t numerator, int32_t denominator) {
  return (numerator + (numerator < 0 ? -denominator : denominator) / 2) / denominator;
}

// Mixes two R5G6B5 colours before they are rounded to bytes.
template <int32_t FirstParts, int32_t SecondParts>
uint64_t mix565(int32_t first, int32_t second) {
  const auto channel = [&](int32_t shift, int32_t largest) {
    const int32_t sum = (first >> shift & largest) * FirstParts + (second >> shift & largest) * SecondParts;
    return rounded(sum * 255, largest * (FirstParts + SecondParts));
  };
  return packBytes({channel(11, 31), channel(5, 63), channel(0, 31), 255});
}

template <ChannelKind Kind>
std::array<int32_t, 8> bc4Palette(uint64_t block) {
  constexpr bool kSigned = Kind == ChannelKind::Snorm16;
  constexpr int32_t kLargestEndpoint = kSigned ? 127 : 255;
  constexpr int32_t kLargest = kSigned ? 32767 : Kind == ChannelKind::Unorm16 ? 65535 : 255;
  const auto endpoint = [block](int32_t shift) {
    return kSigned ? signExtend(bitField(block, shift, 8), 8) : bitField(block, shift, 8);
  };
  const int32_t first = std::max(endpoint(0), -127);
  const int32_t second = std::max(endpoint(8), -127);
  const auto mix = [&](int32_t step, int32_t steps) {
    return rounded((first * (steps - step) + second * step) * kLargest, kLargestEndpoint * steps);
  };
  if (endpoint(0) > endpoint(8))
    return {mix(0, 1), mix(1, 1), mix(1, 7), mix(2, 7), mix(3, 7), mix(4, 7), mix(5, 7), mix(6, 7)};
  return {mix(0, 1), mix(1, 1), mix(1, 5), mix(2, 5), mix(3, 5), mix(4, 5), kSigned ? -kLargest : 0, kLargest};
}

}  // namespace

void decodeBc1(uint64_t block, Bc1Colors colors, Tile& tile) {
  const int32_t first = bitField(block, 0, 16);
  const int32_t second = bitField(block, 16, 16);
  std::array<uint64_t, 4> palette = {mix565<1, 0>(first, second), mix565<0, 1>(first, second)};
  if (colors == Bc1Colors::AlwaysFour || first > second) {
    palette[2] = mix565<2, 1>(first, second);
    palette[3] = mix565<1, 2>(first, second);
  } else {
    palette[2] = mix565<1, 1>(first, second);
    palette[3] = packBytes({0, 0, 0, colors == Bc1Colors::MaybeBlack ? 255 : 0});
  }
  for (uint32_t texel = 0; texel < 16; ++texel) tile[texel] = palette[block >> (32 + 2 * texel) & 3];
}

void decodeBc2Alpha(uint64_t block, Tile& tile) {
  for (int32_t texel = 0; texel < 16; ++texel)
    setChannel(tile[texel], ChannelKind::Unorm8, 24, bitField(block, 4 * texel, 4) * 17);
}

void decodeBc4(uint64_t block, ChannelKind kind, uint32_t shift, Tile& tile) {
  const std::array<int32_t, 8> palette = kind == ChannelKind::Unorm8    ? bc4Palette<ChannelKind::Unorm8>(block)
                                         : kind == ChannelKind::Unorm16 ? bc4Palette<ChannelKind::Unorm16>(block)
                                                                        : bc4Palette<ChannelKind::Snorm16>(block);
  for (uint32_t texel = 0; texel < 16; ++texel)
    setChannel(tile[texel], kind, shift, palette[block >> (16 + 3 * texel) & 7]);
}

}  // namespace tuff
