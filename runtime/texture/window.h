// A square of texels that holds the footprints of a whole batch. Its rows are loaded whole, and each lane then picks
// its texels from registers, which takes a fraction of the instructions that a load for each lane does.
#pragma once

#include "base/arithmetic.h"
#include "base/simd_integers.h"
#include "runtime/image/texel_codec.h"

namespace tuff::simd {

inline constexpr int32_t kSmallWindow = 4;
inline constexpr int32_t kLargeWindow = 8;

// Picking from 64 texels pays only where one instruction picks from 32.
inline constexpr bool kHasLargeWindows = kThisCpu == Cpu::Avx512;

// A window's last row may reach this many texels past the end of the level's, which kMemoryPadding must allow.
inline constexpr uint32_t kLargestWindowedTexel = kMemoryPadding / kLargeWindow;

// A batch's texels, counted from the corner of a window. Each word has a column below a row, in 16 bits each.
struct WindowPlaces {
  // The leftmost and the topmost texel are nearly always those of a corner of the batch. If not, nothing fits.
  TUFF_INLINE WindowPlaces(I32 x, I32 y, LaneBits lanes) {
    using Shorts = Vector<uint16_t, 2 * kLanes>;
    const U32 texels = as<U32>(x) | as<U32>(y) << 16;
    const U32 candidates = maskOf(lanes) ? texels : U32(UINT32_MAX);
    const auto lane = [&](uint32_t index) { return as<Shorts>(U32(candidates[index])); };
    const U32 least = as<U32>(min(min(lane(0), lane(5)), min(lane(10), lane(15))));
    origin = least[0];
    places = maskOf(lanes) ? as<U32>(as<Shorts>(texels) - as<Shorts>(least)) : U32(0);
  }

  // With `reach` more texels to the right of each lane's, and below it. The sides are powers of two.
  TUFF_INLINE bool fits(uint32_t width, uint32_t height, uint32_t reach) const {
    const U32 ends = places + reach * 0x10001;
    return !any(((places | ends) & ~((height - 1) << 16 | (width - 1))) != 0);
  }

  TUFF_INLINE uint32_t left() const { return origin & 0xffff; }
  TUFF_INLINE uint32_t top() const { return origin >> 16; }

  uint32_t origin;
  U32 places;
};

// `Count` rows of `RowBytes` each, one after the other.
template <uint32_t RowBytes, uint32_t Count>
TUFF_INLINE auto loadRowsOfWindow(const std::byte* row, size_t pitch) {
  if constexpr (Count == 1) {
    return load<Vector<uint32_t, RowBytes / 4>>(row);
  } else {
    return concatenate(loadRowsOfWindow<RowBytes, Count / 2>(row, pitch),
                       loadRowsOfWindow<RowBytes, Count / 2>(row + Count / 2 * pitch, pitch));
  }
}

// Sixteen texels, from rows of `Side` each.
template <uint32_t Bytes, uint32_t Side>
TUFF_INLINE TexelWords loadWindowTexels(const std::byte* row, size_t pitch) {
  constexpr uint32_t kRows = kLanes / Side;
  if constexpr (Bytes == 8) {
    const WordPairs words = unzip(loadRowsOfWindow<8 * Side, kRows / 2>(row, pitch),
                                  loadRowsOfWindow<8 * Side, kRows / 2>(row + kRows / 2 * pitch, pitch));
    return {words.low, words.high};
  } else {
    using Texel = std::conditional_t<Bytes == 1, uint8_t, std::conditional_t<Bytes == 2, uint16_t, uint32_t>>;
    return {convert<U32>(as<Vector<Texel>>(loadRowsOfWindow<Bytes * Side, kRows>(row, pitch)))};
  }
}

// The numbers in the window of each footprint's four texels. `places` has a column below a row, in 16 bits each.
template <int32_t Side>
TUFF_INLINE std::array<I32, 4> cornersInWindow(I32 places) {
  const I32 first = dotShortPairs(as<U32>(places), U32(Side << 16 | 1));
  return {first, first + 1, first + Side, first + (Side + 1)};
}

template <uint32_t Bytes>
TUFF_INLINE std::array<TexelWords, 4> pickFromLargeWindow(const std::byte* window, size_t pitch, I32 places) {
  std::array<TexelWords, 4> parts;
#pragma unroll
  for (uint32_t part = 0; part < 4; ++part)
    parts[part] = loadWindowTexels<Bytes, kLargeWindow>(window + 2 * part * pitch, pitch);
  const std::array<I32, 4> corners = cornersInWindow<kLargeWindow>(places);
  std::array<TexelWords, 4> texels{};
#pragma unroll
  for (uint32_t word = 0; word < divideRoundingUp(Bytes, 4); ++word) {
#pragma unroll
    for (uint32_t corner = 0; corner < 4; ++corner) {
      // A right texel is in the row of its left one.
      const Mask isInUpperHalf = (corners[corner & 2] & 32) == 0;
      texels[corner][word] = isInUpperHalf ? lookup(parts[0][word], parts[1][word], corners[corner])
                                           : lookup(parts[2][word], parts[3][word], corners[corner]);
    }
  }
  return texels;
}

}  // namespace tuff::simd
