// Gives each width of float the rounding and the treatment of denormals that the module asks for.
//
// The CPU has one mode for floats and doubles, and the texture routines and the mathematical functions count on its
// rounding to nearest. So it only ever flushes, where that is right for both widths, and the rest becomes code.

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

class RoundingLowerer final : public Rewriter {
 public:
  explicit RoundingLowerer(Function& function) : Rewriter(function, InPlace()) {}

 private:
  void rewrite(const Instruction& old) override {
    if (!old.roundsToZero) return copy(old);
    bind(old, towardZero(old.op, operandsOf(old)));
  }

  static Value towardZero(Op op, const Values& x) {
    switch (op) {
      case Op::FAdd: return math::addTowardZero(x[0], x[1]);
      case Op::FSub: return math::addTowardZero(x[0], -x[1]);
      case Op::FMul: return math::multiplyTowardZero(x[0], x[1]);
      case Op::FDiv: return math::divideTowardZero(x[0], x[1]);
      case Op::Fma: return math::addTowardZero(math::multiplyTowardZero(x[0], x[1]), x[2]);
      default: return math::sqrtTowardZero(x[0]);
    }
  }
};

class FlushLowerer final : public Rewriter {
 public:
  FlushLowerer(Function& function, const FloatControls& inCode) : Rewriter(function), inCode_(inCode) {}

 private:
  void rewrite(const Instruction& old) override {
    if (!old.isA(kFloatArithmetic)) return copy(old);
    const auto flush = [&](Value value) {
      return inCode_.flushes(old.op, value.type()) ? unary(Op::Flush, value) : value;
    };
    Values operands = operandsOf(old);
    std::ranges::transform(operands, operands.begin(), flush);
    bind(old, flush(builder().emit(old.op, old.type, operands, old)));
  }

  const FloatControls inCode_;
};

bool computesWithDoubles(const Program& program) {
  bool found = false;
  for (const auto& function : program.functions) {
    forEachInstruction(function->body, [&](const Instruction& instruction) {
      if (instruction.isA(kFloatArithmetic) && instruction.op != Op::FloatToFloat)
        found |= instruction.operands[0]->type == Type::F64;
    });
  }
  return found;
}

}  // namespace

void lowerFloatControls(Program& program) {
  const TypeSet flushed = program.floatControls.flushToZero;
  program.info.flushesToZero = flushed.has(Type::F32) && (flushed.has(Type::F64) || !computesWithDoubles(program));
  if (!program.floatControls.roundToZero.empty()) {
    for (const auto& function : program.functions) RoundingLowerer(*function).run();
  }

  // Halves are computed as floats, among which their denormals are normal.
  FloatControls inCpu;
  FloatControls inCode;
  for (const Type type : {Type::F16, Type::F32, Type::F64}) {
    FloatControls& where = program.info.flushesToZero && type != Type::F16 ? inCpu : inCode;
    if (flushed.has(type)) where.flushToZero.add(type);
  }
  program.floatControls = inCpu;
  if (!inCode.flushToZero.empty()) {
    for (const auto& function : program.functions) FlushLowerer(*function, inCode).run();
  }
}

}  // namespace tuff::ir
