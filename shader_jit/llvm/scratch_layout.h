#pragma once

#include <cstddef>

#include "base/arithmetic.h"
#include "shader_jit/ir/program.h"

namespace tuff::jit {

// Whether the subgroups of a batch stop at barriers for each other.
inline bool takesTurns(const ir::Program& program) {
  bool hasBarrier = false;
  forEachInstruction(program.body,
                     [&](const ir::Instruction& instruction) { hasBarrier |= instruction.op == ir::Op::Barrier; });
  return hasBarrier && ir::subgroupsPerBatch(program.info) > 1;
}

// ShaderCall::scratch holds the workgroup's shared memory, then the subgroups' private memory, then what they keep
// across barriers.
struct ScratchLayout {
  explicit ScratchLayout(const ir::Program& program)
      : subgroups(ir::subgroupsPerBatch(program.info)),
        privateStart(alignUp<size_t>(program.info.sharedBytes, sizeof(Slot))),
        privateStride(takesTurns(program) ? program.privateBytes : 0),
        framesStart(privateStart + privateStride * (subgroups - 1) + program.privateBytes) {}

  uint32_t subgroups;
  size_t privateStart;
  size_t privateStride;  // Zero where each subgroup ends before the next starts.
  size_t framesStart;
};

}  // namespace tuff::jit
