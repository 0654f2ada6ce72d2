// Fuses a product into the sum that uses it. This is decided here and not by LLVM, so that it is the same on every CPU.
// It depends on the expression alone, and not on who else uses the product.
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

bool isFusable(Value value) { return value->op == Op::FMul && !value->exact; }

class Fuser final : public Rewriter {
 public:
  explicit Fuser(Function& function) : Rewriter(function, InPlace()) {}

 private:
  void rewrite(const Instruction& old) override {
    if ((old.op != Op::FAdd && old.op != Op::FSub) || old.exact || old.type == Type::F16) return copy(old);
    const Value a = valueOf(old.operands[0]);
    const Value b = valueOf(old.operands[1]);
    const auto signedLikeB = [&](Value value) { return old.op == Op::FSub ? -value : value; };
    const auto factor = [&](Value product, int index) { return builder().wrap(product->operands[index]); };
    // A product less itself must stay zero.
    if (a.get() == b.get()) return copy(old);
    if (isFusable(b)) return bind(old, fma(signedLikeB(factor(b, 0)), factor(b, 1), a));
    if (isFusable(a)) return bind(old, fma(factor(a, 0), factor(a, 1), signedLikeB(b)));
    copy(old);
  }
};

}  // namespace

void fuseMultiplyAdds(Function& function) { Fuser(function).run(); }

}  // namespace tuff::ir
