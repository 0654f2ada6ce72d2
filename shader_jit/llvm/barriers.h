#pragma once

#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {

// The loop over a workgroup's subgroups, as it is before the barriers are cut.
struct SubgroupLoop {
  llvm::BasicBlock* roundHead;  // Goes on to the first subgroup.
  llvm::BasicBlock* head;       // Goes on to the shader's start, with Emitter::subgroup set.
  llvm::BasicBlock* end;        // The shader's end. Goes on to `next`.
  llvm::BasicBlock* next;       // Goes to `head` for the next subgroup, and else to `roundEnd`.
  llvm::BasicBlock* roundEnd;   // Goes on to the next workgroup.
};

// Cuts the shader into regions at its barriers. Each round of the loop then runs one region for every subgroup, and
// what a later region needs is kept in the subgroup's frame. Returns the size of a frame.
//
// Each subgroup remembers where it stopped, so one that ends early, or meets other barriers, holds nothing up.
size_t cutAtBarriers(Emitter& e, const SubgroupLoop& loop);

}  // namespace tuff::jit
