#include "shader_jit/passes/likely_shape.h"

namespace tuff::ir {
namespace {

constexpr int kMaxDepth = 10;

bool isIndexArithmetic(Op op) { return (op >= Op::Add && op <= Op::UMax) || op == Op::Select; }

Shape guess(const Shapes& shapes, const Instruction* value, int depth) {
  const Shape known = shapes.of(value);
  if (known.run > 1 || depth == 0 || !isIndexArithmetic(value->op)) return known;
  const auto choices = std::span(value->operands).last(2);
  const Shape a = guess(shapes, choices[0], depth - 1);
  const Shape b = guess(shapes, choices[1], depth - 1);
  // A small divisor or mask changes the pattern in every batch.
  const bool isWide = b.isUniform() && (!choices[1]->isConstant() || choices[1]->immediate >= 4 * kLanes - 1);
  switch (value->op) {
    case Op::SMin:
    case Op::SMax:
    case Op::UMin:
    case Op::UMax:
    case Op::Select: return a.isUniform() == b.isUniform() ? known : a.isUniform() ? b : a;
    case Op::SDiv:
    case Op::UDiv: return isWide && a.stride == 1 ? Shape{.run = a.run} : known;
    case Op::And:
    case Op::SRem:
    case Op::URem: return isWide && a.stride == 1 ? a : known;
    default: return laneWiseShape(*value, {{a, b}});
  }
}

}  // namespace

Shape likelyShape(const Shapes& shapes, const Instruction* value) { return guess(shapes, value, kMaxDepth); }

}  // namespace tuff::ir
