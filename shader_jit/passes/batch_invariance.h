#pragma once

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// Whether the instruction is a system value that differs between the batches and subgroups of one call.
inline bool changesWithBatch(const Instruction& instruction) {
  if (instruction.op != Op::System) return false;
  using enum SystemValue;
  const auto value = static_cast<SystemValue>(instruction.immediate);
  return (value >= LocalIndex && value <= WorkgroupX) || (value >= Inputs && value <= PrivateMemory);
}

}  // namespace tuff::ir
