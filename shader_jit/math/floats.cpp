#include "shader_jit/math/floats.h"

#include <cmath>
#include <iterator>

#include "shader_jit/ir/fold.h"

namespace tuff::math {
namespace {

using ir::Op;
using ir::Type;

uint64_t signBit(Type type) { return uint64_t{1} << (bitWidth(type) - 1); }
Value signedClamp(Value x, int64_t limit) { return binary(Op::SMin, binary(Op::SMax, x, -limit), limit); }

// The exponent is an I32 within the range of normal numbers.
Value powerOfTwo(Type type, Value exponent) {
  const Value field = resizeUnsigned(ir::integerType(bitWidth(type)), exponent + exponentBias(type));
  return bitcast(type, field << mantissaBits(type));
}

}  // namespace

Value bitsOf(Value x) { return bitcast(ir::integerType(bitWidth(x.type())), x); }
Value toFloat(Type type, Value x) { return convert(Op::FloatToFloat, type, x); }

Value polynomial(Value x, std::initializer_list<double> coefficients) {
  auto coefficient = std::rbegin(coefficients);
  Value sum = constantLike(x, *coefficient);
  while (++coefficient != std::rend(coefficients)) sum = fma(sum, x, *coefficient);
  return sum;
}

Value abs(Value x) { return unary(Op::FAbs, x); }
Value sqrt(Value x) { return unary(Op::Sqrt, x); }
Value inverseSqrt(Value x) { return 1 / sqrt(x); }
Value isNan(Value x) { return binary(Op::FUnordered, x, x); }
Value isInfinite(Value x) { return equal(abs(x), HUGE_VAL); }
Value sign(Value x) { return select(x > 0, 1, select(x < 0, -1, constantLike(x, 0))); }

Value withSignOf(Value magnitude, Value x) {
  return bitcast(x.type(), bitsOf(magnitude) | (bitsOf(x) & signBit(x.type())));
}

// Exact, because an `x` that was fused into the difference would no longer be the one that was rounded.
Value fract(Value x) {
  const Exact exact(x);
  return x - unary(Op::Floor, x);
}

Value modulo(Value x, Value y) {
  const Exact exact(x);
  return x - y * unary(Op::Floor, x / y);
}

Value remainder(Value x, Value y) {
  const Exact exact(x);
  return x - y * unary(Op::RoundToZero, x / y);
}

Value quickMin(Value x, Value y) { return x->isConstant() ? min(y, x) : min(x, y); }
Value quickMax(Value x, Value y) { return x->isConstant() ? max(y, x) : max(x, y); }
Value numericMin(Value x, Value y) { return select(isNan(y), x, min(x, y)); }
Value numericMax(Value x, Value y) { return select(isNan(y), x, max(x, y)); }

Value mix(Value x, Value y, Value a) { return x * (1 - a) + y * a; }
Value step(Value edge, Value x) { return select(x < edge, 0, constantLike(x, 1)); }

// The edges are usually uniform, and then so is the one division.
Value smoothStep(Value low, Value high, Value x) {
  const Value t = clamp((x - low) * (1 / (high - low)), 0, 1);
  return t * t * fma(t, -2, 3);
}

Parts modf(Value x) {
  const Exact exact(x);
  const Value whole = unary(Op::RoundToZero, x);
  return {withSignOf(select(isInfinite(x), 0, abs(x - whole)), x), whole};
}

Parts frexp(Value x) {
  const Type type = x.type();
  const uint32_t shift = mantissaBits(type);
  const uint64_t field = uint64_t{2 * exponentBias(type) + 1} << shift;
  const uint32_t half = exponentBias(type) - 1;

  const Value isDenormal = abs(x) < smallestNormal(type);
  const Value bits = bitsOf(select(isDenormal, x * std::ldexp(1.0, static_cast<int>(shift)), x));
  const Value exponent =
      resizeUnsigned(Type::I32, (bits & field) >> shift) - select(isDenormal, x.builder().u32(half + shift), half);
  const Value significand = bitcast(type, (bits & ~field) | uint64_t{half} << shift);
  const Value isOrdinary = (abs(x) > 0) & (abs(x) < HUGE_VAL);
  return {select(isOrdinary, significand, x), select(isOrdinary, exponent, 0)};
}

// Three normal factors span the way from the smallest denormal to infinity.
Value ldexp(Value x, Value exponent) {
  const Exact exact(x);
  const int64_t largest = exponentBias(x.type()) - 1;
  if (bitWidth(exponent.type()) < 32) exponent = resizeSigned(Type::I32, exponent);
  const Value whole = resizeSigned(Type::I32, signedClamp(exponent, 3 * largest));
  const Value last = signedClamp(whole, largest);
  const Value middle = signedClamp(whole - last, largest);
  return x * powerOfTwo(x.type(), whole - last - middle) * powerOfTwo(x.type(), middle) * powerOfTwo(x.type(), last);
}

Value quantizeToHalf(Value x) {
  const Value rounded = toFloat(Type::F32, toFloat(Type::F16, x));
  return select(abs(rounded) < smallestNormal(Type::F16), withSignOf(constantLike(x, 0), x), rounded);
}

}  // namespace tuff::math
