#include "shader_jit/math/small_floats.h"

#include "shader_jit/math/round_to_zero.h"

namespace tuff::math {
namespace {

using ir::Encoding;
using ir::Op;
using ir::Type;

constexpr uint32_t kSingleMantissa = mantissaBits(Type::F32);
constexpr uint32_t kSingleBias = exponentBias(Type::F32);
constexpr uint32_t kFloat8Nan = 0x7f;

// The codes have no sign.
struct Float8 {
  uint32_t mantissaBits;
  uint32_t bias;
  uint32_t largest;  // The next code is what overflow gives: an infinity, or NaN where there is none.
};

constexpr Float8 kE4M3{.mantissaBits = 3, .bias = 7, .largest = 0x7e};
constexpr Float8 kE5M2{.mantissaBits = 2, .bias = 15, .largest = 0x7b};

Value singleOfHalfBits(Value bits) { return toFloat(Type::F32, bitcast(Type::F16, bits)); }

// With one more bit of exponent it is a half, which is too small by the difference of the biases.
Value decodeE4M3(Value x) {
  const Value code = resizeUnsigned(Type::I16, x);
  const Value magnitude = code & kFloat8Nan;
  const Value half = select(equal(magnitude, kFloat8Nan), 0x7e00, magnitude << 7) | (code & 0x80) << 8;
  return singleOfHalfBits(half) * (1U << (exponentBias(Type::F16) - kE4M3.bias));
}

Value dropLowBits(Value bits, uint32_t count, bool towardZero) {
  if (towardZero) return bits >> count;
  return (bits + ((1U << (count - 1)) - 1) + (bits >> count & 1)) >> count;
}

// An inexact result is odd, so that rounding it again gives what rounding `x` would.
Value singleRoundedToOdd(Value x) {
  if (x.type() != Type::F64) return toFloat(Type::F32, x);
  const Value single = narrowTowardZero(Type::F32, x);
  return select(equal(toFloat(Type::F64, single), x), single, bitcast(Type::F32, bitsOf(single) | 1));
}

Value encodeFloat8(const Float8& format, Value x, Narrowing narrowing) {
  const Value magnitude = abs(x);
  const Value steps = magnitude * (1U << (format.bias - 1 + format.mantissaBits));
  const Value denormal =
      convert(Op::FloatToSigned, Type::I32, narrowing.towardZero ? steps : unary(Op::RoundToEven, steps));
  const Value rebiased = bitsOf(magnitude) - ((kSingleBias - format.bias) << kSingleMantissa);
  const Value normal = dropLowBits(rebiased, kSingleMantissa - format.mantissaBits, narrowing.towardZero);
  const Value rounded = select(steps < (1U << format.mantissaBits), denormal, normal);
  const Value overflows = narrowing.towardZero ? isInfinite(x) : rounded > format.largest;
  const Value code = select(overflows, format.largest + (narrowing.saturates ? 0 : 1), min(rounded, format.largest));
  return resizeUnsigned(Type::I8, select(isNan(x), kFloat8Nan, code) | (bitsOf(x) >> 24 & 0x80));
}

}  // namespace

Value decode(Encoding encoding, Value x) {
  const RoundToNearest nearest(x.builder());
  const Exact exact(x);
  switch (encoding) {
    case Encoding::Native: return x;
    case Encoding::BFloat16: return bitcast(Type::F32, resizeUnsigned(Type::I32, x) << 16);
    case Encoding::Float8E4M3: return decodeE4M3(x);
    case Encoding::Float8E5M2: return singleOfHalfBits(resizeUnsigned(Type::I16, x) << 8);
    case Encoding::Signed: return convert(Op::SignedToFloat, Type::F32, resizeSigned(Type::I32, x));
    case Encoding::Unsigned: break;
  }
  return convert(Op::UnsignedToFloat, Type::F32, resizeUnsigned(Type::I32, x));
}

Value encode(Encoding encoding, Value x, Narrowing narrowing) {
  const RoundToNearest nearest(x.builder());
  const Exact exact(x);
  if (encoding != Encoding::BFloat16)
    return encodeFloat8(encoding == Encoding::Float8E4M3 ? kE4M3 : kE5M2, singleRoundedToOdd(x), narrowing);
  const Value single = toFloat(Type::F32, x);
  const Value quietNan = bitsOf(single) >> 16 | 0x40;
  return resizeUnsigned(Type::I16,
                        select(isNan(single), quietNan, dropLowBits(bitsOf(single), 16, narrowing.towardZero)));
}

}  // namespace tuff::math
