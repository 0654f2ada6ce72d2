#pragma once

#include "shader_jit/passes/shapes.h"

namespace tuff::ir {

// The Shape that a value has in most batches: those in which no lane is clamped, wraps around, or starts a new row. It
// is a guess, which the code must test before it relies on it.
Shape likelyShape(const Shapes& shapes, const Instruction* value);

}  // namespace tuff::ir
