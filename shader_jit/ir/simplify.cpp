#include "shader_jit/ir/simplify.h"

#include <bit>
#include <cmath>
#include <cstring>

#include "shader_jit/ir/fold.h"
#include "shader_jit/ir/value.h"

namespace tuff::ir {
namespace {

Value operandOf(Value value, size_t index) { return value.builder().wrap(value->operands[index]); }

// Whether `value` is `op` of something and a constant.
bool hasConstant(Value value, Op op) { return value->op == op && value->operands[1]->isConstant(); }

Value foldConstants(Builder& builder, Op op, Type type, std::span<const Value> operands) {
  std::array<uint64_t, 3> bits{};
  if (operands.size() > bits.size()) return {};
  for (size_t i = 0; i < operands.size(); ++i) {
    if (!operands[i]->isConstant()) return {};
    bits[i] = operands[i]->immediate;
  }
  if (builder.roundsToZero(op, type)) return {};
  const Program& program = builder.program();
  if (op == Op::Fma && !program.target->hasFma && type != Type::F16) return operands[0] * operands[1] + operands[2];
  const auto folded = fold(op, type, operands[0].type(), std::span(bits).first(operands.size()), program.floatControls);
  return folded ? builder.constant(type, *folded) : Value();
}

Value negateComparison(Value comparison) {
  const auto swapped = [&](Op op) { return binary(op, operandOf(comparison, 1), operandOf(comparison, 0)); };
  switch (comparison->op) {
    case Op::Equal: return swapped(Op::NotEqual);
    case Op::NotEqual: return swapped(Op::Equal);
    case Op::SLess: return swapped(Op::SLessEqual);
    case Op::SLessEqual: return swapped(Op::SLess);
    case Op::ULess: return swapped(Op::ULessEqual);
    case Op::ULessEqual: return swapped(Op::ULess);
    default: return {};
  }
}

Value withFloatConstant(Op op, Value a, Value constant) {
  const double number = floatOf(a.type(), constant->immediate);
  int exponent = 0;
  const bool hasExactReciprocal = std::frexp(number, &exponent) == 0.5 && std::abs(exponent) < 14;
  if (op == Op::FDiv && hasExactReciprocal) return a * (1 / number);
  return op == Op::FMul && number == 1 ? flushed(a) : Value();
}

Value withIntegerConstant(Op op, Value a, Value constant) {
  const uint64_t bits = constant->immediate;
  const bool isZero = bits == 0;
  const bool isFull = bits == allBits(a.type());
  const bool isAssociative = op == Op::Add || op == Op::Mul || op == Op::And || op == Op::Or || op == Op::Xor;
  if (isAssociative && hasConstant(a, op)) return binary(op, operandOf(a, 0), binary(op, operandOf(a, 1), constant));
  switch (op) {
    case Op::Add:
    case Op::LShr:
    case Op::AShr:
    case Op::UMax: return isZero ? a : Value();
    case Op::Sub: return a + (0 - bits);
    case Op::Shl: return a * (uint64_t{1} << bits % bitWidth(a.type()));
    case Op::Mul:
      if (bits <= 1) return isZero ? constant : a;
      return hasConstant(a, Op::Add) ? operandOf(a, 0) * constant + operandOf(a, 1) * constant : Value();
    case Op::SDiv: return bits == 1 ? a : Value();
    case Op::UDiv: return std::has_single_bit(bits) ? a >> std::countr_zero(bits) : Value();
    case Op::URem: return std::has_single_bit(bits) ? a & (bits - 1) : Value();
    case Op::And:
    case Op::UMin: return isZero ? constant : isFull ? a : Value();
    case Op::Or: return isZero ? a : isFull ? constant : Value();
    case Op::Xor: return isZero ? a : negateComparison(a);
    case Op::ULess: return isZero ? a.builder().boolean(false) : Value();
    default: return {};
  }
}

Value withItself(Op op, Value a) {
  switch (op) {
    case Op::And:
    case Op::Or: return a;
    case Op::Sub:
    case Op::Xor: return constantLike(a, 0);
    case Op::Equal: return a.builder().boolean(true);
    case Op::NotEqual: return a.builder().boolean(false);
    default: return {};
  }
}

Value simplifyBinary(Op op, Value a, Value b) {
  if (traits(op).is(kCommutative) && a->isConstant() && !b->isConstant()) return binary(op, b, a);
  if (b->isConstant()) {
    const bool choosesConstant = a->op == Op::Select && a->operands[1]->isConstant() && a->operands[2]->isConstant();
    if (traits(op).is(kComparison) && choosesConstant) {
      return select(operandOf(a, 0), binary(op, operandOf(a, 1), b), binary(op, operandOf(a, 2), b));
    }
    return isFloat(a.type()) ? withFloatConstant(op, a, b) : withIntegerConstant(op, a, b);
  }
  if (op == Op::Add && hasConstant(a, Op::Add)) return (operandOf(a, 0) + b) + operandOf(a, 1);
  if (op == Op::Add && hasConstant(b, Op::Add)) return (a + operandOf(b, 0)) + operandOf(b, 1);
  return a.get() == b.get() ? withItself(op, a) : Value();
}

Value simplifySelect(Value condition, Value a, Value b) {
  if (condition->isConstant()) return condition->is(1) ? a : b;
  if (a.get() == b.get()) return a;
  if (hasConstant(condition, Op::Xor)) return select(operandOf(condition, 0), b, a);
  if (a.type() != Type::Bool) return {};
  if (a->isConstant()) return a->is(1) ? condition | b : ~condition & b;
  if (b->isConstant()) return b->is(1) ? ~condition | a : condition & a;
  return {};
}

Value simplifyConversion(Op op, Type type, Value a) {
  if (a.type() == type) return a;
  if (op == Op::Bitcast && a->op == Op::Bitcast) return bitcast(type, operandOf(a, 0));
  const bool undoesExtension = op == Op::Truncate && (a->op == Op::ZeroExtend || a->op == Op::SignExtend);
  return undoesExtension && a->operands[0]->type == type ? operandOf(a, 0) : Value();
}

// Whether the program's own flushing keeps the value from being denormal.
bool isNeverDenormal(const FloatControls& controls, const Instruction& value, int depth = 4) {
  const auto operandIsNot = [&](size_t index) {
    return depth > 0 && isNeverDenormal(controls, *value.operands[index], depth - 1);
  };
  switch (value.op) {
    case Op::Constant: return fold(Op::Flush, value.type, value.type, {&value.immediate, 1}) == value.immediate;
    case Op::Flush:
    case Op::SignedToFloat:
    case Op::UnsignedToFloat: return true;
    case Op::FNeg:
    case Op::FAbs: return operandIsNot(0);
    case Op::Select: return operandIsNot(1) && operandIsNot(2);
    default: return controls.flushes(value.op, value.type);
  }
}

// Arithmetic that flushes its operands needs none of them flushed before.
Value withoutFlushes(Builder& builder, Op op, Type type, std::span<const Value> operands) {
  const auto isFlush = [](Value operand) { return operand->op == Op::Flush; };
  if (!builder.program().floatControls.flushes(op, operands[0].type()) || std::ranges::none_of(operands, isFlush))
    return {};
  Values plain;
  for (const Value& operand : operands) plain.push_back(isFlush(operand) ? operandOf(operand, 0) : operand);
  return builder.emit(op, type, plain);
}

Value peekAtConstants(Builder& builder, Type type, Value address, Value offset) {
  const std::vector<std::byte>& constants = builder.program().constants;
  if (!address->is(SystemValue::Constants) || !offset->isConstant() ||
      offset->immediate + byteWidth(type) > constants.size())
    return {};
  uint64_t bits = 0;
  std::memcpy(&bits, &constants[offset->immediate], byteWidth(type));
  return builder.constant(type, bits);
}

}  // namespace

Value simplify(Builder& builder, Op op, Type type, std::span<const Value> operands) {
  if (operands.empty()) return {};
  if (traits(op).is(kPicksLane)) return operands[0]->isConstant() ? operands[0] : Value();
  if (op == Op::Peek) return peekAtConstants(builder, type, operands[0], operands[1]);
  if (traits(op).effect != Effect::Pure) return {};
  if (const Value folded = foldConstants(builder, op, type, operands); folded.exists()) return folded;
  if (!builder.program().allows(CompilerOptimization::Simplify)) return {};
  if (op == Op::Flush)
    return isNeverDenormal(builder.program().floatControls, *operands[0].get()) ? operands[0] : Value();
  if (const Value plain = withoutFlushes(builder, op, type, operands); plain.exists()) return plain;
  if (op == Op::Select) return simplifySelect(operands[0], operands[1], operands[2]);
  if (traits(op).is(kResize)) return simplifyConversion(op, type, operands[0]);
  return operands.size() == 2 ? simplifyBinary(op, operands[0], operands[1]) : Value();
}

}  // namespace tuff::ir
