#pragma once

#include <map>
#include <optional>

#include "shader_jit/ir/instruction.h"

namespace tuff::ir {

// Consecutive Ifs that compare one value with constants, which is what the reader makes of a switch.
struct SwitchPattern {
  Instruction* selector = nullptr;
  size_t arms = 0;  // How many Ifs. As an arm's number, it stands for what follows them.
  std::map<uint64_t, size_t> armOfValue;
  std::optional<size_t> defaultArm;

  // The longest such run at the start of `code`, if it is long enough for a jump to be quicker.
  static std::optional<SwitchPattern> find(std::span<Instruction* const> code);
};

}  // namespace tuff::ir
