#pragma once

#include <span>

#include "shader_jit/ir/program.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {

// Says how joinBatches() can run each piece of a shader for all the batches of a subgroup at once.
//
// Control flow on which the whole subgroup agrees is shared. From the first instruction of a Block on which it may not,
// the rest of that Block is its tail. Where batches meet in a tail it becomes straight code under masks, and otherwise
// each batch gets a copy.
class JoinPlan {
 public:
  using Code = std::span<Instruction* const>;

  explicit JoinPlan(const Function& entry) : entry_(entry), shapes_(entry, Shapes::Among::BatchesOfSubgroup) {}

  // Whether the shader can be joined, and would gain by it.
  bool isWorthwhile() const;

  // In the whole subgroup.
  bool isUniform(const Instruction* value) const { return shapes_.of(value).isUniform(); }

  Code tailOf(const Instruction& block) const;

  // Whether batches wait for each other anywhere in the code.
  static bool meets(Code code);

  // Whether a batch can run the Block by itself, from its start to its end.
  static bool standsAlone(const Instruction& block);

 private:
  bool isShared(const Instruction& instruction) const;

  const Function& entry_;
  const Shapes shapes_;
};

}  // namespace tuff::ir
