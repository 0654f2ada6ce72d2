// The passes that turn the structured IR into flat code: one list for each function, in which the whole batch goes one
// way. They see to masks, the loop over batches, barriers and the size of functions, so that a back end only translates
// operations.
#pragma once

#include "shader_jit/flat/scratch_layout.h"
#include "shader_jit/tier.h"

namespace tuff::ir {

// The loop over a call's batches.
struct BatchLoop {
  Instruction* batch = nullptr;  // Null where the function has no such loop, or has two.
  Instruction* count;
  Instruction* next;  // batch + 1.
};

// The loop over a workgroup's subgroups, as it is before the barriers are cut. Its Labels are in order.
struct SubgroupLoop {
  Instruction* subgroup = nullptr;
  Instruction* beforeRounds;
  Instruction* round;     // Goes on to the first subgroup.
  Instruction* start;     // Of the shader.
  Instruction* end;       // Of the shader.
  Instruction* next;      // Goes on to the next subgroup.
  Instruction* roundEnd;  // Goes on to the next workgroup.
  BatchLoop batches;      // What it lies in.
  // Under chaos, the subgroup that has the first turn. Null where they run in order.
  Instruction* firstSubgroup = nullptr;
};

// The immediate of a JumpUnless that only passes over code which no lane would run.
inline constexpr uint64_t kSkipsIdleCode = 1;

// A subgroup's record starts with the region that it runs next. Region N follows barrier N.
inline constexpr uint32_t kFirstRegion = 0;
inline constexpr uint32_t kFinished = UINT32_MAX;

// Where each subgroup keeps what it needs after a barrier.
struct Records {
  Instruction* current;  // The address of the running subgroup's. It is in no list yet.
  uint64_t start;        // In the scratch memory.
  uint64_t bytes;        // Of each.
};

// Each file says more. Those that need memory add it to Program::scratchBytes.
void findIdleSubgroups(Function& entry);
void keepLoopsInStep(Function& entry, bool isInStep);
SubgroupLoop lowerMasks(Function& function, const ScratchLayout& layout, Tier tier);
Records keepLiveValues(Function& entry, const SubgroupLoop& loop, Tier tier);
void cutAtBarriers(Function& entry, const SubgroupLoop& loop, const Records& records);
void cutAtRendezvous(Function& entry, const SubgroupLoop& loop, const Records& records);
void loopOverRegions(Function& entry, const SubgroupLoop& loop, const Records& records);
void pairBatches(Function& entry, const BatchLoop& loop);
void splitIntoParts(Function& function);

// Runs them all, after runPasses().
void makeFlat(Program& program, Tier tier = Tier::Compiled);

}  // namespace tuff::ir
