#include "shader_jit/passes/passes.h"

#include "shader_jit/ir/rewriter.h"

namespace tuff::ir {
namespace {

using enum CompilerOptimization;

// Each round unrolls one level of a nest of loops.
constexpr int kUnrollRounds = 4;

// These cost more than they save in a shader that runs only a few times.
constexpr CompilerOptimization kLeftToTheCompiler[] = {ElideCopies,  UnrollLoops,    TallyAtomics,    BatchChecks,
                                                       InlineTexels, OverlapSamples, ProveCalls,      HoistInvariants,
                                                       JumpTables,   SplitFunctions, PatternAccesses, SinkRareValues,
                                                       RegionLoops,  PairBatches,    JoinBatches};

// Lets the builder simplify across what the passes that work in place have left.
class Simplifier final : public Rewriter {
 public:
  using Rewriter::Rewriter;

 private:
  void rewrite(const Instruction& old) override { copy(old); }
};

void buildSsa(Function& function) {
  promoteVariables(function);
  removeDeadCode(function);
}

// These decide the bits of every result, so they come before the tiers part, and have no switch.
void settleArithmetic(Program& program) {
  for (const auto& function : program.functions) {
    closeScopes(*function);
    // What can be fused after promotion depends on which variables are also outputs, and that differs between shaders.
    if (program.hasInvariantOutput) fuseMultiplyAdds(*function);
    buildSsa(*function);
    if (program.hasInvariantOutput) continue;
    fuseMultiplyAdds(*function);
    widenHalves(*function);
  }
  lowerFloatControls(program);
}

// These come before the tiers part too, so that both make the same reports.
void addChecks(Program& program, const ShaderOptions& options) {
  if (options.checks.needProbes()) {
    probeAccesses(program, options);
    if (options.checks.undefined) trackUndefined(program);
    for (const auto& function : program.functions) buildSsa(*function);
  }
  program.keepsAccesses = true;
}

// Unrolling makes indices constant, which lets arrays be promoted, which may make more trip counts constant.
void moveArraysToRegisters(Function& function) {
  for (int round = 0; round < kUnrollRounds; ++round) {
    const bool elided = function.allows(ElideCopies) && elideCopies(function);
    if (elided) buildSsa(function);
    const bool unrolled = function.allows(UnrollLoops) && unrollLoops(function);
    if (unrolled) buildSsa(function);
    if (!elided && !unrolled) return;
  }
}

void lower(Function& function, const ShaderOptions& options, Tier tier) {
  moveArraysToRegisters(function);
  // A report and the shuffled order of chaos go by each batch's own index.
  if (function.allows(JoinBatches) && !options.report && !options.chaosSeed) joinBatches(function);
  callMatrices(function);
  lowerExchanges(function);
  if (tier == Tier::Compiled) findUniformArguments(function);
  placeVariables(function, tier);
  if (function.allows(FlattenBranches)) flattenBranches(function);
  if (function.allows(TallyAtomics)) tallyAtomics(function, options);
  if (options.interruptible) interruptLoops(function);
  if (applyRobustness(function, options)) {
    convertTexels(function);
    callTextures(function);
  }
  addressDescriptors(function, options);
  if (tier == Tier::Compiled) Simplifier(function).run();
  removeDeadCode(function);
  if (function.allows(ProveCalls)) proveCalls(function);
  if (options.sparseResidency) guardSparseWrites(function);
  if (function.allows(PatternAccesses)) findPatternAccesses(function);
  if (function.allows(SinkRareValues)) sinkRareValues(function);
  if (function.allows(HoistInvariants)) hoistInvariants(function);
  if (options.checks.races && function.isEntry()) probeBarriers(function);
}

}  // namespace

void runPasses(Program& program, const ShaderOptions& options, Tier tier) {
  settleArithmetic(program);
  if (options.chaosSeed) findOrderDependence(program, options);
  if (options.report) addChecks(program, options);
  program.switches = options.switches;
  // It moves reads to where their values are used, and a report is to name the read that the shader has.
  if (options.report) program.switches.turnOff(ElideCopies);
  if (tier == Tier::Interpreted) {
    for (const CompilerOptimization optimization : kLeftToTheCompiler) program.switches.turnOff(optimization);
  }
  placeGlobalVariables(program);
  for (const uint32_t index : callersFirst(program)) lower(*program.functions[index], options, tier);
  sizeStack(program);
}

}  // namespace tuff::ir
