// Shuffles and sums of products, of words and of the bytes and the shorts within them.
#pragma once

#include <array>
#include <utility>

#include "base/simd.h"
#include "base/simd_memory.h"

namespace tuff::simd {

// Byte i of the result is byte Source(i) of the two vectors.
template <auto Source, size_t... Index>
TUFF_INLINE U32 shuffleBytes(U32 first, U32 second, std::index_sequence<Index...>) {
  using Bytes = Vector<uint8_t, sizeof first>;
  return as<U32>(__builtin_shufflevector(as<Bytes>(first), as<Bytes>(second), Source(Index)...));
}

// Each lane's lowest byte, four times.
TUFF_INLINE U32 spreadLowestByte(U32 words) {
  return shuffleBytes<[](size_t byte) { return byte / 4 * 4; }>(words, words, std::make_index_sequence<sizeof words>());
}

// Splits each lane into pieces of `Size` bytes, and takes the even or the odd ones from each vector in turn.
template <size_t Size, size_t Parity>
TUFF_INLINE U32 interleave(U32 first, U32 second) {
  constexpr auto kSource = [](size_t byte) { return byte / Size % 2 * (sizeof(U32) - Size) + byte + Parity * Size; };
  return shuffleBytes<kSource>(first, second, std::make_index_sequence<sizeof(U32)>());
}

// Transposes the 4x4 bytes that each lane has in the four vectors.
TUFF_INLINE std::array<U32, 4> transposeBytes(U32 a, U32 b, U32 c, U32 d) {
  const std::array<U32, 4> pairs = {interleave<1, 0>(a, b), interleave<1, 0>(c, d), interleave<1, 1>(a, b),
                                    interleave<1, 1>(c, d)};
  return {interleave<2, 0>(pairs[0], pairs[1]), interleave<2, 0>(pairs[2], pairs[3]),
          interleave<2, 1>(pairs[0], pairs[1]), interleave<2, 1>(pairs[2], pairs[3])};
}

template <int Count, size_t... Index>
TUFF_INLINE auto concatenate(Vector<uint32_t, Count> first, Vector<uint32_t, Count> second,
                             std::index_sequence<Index...>) {
  return __builtin_shufflevector(first, second, Index...);
}

template <int Count>
TUFF_INLINE Vector<uint32_t, 2 * Count> concatenate(Vector<uint32_t, Count> first, Vector<uint32_t, Count> second) {
  return concatenate<Count>(first, second, std::make_index_sequence<2 * Count>());
}

// Word index % 32 of two vectors, in each lane.
TUFF_INLINE U32 lookup(U32 first, U32 second, I32 index) {
#if defined(__AVX512F__)
  return as<U32>(_mm512_permutex2var_epi32(as<__m512i>(first), as<__m512i>(index), as<__m512i>(second)));
#elif defined(__aarch64__)
  const auto pick = [&](uint32x4_t at) {
    const uint8x16_t bytes = bytesOfWords(at);
    return vqtbx4q_u8(vqtbl4q_u8(as<uint8x16x4_t>(first), bytes), as<uint8x16x4_t>(second), bytes ^ 64);
  };
  return byRegister<U32, uint32x4_t>(pick, index & 31);
#else
  return as<U32>((index << 27) < 0 ? lookup(as<I32>(second), index) : lookup(as<I32>(first), index));
#endif
}

// Each short becomes the sum of two products, of unsigned bytes with signed ones. The sums must fit a signed short.
TUFF_INLINE U32 dotBytePairs(U32 unsignedBytes, U32 signedBytes) {
#if defined(__AVX512F__)
  return as<U32>(_mm512_maddubs_epi16(as<__m512i>(unsignedBytes), as<__m512i>(signedBytes)));
#elif defined(__AVX2__)
  U32 result;
  result.lo =
      as<Vector<uint32_t, 8> >(_mm256_maddubs_epi16(as<__m256i>(unsignedBytes.lo), as<__m256i>(signedBytes.lo)));
  result.hi =
      as<Vector<uint32_t, 8> >(_mm256_maddubs_epi16(as<__m256i>(unsignedBytes.hi), as<__m256i>(signedBytes.hi)));
  return result;
#elif defined(__aarch64__)
  using Shorts = Vector<int16_t, 2 * kLanes>;
  const auto first = as<Vector<uint16_t, 2 * kLanes> >(unsignedBytes);
  const auto second = as<Shorts>(signedBytes);
  return as<U32>(as<Shorts>(first & 0xff) * (second << 8 >> 8) + as<Shorts>(first >> 8) * (second >> 8));
#else
  const auto product = [&](uint32_t shift) {
    return as<U32>(as<I32>(unsignedBytes >> shift & 0xff) * (as<I32>(signedBytes << (24 - shift)) >> 24));
  };
  return ((product(0) + product(8)) & 0xffff) | (product(16) + product(24)) << 16;
#endif
}

// The sum of the products of each lane's two signed shorts.
TUFF_INLINE I32 dotShortPairs(U32 first, U32 second) {
#if defined(__AVX512F__)
  return as<I32>(_mm512_madd_epi16(as<__m512i>(first), as<__m512i>(second)));
#elif defined(__AVX2__)
  I32 result;
  result.lo = as<Vector<int32_t, 8> >(_mm256_madd_epi16(as<__m256i>(first.lo), as<__m256i>(second.lo)));
  result.hi = as<Vector<int32_t, 8> >(_mm256_madd_epi16(as<__m256i>(first.hi), as<__m256i>(second.hi)));
  return result;
#elif defined(__aarch64__)
  const auto sum = [](int16x8_t a, int16x8_t b) {
    return vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
  };
  return byRegister<I32, int16x8_t>(sum, first, second);
#else
  return (as<I32>(first << 16) >> 16) * (as<I32>(second << 16) >> 16) +
         (as<I32>(first) >> 16) * (as<I32>(second) >> 16);
#endif
}

}  // namespace tuff::simd
