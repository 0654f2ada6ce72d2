// LLVM's time grows with the square of a function's size, so a large shader is cut into functions of a bounded one.
#pragma once

#include <span>
#include <unordered_map>

#include "shader_jit/ir/program.h"

namespace llvm {
class BasicBlock;
}

namespace tuff::jit {

// For the first instruction of each part, how many consecutive ones of its body the part has. No part holds a barrier
// or another part, and a program of a usual size has none.
using PartPlan = std::unordered_map<const ir::Instruction*, size_t>;

PartPlan planParts(const ir::Program& program);

// A part as it was emitted: the function's blocks from `first` up to `after`.
struct Part {
  llvm::BasicBlock* first;
  llvm::BasicBlock* after;
};

// Moves each into a function of its own.
void extractParts(std::span<const Part> parts);

}  // namespace tuff::jit
