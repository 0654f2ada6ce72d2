// Functions of floats of any width that are exact, or are rounded once.
#pragma once

#include <initializer_list>

#include "shader_jit/ir/value.h"

namespace tuff::math {

using ir::Value;
using ir::Values;

// For as long as it lives, float arithmetic is not fused with its neighbours.
class Exact {
 public:
  explicit Exact(Value any) : builder_(any.builder()), wasExact_(builder_.setExact(true)) {}
  Exact(const Exact&) = delete;
  Exact& operator=(const Exact&) = delete;
  ~Exact() { builder_.setExact(wasExact_); }

 private:
  ir::Builder& builder_;
  bool wasExact_;
};

constexpr uint32_t mantissaBits(ir::Type type) { return type == ir::Type::F16 ? 10 : type == ir::Type::F32 ? 23 : 52; }
constexpr uint32_t exponentBias(ir::Type type) { return (1u << (bitWidth(type) - mantissaBits(type) - 2)) - 1; }

// A float's bits, as the integer of its width.
Value bitsOf(Value x);
Value toFloat(ir::Type type, Value x);

// With the constant term first.
Value polynomial(Value x, std::initializer_list<double> coefficients);

Value abs(Value x);
Value sqrt(Value x);
Value inverseSqrt(Value x);
Value isNan(Value x);
Value isInfinite(Value x);
Value sign(Value x);

// `magnitude`, whose sign bit must be clear, with the sign of `x`.
Value withSignOf(Value magnitude, Value x);

Value fract(Value x);
Value modulo(Value x, Value y);     // With the sign of `y`.
Value remainder(Value x, Value y);  // With the sign of `x`.

// A NaN loses to a constant, as it does on a GPU, which is what programs such as max(0, x) count on.
Value quickMin(Value x, Value y);
Value quickMax(Value x, Value y);

// A NaN loses to any number.
Value numericMin(Value x, Value y);
Value numericMax(Value x, Value y);

Value mix(Value x, Value y, Value a);
Value step(Value edge, Value x);
Value smoothStep(Value low, Value high, Value x);

struct Parts {
  Value first;
  Value second;
};

Parts modf(Value x);   // The fraction and the whole number.
Parts frexp(Value x);  // The significand, and the exponent as an I32.
Value ldexp(Value x, Value exponent);

// The nearest F32 that is a normal half, an infinity or a zero.
Value quantizeToHalf(Value x);

}  // namespace tuff::math
