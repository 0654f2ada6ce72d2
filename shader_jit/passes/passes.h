// The passes between the SPIR-V reader and LLVM, in the order in which they run. Each has a file, which says why.
#pragma once

#include "shader_jit/ir/program.h"
#include "shader_jit/shader_options.h"

namespace tuff::ir {

void closeScopes(Program& program);
void promoteVariables(Program& program);
void removeDeadCode(Program& program);
bool unrollLoops(Program& program);  // Returns whether it unrolled any.
void placeVariables(Program& program);
void flattenBranches(Program& program);
void fuseMultiplyAdds(Program& program);
void lowerFloatControls(Program& program);
void tallyAtomics(Program& program, const ShaderOptions& options);
void interruptLoops(Program& program);
void applyRobustness(Program& program, const ShaderOptions& options);
void proveCalls(Program& program);
void hoistInvariants(Program& program);

// Runs them all.
void runPasses(Program& program, const ShaderOptions& options);

}  // namespace tuff::ir
