#include "shader_jit/ir/value.h"

namespace tuff::ir {
namespace {

// The operation for the operands' kind.
Value either(Op ofIntegers, Op ofFloats, const Operand& a, const Operand& b) {
  return binary(isFloat(a.valueOr(b).type()) ? ofFloats : ofIntegers, a, b);
}

Value resize(Op extension, Type type, Value a) {
  return convert(bitWidth(type) < bitWidth(a.type()) ? Op::Truncate : extension, type, a);
}

}  // namespace

Value Operand::like(Value sibling) const {
  if (value_.exists()) return value_;
  Builder& builder = sibling.builder();
  const Type type = sibling.type();
  return isFloat(type) ? builder.floatConstant(type, real_) : builder.constant(type, bits_);
}

Value unary(Op op, Value a) { return a.builder().emit(op, a.type(), {a}); }

Value binary(Op op, const Operand& a, const Operand& b) {
  const Value model = a.valueOr(b);
  return model.builder().emit(op, traits(op).is(kComparison) ? Type::Bool : model.type(),
                              {a.like(model), b.like(model)});
}

Value convert(Op op, Type type, Value a) { return a.builder().emit(op, type, {a}); }

Value operator+(const Operand& a, const Operand& b) { return either(Op::Add, Op::FAdd, a, b); }
Value operator-(const Operand& a, const Operand& b) { return either(Op::Sub, Op::FSub, a, b); }
Value operator*(const Operand& a, const Operand& b) { return either(Op::Mul, Op::FMul, a, b); }
Value operator/(const Operand& a, const Operand& b) { return either(Op::UDiv, Op::FDiv, a, b); }
Value operator%(const Operand& a, const Operand& b) { return binary(Op::URem, a, b); }
Value operator&(const Operand& a, const Operand& b) { return binary(Op::And, a, b); }
Value operator|(const Operand& a, const Operand& b) { return binary(Op::Or, a, b); }
Value operator^(const Operand& a, const Operand& b) { return binary(Op::Xor, a, b); }
Value operator<<(const Operand& a, const Operand& b) { return binary(Op::Shl, a, b); }
Value operator>>(const Operand& a, const Operand& b) { return binary(Op::LShr, a, b); }
Value operator-(Value a) { return isFloat(a.type()) ? unary(Op::FNeg, a) : 0 - a; }
Value operator~(Value a) { return a ^ allBits(a.type()); }

Value operator<(const Operand& a, const Operand& b) { return either(Op::ULess, Op::FLess, a, b); }
Value operator<=(const Operand& a, const Operand& b) { return either(Op::ULessEqual, Op::FLessEqual, a, b); }
Value operator>(const Operand& a, const Operand& b) { return b < a; }
Value operator>=(const Operand& a, const Operand& b) { return b <= a; }
Value equal(const Operand& a, const Operand& b) { return either(Op::Equal, Op::FEqual, a, b); }

Value notEqual(const Operand& a, const Operand& b) {
  return isFloat(a.valueOr(b).type()) ? ~equal(a, b) : binary(Op::NotEqual, a, b);
}

Value signedLess(const Operand& a, const Operand& b) { return binary(Op::SLess, a, b); }
Value signedShiftRight(const Operand& a, const Operand& b) { return binary(Op::AShr, a, b); }

Value select(Value condition, const Operand& a, const Operand& b) {
  const Value model = a.valueOr(b);
  return model.builder().emit(Op::Select, model.type(), {condition, a.like(model), b.like(model)});
}

Value min(const Operand& a, const Operand& b) {
  return isFloat(a.valueOr(b).type()) ? select(a < b, a, b) : binary(Op::UMin, a, b);
}

Value max(const Operand& a, const Operand& b) {
  return isFloat(a.valueOr(b).type()) ? select(a > b, a, b) : binary(Op::UMax, a, b);
}

Value clamp(Value a, const Operand& low, const Operand& high) { return min(max(a, low), high); }

Value fma(const Operand& a, const Operand& b, const Operand& c) {
  const Value model = a.valueOr(b);
  return model.builder().emit(Op::Fma, model.type(), {a.like(model), b.like(model), c.like(model)});
}

Value flushed(Value a) {
  return a.builder().program().floatControls.flushToZero.has(a.type()) ? unary(Op::Flush, a) : a;
}

Value bitcast(Type type, Value a) { return convert(Op::Bitcast, type, a); }
Value resizeUnsigned(Type type, Value a) { return resize(Op::ZeroExtend, type, a); }
Value resizeSigned(Type type, Value a) { return resize(Op::SignExtend, type, a); }

}  // namespace tuff::ir
