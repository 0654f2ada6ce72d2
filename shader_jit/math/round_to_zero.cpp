// Each takes the nearest float, finds out whether that lies beyond the exact result, and if so takes its neighbour.

#include "shader_jit/math/round_to_zero.h"

namespace tuff::math {
namespace {

using ir::Op;
using ir::Type;

constexpr uint32_t kLargestHalf = 65504;

// The neighbour of an infinity is the largest number.
Value stepBackIf(Value isBeyond, Value nearest) {
  return flushed(select(isBeyond, bitcast(nearest.type(), bitsOf(nearest) - 1), nearest));
}

// In this type, a product is exact, and a quotient or a root that is not exact does not round to a narrow float.
Value widened(Value x) { return toFloat(x.type() == Type::F16 ? Type::F32 : Type::F64, flushed(x)); }

// Veltkamp's split into two halves of 26 bits, whose products are exact.
Parts split(Value x) {
  const Value scaled = x * (0x1p27 + 1);
  const Value high = scaled - (scaled - x);
  return {high, x - high};
}

// A double with the sign of |a * b| - |near|, where `near` is about that product. The significands are multiplied
// apart from the exponents, so that Dekker's error term cannot underflow.
Value excessOfProduct(Value a, Value b, Value near) {
  const auto [x, xExponent] = frexp(abs(a));
  const auto [y, yExponent] = frexp(abs(b));
  const auto [xHigh, xLow] = split(x);
  const auto [yHigh, yLow] = split(y);
  const Value product = x * y;
  const Value error = xHigh * yHigh - product + xHigh * yLow + xLow * yHigh + xLow * yLow;
  return product - ldexp(abs(near), -(xExponent + yExponent)) + error;
}

}  // namespace

Value addTowardZero(Value a, Value b) {
  const Value isFirstLarger = abs(a) >= abs(b);
  const Value larger = select(isFirstLarger, a, b);
  const Value smaller = select(isFirstLarger, b, a);
  const Value sum = a + b;
  const Value added = sum - larger;  // Exact.
  return stepBackIf(select(larger > 0, added > smaller, added < smaller) & notEqual(sum, 0), sum);
}

Value multiplyTowardZero(Value a, Value b) {
  if (a.type() != Type::F64) return narrowTowardZero(a.type(), widened(a) * widened(b));
  const Value product = a * b;
  return stepBackIf(excessOfProduct(a, b, product) < 0, product);
}

Value divideTowardZero(Value a, Value b) {
  if (a.type() != Type::F64) return narrowTowardZero(a.type(), widened(a) / widened(b));
  const Value quotient = a / b;
  const Value overflows = isInfinite(quotient) & ~isInfinite(a) & notEqual(b, 0);
  return stepBackIf(overflows | (excessOfProduct(quotient, b, a) > 0), quotient);
}

Value sqrtTowardZero(Value x) {
  if (x.type() != Type::F64) return narrowTowardZero(x.type(), sqrt(widened(x)));
  const Value root = sqrt(x);
  return stepBackIf(excessOfProduct(root, root, x) > 0, root);
}

Value narrowTowardZero(Type type, Value x) {
  const Value nearest = toFloat(type, x);
  return stepBackIf(abs(toFloat(x.type(), nearest)) > abs(x), nearest);
}

// Without the bits that the float has no room for, the conversion is exact.
Value convertTowardZero(Type type, Value integer, bool isSigned) {
  if (bitWidth(integer.type()) < 32) integer = (isSigned ? ir::resizeSigned : ir::resizeUnsigned)(Type::I32, integer);
  const Value isNegative = isSigned ? signedLess(integer, 0) : integer.builder().boolean(false);
  Value magnitude = select(isNegative, -integer, integer);
  if (type == Type::F16) magnitude = min(magnitude, kLargestHalf);
  const uint32_t precision = mantissaBits(type) + 1;
  const Value length = bitWidth(integer.type()) - unary(Op::LeadingZeros, magnitude);
  const Value spare = max(length, precision) - precision;
  const Value converted = convert(Op::UnsignedToFloat, type, magnitude >> spare << spare);
  return select(isNegative, -converted, converted);
}

}  // namespace tuff::math
