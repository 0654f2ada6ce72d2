// Up to sixteen consecutive texels of a row, for *.simd.cpp files. Nothing past them is touched.
#pragma once

#include <algorithm>
#include <bit>

#include "runtime/image/texel_codec.h"

namespace tuff::simd {

TUFF_INLINE bool isWholeRun(uint32_t bytes, uint32_t count) { return count >= kLanes && std::has_single_bit(bytes); }

TUFF_INLINE LaneBits firstLanes(uint32_t count) { return lowBits(std::min(count, kLanes)); }

TUFF_INLINE TexelWords loadUpTo(uint32_t bytes, const std::byte* run, uint32_t count) {
  if (isWholeRun(bytes, count)) return loadRun(bytes, run);
  return gatherWords(bytes, run, kLaneIndex * I32(bytes), maskOf(firstLanes(count)));
}

TUFF_INLINE void storeUpTo(uint32_t bytes, std::byte* run, uint32_t count, const TexelWords& words) {
  if (isWholeRun(bytes, count)) return storeRun(bytes, run, words);
  scatterWords(bytes, run, kLaneIndex * I32(bytes), firstLanes(count), words);
}

// Averages the 64 bytes of several runs, byte by byte, and rounds halves up.
class ByteAverage {
 public:
  TUFF_INLINE void add(U32 bytes) {
    even_ += bytes & kEvenBytes;
    odd_ += bytes >> 8 & kEvenBytes;
  }

  // `count` is a power of two.
  TUFF_INLINE U32 over(uint32_t count) const {
    const uint32_t half = count / 2 * 0x00010001;
    const uint32_t shift = std::countr_zero(count);
    return ((even_ + half) >> shift & kEvenBytes) | ((odd_ + half) >> shift & kEvenBytes) << 8;
  }

 private:
  static constexpr uint32_t kEvenBytes = 0x00ff00ff;

  U32 even_ = 0;
  U32 odd_ = 0;
};

}  // namespace tuff::simd
