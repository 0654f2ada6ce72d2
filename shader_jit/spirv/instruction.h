// One instruction of a module, and how a fault in it becomes an error that names it.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "base/error.h"
#include "shader_jit/spirv/grammar.h"

namespace tuff::spirv {

// An error that does not name its instruction yet. See within().
class Refusal : public Error {
 public:
  explicit Refusal(const std::string& reason) : Error(VK_ERROR_UNKNOWN, reason) {}
};

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(const Parts&... parts) {
  throw Refusal(concat(parts...));
}

struct Instruction {
  spv::Op opcode = spv::Op::OpNop;
  uint32_t word = 0;  // Its offset in the module.
  Id type = 0;
  Id result = 0;
  std::span<const uint32_t> operands;  // What follows the type and the result.
  uint32_t lineMarker = 0;             // The index of the OpLine or DebugLine that applies, or zero.

  uint32_t operand(size_t index) const {
    if (index >= operands.size()) refuse("it has too few operands");
    return operands[index];
  }

  // The literal string that starts at an operand.
  std::string string(size_t index) const;

  // The same instruction without its first operands.
  Instruction from(size_t index) const;

  [[noreturn]] void blame(const Refusal& refusal) const;
};

// Runs `work`, and names `instruction` in what it refuses. The innermost instruction is the one that is named.
template <class Work>
decltype(auto) within(const Instruction& instruction, const Work& work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    instruction.blame(refusal);
  }
}

}  // namespace tuff::spirv
