#pragma once

#include <vector>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// Whether it reads the shader's own shared memory.
inline bool readsSharedMemory(const Instruction& instruction) {
  const bool reads = instruction.op == Op::Load || instruction.op == Op::Atomic;
  return reads && instruction.access.space == Space::Shared && instruction.location != 0;
}

// Whether a variable that stays in memory gets a shadow, with the origin of each slot.
inline bool hasShadow(const VariableInfo& variable) { return variable.mayBeUnwritten && !variable.isGlobal; }

// Whether its values are undefined where one of its operands is. What the others give counts as defined.
bool passesOnDoubt(const Instruction& instruction);

// Finds the values of a function that may be undefined. Only those need an origin.
class Doubts {
 public:
  explicit Doubts(const Function& function);

  bool mayBeUndefined(const Instruction* value) const { return doubts_[value->id] != 0; }
  // Whether its origin may be kUnwritten.
  bool mayBeUnwritten(const Instruction* value) const { return (doubts_[value->id] & kHasNoOrigin) != 0; }

 private:
  enum Doubt : uint8_t { kHasOrigin = 1, kHasNoOrigin = 2 };

  void visit(const Instructions& body, const Instruction* loop);
  uint8_t doubtOf(const Instruction& instruction) const;
  void merge(const Instruction& construct, const Operands& values);
  void raise(const Instruction* value, uint8_t doubt);

  const Program& program_;
  std::vector<uint8_t> doubts_;  // By id.
  bool hasChanged_ = false;
};

}  // namespace tuff::ir
