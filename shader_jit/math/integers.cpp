#include "shader_jit/math/integers.h"

namespace tuff::math {
namespace {

using ir::Op;

uint32_t widthOf(Value x) { return bitWidth(x.type()); }

// All ones for a negative number, and otherwise zero.
Value signMask(Value x) { return signedShiftRight(x, widthOf(x) - 1); }

Value oneIf(Value condition, Value model) { return select(condition, constantLike(model, 1), 0); }

// A shift by the whole width would do nothing.
Value lowMask(Value count) { return select(equal(count, 0), 0, allBits(count.type()) >> (widthOf(count) - count)); }

Value unsignedHighHalf64(Value a, Value b) {
  constexpr uint64_t kLow = UINT32_MAX;
  const Value first = (a >> 32) * (b & kLow) + ((a & kLow) * (b & kLow) >> 32);
  const Value second = (a & kLow) * (b >> 32) + (first & kLow);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

}  // namespace

Value signedAbs(Value x) { return binary(Op::SMax, x, -x); }
Value signedSign(Value x) { return binary(Op::SMin, binary(Op::SMax, x, -1), 1); }

Value signedModulo(Value x, Value y) {
  if (y->isConstant() && signedLess(0, y)->is(1) && equal(y & (y - 1), 0)->is(1)) return x & (y - 1);
  const Value rest = binary(Op::SRem, x, y);
  return select(notEqual(rest, 0) & signedLess(rest ^ y, 0), rest + y, rest);
}

Value lowestBit(Value x) { return select(equal(x, 0), -1, unary(Op::TrailingZeros, x)); }
Value highestBit(Value x) { return (widthOf(x) - 1) - unary(Op::LeadingZeros, x); }
Value highestBitUnlikeSign(Value x) { return highestBit(x ^ signMask(x)); }

Value insertBits(Value base, Value insert, Value offset, Value count) {
  const Value mask = lowMask(count) << offset;
  return (base & ~mask) | (insert << offset & mask);
}

Value extractBits(Value base, Value offset, Value count, bool isSigned) {
  if (!isSigned) return base >> offset & lowMask(count);
  const Value spare = widthOf(base) - count;
  return select(equal(count, 0), 0, signedShiftRight(base << (spare - offset), spare));
}

Parts addWithCarry(Value a, Value b) { return {a + b, oneIf(a + b < a, a)}; }
Parts subtractWithBorrow(Value a, Value b) { return {a - b, oneIf(a < b, a)}; }

Parts multiplyWide(Value a, Value b, bool isSigned) {
  if (widthOf(a) == 64) {
    const Value high = unsignedHighHalf64(a, b);
    return {a * b, isSigned ? high - (signMask(a) & b) - (signMask(b) & a) : high};
  }
  const auto widen = isSigned ? ir::resizeSigned : ir::resizeUnsigned;
  const ir::Type wide = ir::integerType(2 * widthOf(a));
  return {a * b, resizeUnsigned(a.type(), widen(wide, a) * widen(wide, b) >> widthOf(a))};
}

Value addSaturating(Value a, Value b, bool isSigned) {
  if (!isSigned) return a + min(b, ~a);
  const Value sum = a + b;
  return select(signedLess((sum ^ a) & (sum ^ b), 0), signMask(a) ^ (allBits(a.type()) >> 1), sum);
}

}  // namespace tuff::math
