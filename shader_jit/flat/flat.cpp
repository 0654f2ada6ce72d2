#include "shader_jit/flat/flat.h"

namespace tuff::ir {

void makeFlat(Program& program, Tier tier) {
  const ScratchLayout layout(program);
  program.scratchBytes = layout.end;
  for (const uint32_t index : callersFirst(program)) {
    Function& function = *program.functions[index];
    const SubgroupLoop loop = lowerMasks(function, layout, tier);
    if (function.isEntry() && layout.takesTurns) cutAtBarriers(function, loop, tier);
    if (function.allows(CompilerOptimization::SplitFunctions)) splitIntoParts(function);
  }
}

}  // namespace tuff::ir
