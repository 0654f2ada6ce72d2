// The coefficients are minimax fits, found by Remez's algorithm and rounded to floats.
#include "shader_jit/math/trigonometry.h"

#include <numbers>

namespace tuff::math {
namespace {

using std::numbers::inv_pi;
using std::numbers::pi;

// Adding this rounds a float to a whole number, and leaves that in its lowest bits.
constexpr double kRounder = 3 << 22;

// The sine of x - halfTurns * pi, which lies within a quarter turn of zero, negated where `rounded` is odd.
Value reducedSine(Value x, Value halfTurns, Value rounded) {
  constexpr double kPiHead = std::numbers::pi_v<float>;
  const Value near = fma(halfTurns, kPiHead - pi, fma(halfTurns, -kPiHead, x));
  const Value r = bitcast(ir::Type::F32, bitsOf(near) ^ bitsOf(rounded) << 31);
  const Value square = near * near;
  // Within 4.7e-9.
  const Value tail = polynomial(square, {-0.166666567, 0.00833301712, -0.000198066235, 2.60007369e-06});
  // Rounding can overshoot one, and an `x` that is too large to reduce overshoots it by far.
  return min(1, max(-1, fma(tail * square, r, r)));
}

// From 0 to 1, with a relative error of 7.4e-7.
Value atanOfRatio(Value t) {
  const Value square = t * t;
  const Value tail =
      polynomial(square, {-0.333284944, 0.198979139, -0.135447875, 0.0848457888, -0.0378015004, 0.00810814183});
  return fma(tail * square, t, t);
}

// The angle of a point with no negative coordinate.
Value atanInFirstQuadrant(Value y, Value x) {
  const Value isSteep = y > x;
  const Value angle = atanOfRatio(select(isSteep, x, y) / select(isSteep, y, x));
  return select(isSteep, pi / 2 - angle, angle);
}

Value otherLeg(Value x) { return sqrt((1 - x) * (1 + x)); }

}  // namespace

Value sin(Value x) {
  const Exact exact(x);
  const Value rounded = fma(x, inv_pi, kRounder);
  return reducedSine(x, rounded - kRounder, rounded);
}

Value cos(Value x) {
  const Exact exact(x);
  const Value rounded = fma(x, inv_pi, 0.5) + kRounder;
  return reducedSine(x, rounded - kRounder - 0.5, rounded);
}

Value tan(Value x) { return sin(x) / cos(x); }

Value asin(Value x) { return withSignOf(atanInFirstQuadrant(abs(x), otherLeg(x)), x); }

Value acos(Value x) {
  const Value angle = atanInFirstQuadrant(otherLeg(x), abs(x));
  return select(x < 0, pi - angle, angle);
}

Value atan(Value x) { return withSignOf(atanInFirstQuadrant(abs(x), constantLike(x, 1)), x); }

Value atan2(Value y, Value x) {
  // Two zeros and two infinities have no ratio.
  const Value ofEqual = select(equal(y, 0), 0, constantLike(y, pi / 4));
  const Value angle = select(equal(abs(y), abs(x)), ofEqual, atanInFirstQuadrant(abs(y), abs(x)));
  return withSignOf(select(signedLess(bitsOf(x), 0), pi - angle, angle), y);
}

}  // namespace tuff::math
