#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

// Each round unrolls one level of a nest of loops.
constexpr int kUnrollRounds = 4;

void buildSsa(Program& program) {
  promoteVariables(program);
  removeDeadCode(program);
}

// These decide the bits of every result, so they come first and have no switch.
void settleArithmetic(Program& program) {
  closeScopes(program);
  // What can be fused after promotion depends on which variables are also outputs, and that differs between shaders.
  if (program.hasInvariantOutput) fuseMultiplyAdds(program);
  buildSsa(program);
  if (!program.hasInvariantOutput) fuseMultiplyAdds(program);
  lowerFloatControls(program);
}

}  // namespace

void runPasses(Program& program, const ShaderOptions& options) {
  using enum CompilerOptimization;
  settleArithmetic(program);
  program.switches = options.switches;
  // Unrolling makes indices constant, which lets arrays be promoted, which may make more trip counts constant.
  for (int round = 0; round < kUnrollRounds && program.allows(UnrollLoops) && unrollLoops(program); ++round)
    buildSsa(program);
  placeVariables(program);
  if (program.allows(FlattenBranches)) flattenBranches(program);
  if (program.allows(TallyAtomics)) tallyAtomics(program, options);
  if (options.interruptible) interruptLoops(program);
  applyRobustness(program, options);
  removeDeadCode(program);
  if (program.allows(ProveCalls) && !options.report) proveCalls(program);
  if (program.allows(HoistInvariants)) hoistInvariants(program);
}

}  // namespace tuff::ir
