// Keeps the sums and products of an expression of halves as floats, and rounds only where the result is put to another
// use. The CPU computes in floats anyway, and Vulkan allows fewer roundings wherever it allows fusing.
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/math/floats.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

bool canWiden(const Instruction& instruction) {
  const Op op = instruction.op;
  return instruction.type == Type::F16 && !instruction.exact &&
         (op == Op::FAdd || op == Op::FSub || op == Op::FMul || op == Op::Fma);
}

class Widener final : public Rewriter {
 public:
  explicit Widener(Function& function) : Rewriter(function, InPlace()), unrounded_(function.idCount()) {}

 private:
  void rewrite(const Instruction& old) override {
    if (!canWiden(old)) return copy(old);
    Values operands;
    for (const Instruction* operand : old.operands) {
      const Value known = unrounded_[operand->id];
      operands.push_back(known.exists() ? known : math::toFloat(Type::F32, valueOf(operand)));
    }
    unrounded_[old.id] = builder().emit(old.op, Type::F32, operands);
    bind(old, math::toFloat(Type::F16, unrounded_[old.id]));
  }

  std::vector<Value> unrounded_;  // By id.
};

}  // namespace

void widenHalves(Function& function) {
  // Under float controls, each operation rounds and flushes as a half.
  const FloatControls& controls = function.program().floatControls;
  if (!controls.flushToZero.empty() || !controls.roundToZero.empty()) return;
  bool found = false;
  forEachInstruction(function.body, [&](const Instruction& instruction) { found |= canWiden(instruction); });
  if (!found) return;
  Widener(function).run();
  fuseMultiplyAdds(function);
}

}  // namespace tuff::ir
