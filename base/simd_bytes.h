// Packs lanes into bytes.
#pragma once

#include <array>

#include "base/simd.h"

namespace tuff::simd {

// Each lane's word gets its four values, limited to 0 to 255, from the lowest byte up.
TUFF_INLINE U32 packBytes(const std::array<I32, 4>& values) {
#if defined(__AVX2__)
  // Packing leaves each 16 bytes as the first values of four lanes, then their second values, and so on.
  const __m128i transposed = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
#endif
#if defined(__AVX512F__)
  const auto [a, b, c, d] = as<std::array<Vector<long long, 8>, 4>>(values);
  const __m512i bytes = _mm512_packus_epi16(_mm512_packs_epi32(a, b), _mm512_packs_epi32(c, d));
  return as<U32>(_mm512_shuffle_epi8(bytes, _mm512_broadcast_i32x4(transposed)));
#elif defined(__AVX2__)
  const auto halves = as<std::array<Vector<long long, 4>, 8>>(values);
  const auto pack = [&](uint32_t half) {
    const __m256i bytes = _mm256_packus_epi16(_mm256_packs_epi32(halves[half], halves[2 + half]),
                                              _mm256_packs_epi32(halves[4 + half], halves[6 + half]));
    return as<Vector<uint32_t, 8>>(_mm256_shuffle_epi8(bytes, _mm256_broadcastsi128_si256(transposed)));
  };
  U32 words;
  words.lo = pack(0);
  words.hi = pack(1);
  return words;
#elif defined(__aarch64__)
  const auto pack = [](int32x4_t a, int32x4_t b, int32x4_t c, int32x4_t d) {
    const uint8x16_t transposed = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
    const uint8x8_t low = vqmovun_s16(vqmovn_high_s32(vqmovn_s32(a), b));
    return vqtbl1q_u8(vqmovun_high_s16(low, vqmovn_high_s32(vqmovn_s32(c), d)), transposed);
  };
  return byRegister<U32, int32x4_t>(pack, values[0], values[1], values[2], values[3]);
#else
  U32 words = 0;
  for (uint32_t i = 0; i < 4; ++i) words |= as<U32>(clamp(values[i], I32(0), I32(0xff))) << 8 * i;
  return words;
#endif
}

}  // namespace tuff::simd
