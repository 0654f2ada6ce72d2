// Makes every loop look at ShaderBindings::stop before it goes round again, and end the shader if that is raised.
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {
namespace {

class Interrupter final : public Rewriter {
 public:
  using Rewriter::Rewriter;

  void runInterruptibly() {
    builder().block([&](Label end) {
      end_ = end;
      run();
    });
  }

 private:
  void rewrite(const Instruction& old) override {
    if (old.op != Op::Loop) return copy(old);
    builder().loop(operandsOf(old), [&](const Values& current) {
      bindResults(old, current);
      builder().leaveIf(isStopped(), end_);
      return rewriteBody(old.body);
    });
  }

  Value isStopped() {
    Builder& b = builder();
    const Value flag =
        b.emit(Op::Peek, Type::I64, {b.system(SystemValue::Bindings), b.u32(offsetof(ShaderBindings, stop))});
    return notEqual(
        b.emitMany(Op::Read, Type::I8, 1, {{flag, b.u32(0), b.boolean(true)}}, {.access = {.isVolatile = true}})[0], 0);
  }

  Label end_ = nullptr;
};

}  // namespace

void interruptLoops(Function& function) { Interrupter(function).runInterruptibly(); }

}  // namespace tuff::ir
