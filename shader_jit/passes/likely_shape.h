#pragma once

#include "shader_jit/ir/instruction.h"

namespace tuff::ir {

// The LaneShape that a value has in most batches: those in which no lane is clamped, wraps around, or starts a new row.
// It is a guess, which the code must test before it relies on it. The value must be one of flat code.
LaneShape likelyShape(const Instruction* value);

}  // namespace tuff::ir
