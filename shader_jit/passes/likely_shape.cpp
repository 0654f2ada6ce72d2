#include "shader_jit/passes/likely_shape.h"

#include "shader_jit/ir/fold.h"
#include "shader_jit/passes/shape.h"

namespace tuff::ir {
namespace {

constexpr int kMaxDepth = 10;

// Of a quotient by a constant, where that divides the stride: a byte offset that is made an index.
LaneShape exactQuotient(const LaneShape& dividend, uint64_t divisor, const LaneShape& otherwise) {
  const auto signedDivisor = static_cast<int64_t>(divisor);
  if (signedDivisor <= 0 || dividend.stride == 0 || dividend.stride % signedDivisor != 0) return otherwise;
  return {.run = dividend.run, .stride = dividend.stride / signedDivisor};
}

LaneShape guess(const Instruction* value, int depth) {
  const LaneShape& known = value->shape;
  if (known.run > 1 || depth == 0 || !(value->isA(kIntegerArithmetic) || value->op == Op::Select)) return known;
  const auto choices = std::span(value->operands).last(2);
  const LaneShape a = guess(choices[0], depth - 1);
  const LaneShape b = guess(choices[1], depth - 1);
  const bool isByConstant = choices[1]->isConstant();
  const uint64_t constant = choices[1]->immediate;
  // A small divisor or mask changes the pattern in every batch.
  const bool isWide = b.isUniform() && (!isByConstant || constant >= 4 * kLanes - 1);
  switch (value->op) {
    case Op::SMin:
    case Op::SMax:
    case Op::UMin:
    case Op::UMax:
    case Op::Select: return a.isUniform() == b.isUniform() ? known : a.isUniform() ? b : a;
    case Op::Mul:
      // A factor that is known only at run time is the stride of a tensor, and the innermost one is usually 1.
      if (!isByConstant && a.isUniform() != b.isUniform()) return a.isUniform() ? b : a;
      break;
    case Op::LShr:
    case Op::AShr:
      if (!isByConstant) break;
      return exactQuotient(a, uint64_t{1} << constant % bitWidth(value->type), laneWiseShape(*value, {{a, b}}));
    case Op::SDiv:
    case Op::UDiv:
      if (isWide && a.stride == 1) return {.run = a.run};
      return isByConstant ? exactQuotient(a, constant, known) : known;
    case Op::And:
    case Op::SRem:
    case Op::URem: return isWide && a.stride != 0 ? a : known;
    default: break;
  }
  return laneWiseShape(*value, {{a, b}});
}

}  // namespace

LaneShape likelyShape(const Instruction* value) { return guess(value, kMaxDepth); }

}  // namespace tuff::ir
