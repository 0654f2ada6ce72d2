// Moves between memory and lanes that are narrower or wider than a word, or partly masked.
#pragma once

#include <array>

#include "base/simd.h"

namespace tuff::simd {

// Two words for each lane.
struct WordPairs {
  U32 low;
  U32 high;
};

// Sorts 32 consecutive words into the even and the odd ones.
TUFF_INLINE WordPairs unzip(U32 first, U32 second) {
  return {__builtin_shufflevector(first, second, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30),
          __builtin_shufflevector(first, second, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31)};
}

// The opposite of unzip().
TUFF_INLINE std::array<U32, 2> zip(U32 even, U32 odd) {
  return {__builtin_shufflevector(even, odd, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
          __builtin_shufflevector(even, odd, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31)};
}

// Writes the low sizeof(T) bytes of each of `lanes` at its byte offset from `base`, from the lowest lane up.
template <class T>
TUFF_INLINE void scatter(void* base, I32 offsets, U32 values, LaneBits lanes) {
  const auto at = as<std::array<int32_t, kLanes>>(offsets);
  const auto words = as<std::array<uint32_t, kLanes>>(values);
  forEachLane(lanes,
              [&](uint32_t lane) { store(static_cast<std::byte*>(base) + at[lane], static_cast<T>(words[lane])); });
}

// table[index % 8] in each lane, from registers.
TUFF_INLINE F32 lookup(Vector<float, 8> table, I32 index) {
  F32 result;
#if defined(__AVX512F__)
  result.lo = table;
  result.hi = table;
  result = _mm512_permutexvar_ps(as<__m512i>(index), result);
#elif defined(__AVX2__)
  result.lo = _mm256_permutevar8x32_ps(table, as<__m256i>(index.lo));
  result.hi = _mm256_permutevar8x32_ps(table, as<__m256i>(index.hi));
#else
  for (uint32_t lane = 0; lane < kLanes; ++lane) result[lane] = table[index[lane] & 7];
#endif
  return result;
}

}  // namespace tuff::simd
