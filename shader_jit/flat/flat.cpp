#include "shader_jit/flat/flat.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {

void makeFlat(Program& program, Tier tier) {
  const ScratchLayout layout(program);
  program.scratchBytes = layout.end;
  for (const uint32_t index : callersFirst(program)) {
    Function& function = *program.functions[index];
    const bool takesTurns = function.isEntry() && layout.takesTurns;
    const bool isInStep = takesTurns && function.allows(CompilerOptimization::RegionLoops) &&
                          !Shapes(function, Shapes::Among::Subgroups).hasDivergentBarrier();
    if (isInStep) findIdleSubgroups(function);
    const SubgroupLoop loop = lowerMasks(function, layout, tier);
    if (takesTurns) (isInStep ? loopOverRegions : cutAtBarriers)(function, loop, keepLiveValues(function, loop, tier));
    if (function.allows(CompilerOptimization::SplitFunctions)) splitIntoParts(function);
  }
}

}  // namespace tuff::ir
