// The coefficients that are not plain fractions are minimax fits, found by Remez's algorithm and rounded to floats.
#include "shader_jit/math/exponential.h"

#include <bit>
#include <cmath>
#include <limits>
#include <numbers>

namespace tuff::math {
namespace {

using ir::Op;
using ir::Type;
using Limits = std::numeric_limits<float>;

constexpr uint32_t kShift = mantissaBits(Type::F32);
constexpr uint32_t kBias = exponentBias(Type::F32);

// Up to here, repeated squaring is both quicker and more accurate than a logarithm.
constexpr float kMaxWholePower = 256;

Value wholePower(Value x, uint32_t power) {
  if (power == 1) return x;
  const Value root = wholePower(x, power / 2);
  return power % 2 == 0 ? root * root : root * root * x;
}

}  // namespace

// 2^floor(x) is put together from its bits: the two ends of the clamp give the fields of zero and of infinity.
Value exp2(Value x) {
  const Exact exact(x);
  const Value bounded = min(kBias + 1, max(-double{kBias}, x));
  const Value whole = unary(Op::Floor, bounded);
  const Value scale = bitcast(Type::F32, bitsOf(whole + ((1 << kShift) + kBias)) << kShift);
  // Within 1.2e-7 from 0 to 1.
  return polynomial(bounded - whole, {1, 0.693152487, 0.240152851, 0.0558357909, 0.00897356123, 0.00188521435}) * scale;
}

Value exp(Value x) { return exp2(x * std::numbers::log2e); }

// x is 2^exponent * (1 + t), with 1 + t between the square roots of a half and of two.
Value log2(Value x) {
  const Exact exact(x);
  constexpr auto kLowestBits = std::bit_cast<uint32_t>(std::numbers::sqrt2_v<float> / 2);
  const Value distance = bitsOf(x) - kLowestBits;
  const Value exponent = convert(Op::SignedToFloat, Type::F32, signedShiftRight(distance, kShift));
  const Value t = bitcast(Type::F32, (distance & ((1 << kShift) - 1)) + kLowestBits) - 1;
  // Times t, within 4.9e-8.
  const Value slope = polynomial(
      t, {1.44269478, -0.721357107, 0.480939329, -0.360087872, 0.286710709, -0.250064522, 0.236863777, -0.145725116});
  const Value ofLarge = select(x < Limits::infinity(), fma(slope, t, exponent), x);
  const Value ofSmall = select(x < 0, Limits::quiet_NaN(), constantLike(x, -Limits::infinity()));
  return select(x < Limits::min(), ofSmall, ofLarge);
}

Value log(Value x) { return log2(x) * std::numbers::ln2; }

Value pow(Value x, Value y) {
  if (y->isConstant()) {
    const auto power = std::bit_cast<float>(static_cast<uint32_t>(y->immediate));
    if (power == 0.5f) return sqrt(x);
    if (power >= 1 && power <= kMaxWholePower && power == std::floor(power)) {
      return wholePower(x, static_cast<uint32_t>(power));
    }
  }
  return exp2(y * log2(x));
}

// Near zero the exponentials cancel, so these two go by their Taylor series there.
Value sinh(Value x) {
  const Value e = exp(abs(x));
  const Value series = x * polynomial(x * x, {1, 1.0 / 6, 1.0 / 120, 1.0 / 5040});
  return select(abs(x) < 0.5, series, withSignOf(fma(e, 0.5, -0.5 / e), x));
}

Value tanh(Value x) {
  const Value e = exp2(abs(x) * (2 * std::numbers::log2e));
  const Value series = x * polynomial(x * x, {1, -1.0 / 3, 2.0 / 15, -17.0 / 315, 62.0 / 2835});
  return select(abs(x) < 0.25, series, withSignOf(1 - 2 / (e + 1), x));
}

Value cosh(Value x) {
  const Value e = exp(abs(x));
  return fma(e, 0.5, 0.5 / e);
}

Value asinh(Value x) { return withSignOf(log(abs(x) + sqrt(fma(x, x, 1))), x); }
Value acosh(Value x) { return log(x + sqrt(fma(x, x, -1))); }
Value atanh(Value x) { return log2((1 + x) / (1 - x)) * (std::numbers::ln2 / 2); }

}  // namespace tuff::math
