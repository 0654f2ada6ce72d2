#pragma once

#include "base/simd.h"

namespace tuff::simd {

// Gives each lane the value in the lane that the lowest three bits of its index name.
TUFF_INLINE Vector<int32_t, 8> permute(Vector<int32_t, 8> values, Vector<int32_t, 8> indices) {
#if defined(__AVX2__)
  return as<Vector<int32_t, 8>>(_mm256_permutevar8x32_epi32(as<__m256i>(values), as<__m256i>(indices)));
#elif defined(__aarch64__)
  const auto pick = [&](uint32x4_t at) { return vqtbl2q_u8(as<uint8x16x2_t>(values), bytesOfWords(at)); };
  return byRegister<Vector<int32_t, 8>, uint32x4_t>(pick, indices & 7);
#else
  Vector<int32_t, 8> result = 0;
  for (int lane = 0; lane < 8; ++lane) result[lane] = values[indices[lane] & 7];
  return result;
#endif
}

}  // namespace tuff::simd
