#include "shader_jit/flat/flat.h"

#include <bit>

#include "shader_jit/passes/shapes.h"

namespace tuff::ir {

namespace {

// Whether all the batches that take turns are known to stop at the same places.
bool staysInStep(const Function& entry, const ScratchLayout& layout) {
  const ShaderInfo& info = entry.program().info;
  // A subgroup of fragments may lack batches, and so may the last one of a workgroup.
  const bool mayLackPeers =
      info.stage == VK_SHADER_STAGE_FRAGMENT_BIT || layout.subgroups % batchesPerSubgroup(info) != 0;
  if (!entry.allows(CompilerOptimization::RegionLoops) || (layout.hasRendezvous && mayLackPeers)) return false;
  return !Shapes(entry, Shapes::Among::Subgroups).hasDivergentBarrier();
}

void lowerTakingTurns(Function& entry, const ScratchLayout& layout, Tier tier) {
  const bool isInStep = staysInStep(entry, layout);
  if (layout.hasRendezvous) keepLoopsInStep(entry, isInStep);
  // Under chaos, the busy subgroups take consecutive turns only where the order comes of flipping bits.
  if (isInStep && (!entry.program().chaosSeed || std::has_single_bit(layout.subgroups))) findIdleSubgroups(entry);
  const SubgroupLoop loop = lowerMasks(entry, layout, tier);
  const Records records = keepLiveValues(entry, loop, tier);
  if (isInStep) return loopOverRegions(entry, loop, records);
  (layout.hasRendezvous ? cutAtRendezvous : cutAtBarriers)(entry, loop, records);
}

}  // namespace

void makeFlat(Program& program, Tier tier) {
  const ScratchLayout layout(program);
  program.scratchBytes = layout.end;
  for (const uint32_t index : callersFirst(program)) {
    Function& function = *program.functions[index];
    if (function.isEntry() && layout.takesTurns) {
      lowerTakingTurns(function, layout, tier);
    } else {
      const SubgroupLoop loop = lowerMasks(function, layout, tier);
      if (layout.subgroups == 1 && function.allows(CompilerOptimization::PairBatches))
        pairBatches(function, loop.batches);
    }
    if (function.allows(CompilerOptimization::SplitFunctions)) splitIntoParts(function);
  }
}

}  // namespace tuff::ir
