// The arithmetic between a channel's bits and its value, for *.simd.cpp files.
#pragma once

#include "base/simd.h"
#include "base/simd_memory.h"

namespace tuff::simd {

constexpr uint32_t lowBits(uint32_t bits) { return bits >= 32 ? ~0U : (1U << bits) - 1; }

TUFF_INLINE F32 toFloat(I32 value) { return convert<F32>(value); }

TUFF_INLINE F32 saturate(F32 value) { return clamp(value, F32(0), F32(1)); }

// value / largest, correctly rounded. Two products are quicker than a division, and as exact up to 16 bits.
TUFF_INLINE F32 normalize(F32 value, uint32_t largest) {
  if (kThisCpu == Cpu::Baseline || largest > 0xffff) return value / static_cast<float>(largest);
  const double inverse = 1.0 / largest;
  const auto leading = static_cast<float>(inverse);
  return fma(value, F32(leading), value * static_cast<float>(inverse - leading));
}

TUFF_INLINE F32 fromUnorm(U32 value, uint32_t bits) { return normalize(toFloat(as<I32>(value)), lowBits(bits)); }

TUFF_INLINE F32 fromSnorm(I32 value, uint32_t bits) {
  return max(normalize(toFloat(value), lowBits(bits - 1)), F32(-1));
}

// NaN gives zero, here and in toSnorm().
TUFF_INLINE U32 toUnorm(F32 value, uint32_t bits) {
  return as<U32>(roundToInt(saturate(value) * static_cast<float>(lowBits(bits))));
}

TUFF_INLINE F32 zeroNan(F32 value) { return abs(value) >= 0 ? value : F32(0); }

TUFF_INLINE I32 toSnorm(F32 value, uint32_t bits) {
  return roundToInt(clamp(zeroNan(value), F32(-1), F32(1)) * static_cast<float>(lowBits(bits - 1)));
}

// The linear value of an 8-bit sRGB code, to within three parts in a million; 0 and 255 are exact.
//
// A table would need a gather. These are minimax quartics, one for each octave of code + 5, which is 16 just where
// the curve's straight part ends.
TUFF_INLINE F32 fromSrgb(U32 code) {
  constexpr Vector<float, 8> kCoefficients[] = {
      {0, 0, 0, -1.95003416e-10F, -8.17413845e-11F, -3.08918238e-11F, -1.09636857e-11F, 0},
      {0, 0, 0, 5.54295809e-08F, 4.3360977e-08F, 3.15765512e-08F, 2.19812151e-08F, 0},
      {0, 0, 0, 7.29435806e-06F, 7.7947343e-06F, 8.85002282e-06F, 1.06301168e-05F, 2.31434005e-05F},
      {0, 0.000303526991F, 0.000303526991F, 0.000141381039F, 0.00013183686F, 8.85987829e-05F, -6.21494983e-05F,
       -0.00288212975F},
      {0, 0, 0, 0.000837806961F, 0.000908116577F, 0.00159001944F, 0.00649648253F, 0.230043486F},
  };
  const F32 x = toFloat(as<I32>(code));
  const I32 octave = as<I32>(x + 5) >> 23;
  F32 sum = lookup(kCoefficients[0], octave);
  for (int term = 1; term < 5; ++term) sum = fma(sum, x, lookup(kCoefficients[term], octave));
  return sum;
}

// The 8-bit sRGB code of a linear value. The curve is a polynomial in the fourth root, good to 1/500 of a code.
TUFF_INLINE U32 toSrgb(F32 linear) {
  constexpr float kCoefficients[] = {0.28097105F, -0.56738776F, 1.24977994F, 0.163495496F, -0.0614833347F};
  const F32 x = saturate(linear);
  const F32 root = sqrt(sqrt(x));
  F32 curve = -0.0653806403F;
  for (const float coefficient : kCoefficients) curve = fma(curve, root, F32(coefficient));
  return as<U32>(roundToInt((x <= 0.0031308F ? x * 12.92F : curve) * 255));
}

// Half floats and the unsigned 10- and 11-bit floats all have five bits of exponent.
inline constexpr uint32_t kSmallExponentBits = 5;
inline constexpr uint32_t kExponentRebias = (127 - 15) << 23;

// Reads the low 16 bits.
TUFF_INLINE F32 fromHalf(U32 half) {
  if constexpr (kThisCpu != Cpu::Baseline) return convert<F32>(as<Vector<_Float16>>(convert<Vector<uint16_t>>(half)));
  const U32 magnitude = (half & 0x7fff) << 13;
  // No step is a denormal float, since a shader that flushes them may be the caller.
  const U32 denormal = as<U32>(toFloat(as<I32>(half & 0x3ff)) * 0x1p-24F);
  const U32 finite = (half & 0x7c00) == 0 ? denormal : magnitude + kExponentRebias;
  return as<F32>(((half & 0x7c00) == 0x7c00 ? magnitude | 0x7f800000 : finite) | (half & 0x8000) << 16);
}

// Rounds a magnitude to the nearest small float, or to infinity past the largest.
TUFF_INLINE U32 toSmallFloat(U32 magnitude, uint32_t mantissaBits) {
  const uint32_t dropped = 23 - mantissaBits;
  const uint32_t infinity = lowBits(kSmallExponentBits) << mantissaBits;
  const U32 normal = (magnitude - kExponentRebias + lowBits(dropped - 1) + (magnitude >> dropped & 1)) >> dropped;
  // The last bit of this float is worth one denormal step, so the addition does the rounding.
  const U32 aligner = kExponentRebias + ((dropped + 1) << 23);
  const U32 denormal = as<U32>(as<F32>(magnitude) + as<F32>(aligner)) - aligner;
  const U32 number = magnitude < kExponentRebias + (1 << 23) ? denormal : min(normal, U32(infinity));
  return magnitude > 0x7f800000 ? U32(infinity | 1 << (mantissaBits - 1)) : number;
}

TUFF_INLINE U32 toHalf(F32 value) {
  if constexpr (kThisCpu != Cpu::Baseline) return convert<U32>(as<Vector<uint16_t>>(convert<Vector<_Float16>>(value)));
  return toSmallFloat(as<U32>(abs(value)), 10) | (as<U32>(value) >> 16 & 0x8000);
}

TUFF_INLINE F32 fromUfloat(U32 value, uint32_t bits) { return fromHalf(value << (15 - bits)); }

// What is negative gives zero, and what is finite stays so.
TUFF_INLINE U32 toUfloat(F32 value, uint32_t bits) {
  const uint32_t mantissaBits = bits - kSmallExponentBits;
  const U32 magnitude = as<U32>(abs(value));
  const U32 rounded = toSmallFloat(magnitude, mantissaBits);
  const U32 largest = (lowBits(kSmallExponentBits) << mantissaBits) - 1;
  return value < 0 ? U32(0) : magnitude < 0x7f800000 ? min(rounded, largest) : rounded;
}

// The value of one step of the mantissas of an E5B9G9R9 texel.
TUFF_INLINE F32 sharedExponentStep(U32 exponent) { return as<F32>((exponent + (127 - 15 - 9)) << 23); }

TUFF_INLINE U32 toSharedExponent(F32 red, F32 green, F32 blue) {
  const auto limit = [](F32 value) { return clamp(value, F32(0), F32(65408)); };
  const auto mantissa = [](F32 value, U32 exponent) {
    return as<U32>(convert<I32>(value / sharedExponentStep(exponent) + 0.5F));
  };
  const F32 largest = max(max(limit(red), limit(green)), limit(blue));
  U32 exponent = as<U32>(max((as<I32>(largest) >> 23) - (127 - 16), I32(0)));
  exponent += mantissa(largest, exponent) >> 9;
  return mantissa(limit(red), exponent) | mantissa(limit(green), exponent) << 9 |
         mantissa(limit(blue), exponent) << 18 | exponent << 27;
}

}  // namespace tuff::simd
