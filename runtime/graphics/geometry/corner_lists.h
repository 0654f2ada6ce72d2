// Writes the corners of sixteen primitives in the order of a PrimitiveList. For *.simd.cpp files.
#pragma once

#include <array>

#include "base/simd_memory.h"

namespace tuff {

TUFF_INLINE void storeCorners(uint32_t* list, const std::array<simd::U32, 1>& corners) { simd::store(list, corners); }

TUFF_INLINE void storeCorners(uint32_t* list, const std::array<simd::U32, 2>& corners) {
  simd::store(list, simd::zip(corners[0], corners[1]));
}

TUFF_INLINE void storeCorners(uint32_t* list, const std::array<simd::U32, 3>& corners) {
  using simd::U32;
  const auto [a, b, c] = corners;
  // The first two corners go to their places, and the third then fills the gaps.
  const U32 low = __builtin_shufflevector(a, b, 0, 16, -1, 1, 17, -1, 2, 18, -1, 3, 19, -1, 4, 20, -1, 5);
  const U32 middle = __builtin_shufflevector(a, b, 21, -1, 6, 22, -1, 7, 23, -1, 8, 24, -1, 9, 25, -1, 10, 26);
  const U32 high = __builtin_shufflevector(a, b, -1, 11, 27, -1, 12, 28, -1, 13, 29, -1, 14, 30, -1, 15, 31, -1);
  simd::store(list, __builtin_shufflevector(low, c, 0, 1, 16, 3, 4, 17, 6, 7, 18, 9, 10, 19, 12, 13, 20, 15));
  simd::store(list + kLanes,
              __builtin_shufflevector(middle, c, 0, 21, 2, 3, 22, 5, 6, 23, 8, 9, 24, 11, 12, 25, 14, 15));
  simd::store(list + 2 * kLanes,
              __builtin_shufflevector(high, c, 26, 1, 2, 27, 4, 5, 28, 7, 8, 29, 10, 11, 30, 13, 14, 31));
}

}  // namespace tuff
