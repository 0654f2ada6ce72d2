#pragma once

#include <unordered_map>

#include "base/function_ref.h"
#include "shader_jit/ir/program.h"

namespace tuff::ir {

// Of a Read or a Write.
inline Type componentTypeOf(const Instruction& access) {
  return (access.op == Op::Read ? access.results[0] : access.value())->type;
}
inline uint32_t componentCountOf(const Instruction& access) {
  return access.op == Op::Read ? access.results.size() : access.values().size();
}

// Each group, by its first member.
using AccessGroups = std::unordered_map<const Instruction*, Instructions>;

// Moves neighbouring Reads of one memory together, and so Writes, with all that their operands need before them. Each
// Read and Write that `isCandidate` accepts ends up in a group, though perhaps alone.
AccessGroups groupAccesses(Function& function, FunctionRef<bool(const Instruction&)> isCandidate);

}  // namespace tuff::ir
