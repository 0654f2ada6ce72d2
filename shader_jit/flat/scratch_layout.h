#pragma once

#include <algorithm>

#include "base/arithmetic.h"
#include "shader_jit/ir/program.h"
#include "shader_jit/matrix_routines.h"
#include "shader_jit/ray_call.h"

namespace tuff::ir {

// ShaderCall::scratch starts with the workspace, the workgroup's shared memory, the memory of its exchanges and the
// subgroups' private memory.
struct ScratchLayout {
  // These are the largest things that go into the workspace.
  static constexpr size_t kSharedStart =
      std::max({seriesRequestOffset(kSeriesRequests), sizeof(TraceRequest), sizeof(HitRequest), sizeof(MatrixRequest)});

  explicit ScratchLayout(const Program& program)
      : subgroups(subgroupsPerBatch(program.info)),
        hasRendezvous(subgroups > 1 && has(program.entry(), Op::Rendezvous)),
        takesTurns(hasRendezvous || (subgroups > 1 && has(program.entry(), Op::Barrier))),
        privateStart(kSharedStart + alignUp<size_t>(program.info.sharedBytes, sizeof(Slot)) + program.exchangeBytes),
        privateStride(takesTurns ? program.privateBytes : 0),
        end(privateStart + privateStride * (subgroups - 1) + program.privateBytes) {}

  uint32_t subgroups;
  bool hasRendezvous;
  bool takesTurns;  // The subgroups of a batch stop at barriers for each other.
  size_t privateStart;
  size_t privateStride;  // Zero where each subgroup ends before the next starts.
  size_t end;

 private:
  static bool has(const Function& function, Op op) {
    bool found = false;
    forEachInstruction(function.body, [&](const Instruction& instruction) { found |= instruction.op == op; });
    return found;
  }
};

}  // namespace tuff::ir
