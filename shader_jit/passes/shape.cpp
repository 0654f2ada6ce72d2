#include "shader_jit/passes/shape.h"

#include <algorithm>
#include <bit>

#include "base/text.h"
#include "shader_jit/ir/fold.h"

namespace tuff::ir {
namespace {

uint32_t zerosOf(uint64_t bits) { return std::countr_zero(bits); }

// The longest run over which the value does not change.
uint32_t levelRun(const LaneShape& shape) { return shape.stride == 0 ? shape.run : 1; }

// The value in runs that count up within aligned spans of 2^bits, so that none carries into a higher bit.
LaneShape withoutCarryInto(const LaneShape& shape, uint32_t bits) {
  if (shape.stride == 0) return shape;
  if (shape.stride < 0) return shape.withRunsOf(1);
  for (uint32_t run = shape.run;; run /= 2) {
    const LaneShape part = shape.withRunsOf(run);
    if ((part.stride * (run - 1)) >> std::min({part.zeros, bits, 63U}) == 0) return part;
  }
}

LaneShape sum(const LaneShape& a, const LaneShape& b, uint64_t sign) {
  const LaneShape left = a.withRunsOf(b.run);
  const LaneShape right = b.withRunsOf(a.run);
  return {left.run, static_cast<int64_t>(left.stride + sign * right.stride), std::min(left.zeros, right.zeros)};
}

LaneShape general(std::span<const LaneShape> operands) {
  uint32_t run = kLanes;
  for (const LaneShape& operand : operands) run = std::min(run, levelRun(operand));
  return {.run = run};
}

// Of an operation whose second operand is a constant.
LaneShape patternWithConstant(Op op, const LaneShape& a, uint64_t constant) {
  switch (op) {
    case Op::Mul: return {a.run, static_cast<int64_t>(a.stride * constant), a.zeros + zerosOf(constant)};
    case Op::LShr:
    case Op::AShr: return {.run = withoutCarryInto(a, constant).run};
    case Op::SDiv:
    case Op::UDiv: return {.run = withoutCarryInto(a, zerosOf(constant)).run};
    case Op::SRem:
    case Op::URem: {
      const LaneShape kept = withoutCarryInto(a, zerosOf(constant));
      return {kept.run, kept.stride, std::min(kept.zeros, zerosOf(constant))};
    }
    case Op::And: {
      if (constant % 2 == 0) return {.run = withoutCarryInto(a, zerosOf(constant)).run, .zeros = zerosOf(constant)};
      const LaneShape kept = withoutCarryInto(a, std::countr_one(constant));
      return {kept.run, kept.stride, kept.zeros};
    }
    default: return {.run = levelRun(a)};
  }
}

LaneShape pattern(const Instruction& instruction, std::span<const LaneShape> operands) {
  const LaneShape& a = operands[0];
  const Type from = instruction.operands[0]->type;
  const bool isPositive = a.max <= allBits(from) / 2;
  switch (instruction.op) {
    case Op::Add: return sum(a, operands[1], 1);
    case Op::Sub: return sum(a, operands[1], -1);
    case Op::Select: {
      const LaneShape chosen = meet(operands[1], operands[2]);
      return chosen.withRunsOf(levelRun(a));
    }
    case Op::Truncate: return a;
    case Op::ZeroExtend:
    case Op::SignExtend: return isPositive ? a : withoutCarryInto(a, bitWidth(from) - 1);
    case Op::UMin:
      if (a.max <= instruction.operands[1]->immediate && instruction.operands[1]->isConstant()) return a;
      return general(operands);
    case Op::SDiv:
    case Op::SRem:
      if (!isPositive) return general(operands);
      break;
    default: break;
  }
  if (operands.size() != 2 || isFloat(from) || !instruction.operands[1]->isConstant()) return general(operands);
  const uint64_t constant = instruction.operands[1]->immediate;
  const bool isShift = instruction.op == Op::LShr || instruction.op == Op::AShr;
  if (constant == 0) return general(operands);
  return patternWithConstant(instruction.op, a, isShift ? constant % bitWidth(from) : constant);
}

uint64_t maximum(const Instruction& instruction, std::span<const LaneShape> operands) {
  const uint64_t any = allBits(instruction.type);
  const uint64_t a = operands[0].max;
  const uint64_t b = operands.size() > 1 ? operands[1].max : 0;
  const bool isByConstant = operands.size() > 1 && instruction.operands[1]->isConstant() && b != 0;
  const bool arePositive = std::max(a, b) <= allBits(instruction.operands[0]->type) / 2;
  uint64_t bound = 0;
  switch (instruction.op) {
    case Op::Add: return __builtin_add_overflow(a, b, &bound) ? any : bound;
    case Op::Mul: return __builtin_mul_overflow(a, b, &bound) ? any : bound;
    case Op::And:
    case Op::UMin: return std::min(a, b);
    case Op::UMax: return std::max(a, b);
    case Op::Or:
    case Op::Xor: return (a | b) == 0 ? 0 : UINT64_MAX >> std::countl_zero(a | b);
    case Op::Select: return std::max(b, operands[2].max);
    case Op::SDiv:
    case Op::UDiv: return instruction.op == Op::SDiv && !arePositive ? any : isByConstant ? a / b : a;
    case Op::SRem:
    case Op::URem: return instruction.op == Op::SRem && !arePositive ? any : isByConstant ? std::min(a, b - 1) : a;
    case Op::AShr:
    case Op::LShr:
      if (instruction.op == Op::AShr && !arePositive) return any;
      return isByConstant ? a >> b % bitWidth(instruction.type) : a;
    case Op::Truncate:
    case Op::ZeroExtend: return a;
    case Op::SignExtend: return arePositive ? a : any;
    default: return any;
  }
}

}  // namespace

LaneShape meet(const LaneShape& a, const LaneShape& b) {
  const uint32_t run = a.stride == b.stride ? std::min(a.run, b.run) : 1;
  LaneShape both = a.withRunsOf(run);
  both.zeros = std::min(both.zeros, b.withRunsOf(run).zeros);
  both.max = std::max(a.max, b.max);
  return both;
}

LaneShape laneWiseShape(const Instruction& instruction, std::span<const LaneShape> operands) {
  LaneShape shape = pattern(instruction, operands);
  shape.stride = signedOf(instruction.type, shape.stride);
  shape.zeros = std::min(shape.zeros, bitWidth(instruction.type));
  shape.max = std::min(maximum(instruction, operands), allBits(instruction.type));
  // So that no product of a stride and a lane's index can wrap.
  constexpr int64_t kMaxStride = 1 << 24;
  return shape.stride < -kMaxStride || shape.stride > kMaxStride ? shape.withRunsOf(1) : shape;
}

std::string describe(const LaneShape& shape) {
  if (shape.run == 1) return "varying";
  if (shape.isUniform()) return "uniform";
  const std::string step = concat(shape.stride < 0 ? "" : "+", shape.stride);
  return shape.isScalar() ? concat("affine ", step) : concat("runs of ", shape.run, ", ", step);
}

}  // namespace tuff::ir
