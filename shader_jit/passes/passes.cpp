#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

// Each round unrolls one level of a nest of loops.
constexpr int kUnrollRounds = 4;

}  // namespace

void runPasses(Program& program, const ShaderOptions& options) {
  closeScopes(program);
  // Unrolling makes indices constant, which lets arrays be promoted, which may make more trip counts constant.
  for (int round = 0;; ++round) {
    promoteVariables(program);
    removeDeadCode(program);
    if (round == kUnrollRounds || !unrollLoops(program)) break;
  }
  placeVariables(program);
  flattenBranches(program);
  fuseMultiplyAdds(program);
  lowerFloatControls(program);
  if (options.switches.isOn(CompilerOptimization::TallyAtomics)) tallyAtomics(program, options);
  if (options.interruptible) interruptLoops(program);
  applyRobustness(program, options);
  removeDeadCode(program);
  if (!options.report) proveCalls(program);
  hoistInvariants(program);
}

}  // namespace tuff::ir
