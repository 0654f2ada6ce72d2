// The 16-lane types of *.simd.cpp files. Every operation gives the same bits on AVX2, on AVX-512 and on NEON.
#pragma once

#ifdef __aarch64__
#include <arm_neon.h>
#else
#include <immintrin.h>
#endif

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "base/cpu.h"
#include "base/lanes.h"

#define TUFF_INLINE [[gnu::always_inline]] inline

namespace tuff::simd {

template <class T, int Count = kLanes>
using Vector = T __attribute__((ext_vector_type(Count)));

using F32 = Vector<float>;
using I32 = Vector<int32_t>;
using U32 = Vector<uint32_t>;

// What a comparison gives: all ones in the lanes where it holds. `mask ? a : b` selects by lane.
using Mask = I32;

constexpr I32 kLaneIndex = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

// The same bits as another type.
template <class To, class From>
TUFF_INLINE To as(From value) {
  return __builtin_bit_cast(To, value);
}

// The same numbers as another type. Floats are truncated, and must be in range.
template <class To, class From>
TUFF_INLINE To convert(From value) {
  return __builtin_convertvector(value, To);
}

template <class V>
TUFF_INLINE V load(const void* address) {
  V value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

template <class V>
TUFF_INLINE void store(void* address, V value) {
  std::memcpy(address, &value, sizeof value);
}

#if defined(__aarch64__)
// A vector as the registers that hold it.
template <class Register, class V>
TUFF_INLINE auto registersOf(V vector) {
  return as<std::array<Register, sizeof(V) / sizeof(Register)>>(vector);
}

// Applies `function` to the first register of each vector, then to the second, and so on.
template <class Result, class Register, class Function, class... Vectors>
TUFF_INLINE Result byRegister(const Function& function, Vectors... vectors) {
  std::array<Register, sizeof(Result) / sizeof(Register)> results;
#pragma unroll
  for (size_t i = 0; i < results.size(); ++i) results[i] = as<Register>(function(registersOf<Register>(vectors)[i]...));
  return as<Result>(results);
}

// What a table look-up needs to fetch the word at each index, which must be below 64.
TUFF_INLINE uint8x16_t bytesOfWords(uint32x4_t indices) {
  return as<uint8x16_t>(vmlaq_n_u32(vdupq_n_u32(0x03020100), indices, 0x04040404));
}
#endif

TUFF_INLINE LaneBits bitsOf(Mask mask) { return as<LaneBits>(convert<Vector<bool>>(mask < 0)); }

TUFF_INLINE Mask maskOf(LaneBits bits) {
#if defined(__AVX512F__)
  return as<Mask>(_mm512_movm_epi32(bits));
#else
  return (I32(bits) & (I32(1) << kLaneIndex)) != 0;
#endif
}

#if defined(__aarch64__)
TUFF_INLINE bool any(Mask mask) { return vminvq_s32((mask.lo | mask.hi).lo | (mask.lo | mask.hi).hi) < 0; }
TUFF_INLINE bool all(Mask mask) { return vmaxvq_s32((mask.lo & mask.hi).lo & (mask.lo & mask.hi).hi) < 0; }
#else
TUFF_INLINE bool any(Mask mask) { return bitsOf(mask) != 0; }
TUFF_INLINE bool all(Mask mask) { return bitsOf(mask) == kAllLanes; }
#endif

// `holds ? a : b`, where `holds` compares the two.
template <class Comparison, class T, int N>
TUFF_INLINE Vector<T, N> chooseCompared(Comparison holds, Vector<T, N> a, Vector<T, N> b) {
#if defined(__aarch64__)
  // LLVM would make this fminnm or fmaxnm, which give NaN for a signalling NaN. So it is not shown the comparison.
  if constexpr (std::is_floating_point_v<T> && sizeof a >= sizeof(uint32x4_t)) {
    const auto choose = [](uint32x4_t mask, uint32x4_t first, uint32x4_t second) {
      asm("" : "+w"(mask));
      return vbslq_u32(mask, first, second);
    };
    return byRegister<Vector<T, N>, uint32x4_t>(choose, holds, a, b);
  }
#endif
  return holds ? a : b;
}

// Where `a` is NaN, min and max give `b`, and clamp gives `low`.
template <class T, int N>
TUFF_INLINE Vector<T, N> min(Vector<T, N> a, Vector<T, N> b) {
  return chooseCompared(a < b, a, b);
}

template <class T, int N>
TUFF_INLINE Vector<T, N> max(Vector<T, N> a, Vector<T, N> b) {
  return chooseCompared(a > b, a, b);
}

template <class T, int N>
TUFF_INLINE Vector<T, N> clamp(Vector<T, N> a, Vector<T, N> low, Vector<T, N> high) {
  const Vector<T, N> raised = max(a, low);
  return raised < high ? raised : high;
}

TUFF_INLINE F32 abs(F32 a) { return __builtin_elementwise_abs(a); }
TUFF_INLINE F32 floor(F32 a) { return __builtin_elementwise_floor(a); }
TUFF_INLINE F32 ceil(F32 a) { return __builtin_elementwise_ceil(a); }
TUFF_INLINE F32 sqrt(F32 a) { return __builtin_elementwise_sqrt(a); }

// a * b + c, rounded once; but twice on a baseline CPU, which has no such instruction.
TUFF_INLINE F32 fma(F32 a, F32 b, F32 c) {
  if constexpr (kThisCpu == Cpu::Baseline) return a * b + c;
  return __builtin_elementwise_fma(a, b, c);
}

// The nearest integer, and the even one on a tie. NaN and what is out of range give INT32_MIN.
TUFF_INLINE I32 roundToInt(F32 a) {
#if defined(__AVX512F__)
  return as<I32>(_mm512_cvtps_epi32(a));
#elif defined(__AVX2__)
  I32 result;
  result.lo = as<Vector<int32_t, 8>>(_mm256_cvtps_epi32(a.lo));
  result.hi = as<Vector<int32_t, 8>>(_mm256_cvtps_epi32(a.hi));
  return result;
#elif defined(__aarch64__)
  const I32 saturated = byRegister<I32, float32x4_t>([](float32x4_t part) { return vcvtnq_s32_f32(part); }, a);
  return a < 0x1p31F ? saturated : I32(INT32_MIN);
#else
  I32 result;
  result.lo.lo = as<Vector<int32_t, 4>>(_mm_cvtps_epi32(a.lo.lo));
  result.lo.hi = as<Vector<int32_t, 4>>(_mm_cvtps_epi32(a.lo.hi));
  result.hi.lo = as<Vector<int32_t, 4>>(_mm_cvtps_epi32(a.hi.lo));
  result.hi.hi = as<Vector<int32_t, 4>>(_mm_cvtps_epi32(a.hi.hi));
  return result;
#endif
}

// The 32 bits at each byte offset from `base`. A lane outside `mask` touches no memory and gives zero.
TUFF_INLINE U32 gather(const void* base, I32 offsets, Mask mask) {
#if defined(__AVX512F__)
  return as<U32>(_mm512_mask_i32gather_epi32(__m512i{}, bitsOf(mask), as<__m512i>(offsets), base, 1));
#elif defined(__AVX2__)
  const auto half = [base](Vector<int32_t, 8> at, Vector<int32_t, 8> on) {
    return as<Vector<uint32_t, 8>>(
        _mm256_mask_i32gather_epi32(__m256i{}, static_cast<const int*>(base), as<__m256i>(at), as<__m256i>(on), 1));
  };
  U32 result;
  result.lo = half(offsets.lo, mask.lo);
  result.hi = half(offsets.hi, mask.hi);
  return result;
#elif defined(__aarch64__)
  // NEON has no gather. The lanes that are off read a zero, so that no lane needs a branch.
  static constexpr uint32_t kZero = 0;
  U32 result;
#pragma unroll
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    const void* address = static_cast<const std::byte*>(base) + offsets[lane];
    result[lane] = load<uint32_t>(mask[lane] < 0 ? address : &kZero);
  }
  return result;
#else
  U32 result = 0;
  forEachLane(bitsOf(mask), [&](uint32_t lane) {
    result[lane] = load<uint32_t>(static_cast<const std::byte*>(base) + offsets[lane]);
  });
  return result;
#endif
}

}  // namespace tuff::simd
