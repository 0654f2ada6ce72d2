// The passes over the structured IR, in the order in which they run. Each has a file, which says why.
#pragma once

#include "shader_jit/ir/program.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/tier.h"

namespace tuff::ir {

void closeScopes(Function& function);
void promoteVariables(Function& function);
void removeDeadCode(Function& function);
void fuseMultiplyAdds(Function& function);
void widenHalves(Function& function);
void lowerFloatControls(Program& program);
void findOrderDependence(Program& program, const ShaderOptions& options);
void probeAccesses(Program& program, const ShaderOptions& options);
void trackUndefined(Program& program);
bool elideCopies(Function& function);  // Returns whether it changed anything.
bool unrollLoops(Function& function);  // The same.
void callMatrices(Function& function);
void joinBatches(Function& function);
void lowerExchanges(Function& function);
void findUniformArguments(Function& caller);
void placeGlobalVariables(Program& program);
void placeVariables(Function& function, Tier tier);
void flattenBranches(Function& function);
void tallyAtomics(Function& function, const ShaderOptions& options);
void interruptLoops(Function& function);
bool applyRobustness(Function& function, const ShaderOptions& options);  // Returns whether it met an image.
void convertTexels(Function& function);
void callTextures(Function& function);
void addressDescriptors(Function& function, const ShaderOptions& options);
void proveCalls(Function& function);
void guardSparseWrites(Function& function);
void findPatternAccesses(Function& function);
void sinkRareValues(Function& function);
void hoistInvariants(Function& function);
void probeBarriers(Function& entry);
void sizeStack(Program& program);

// Runs them all, but for the interpreter only those that it needs.
void runPasses(Program& program, const ShaderOptions& options, Tier tier = Tier::Compiled);

}  // namespace tuff::ir
