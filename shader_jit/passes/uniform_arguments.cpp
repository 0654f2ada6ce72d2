// Finds the parameters that every call of their function gives a uniform value. Such a parameter is often the index of
// a light or the count of a loop, and keeps the callee's accesses and branches scalar.

#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {

void findUniformArguments(Function& caller) {
  const Program& program = caller.program();
  if (program.functions.size() == 1 || !caller.allows(CompilerOptimization::UniformValues)) return;
  const Shapes shapes(caller);
  forEachInstruction(caller.body, [&](const Instruction& call) {
    if (call.op != Op::Call) return;
    std::vector<bool>& isVarying = program.functions[call.immediate]->varyingParameters;
    isVarying.resize(call.values().size());
    for (size_t i = 0; i < isVarying.size(); ++i) {
      if (!shapes.of(call.values()[i]).isUniform()) isVarying[i] = true;
    }
  });
}

}  // namespace tuff::ir
