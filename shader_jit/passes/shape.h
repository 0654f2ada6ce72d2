#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// The shape of a value that is `a` in some batches and `b` in others.
LaneShape meet(const LaneShape& a, const LaneShape& b);

// The shape of a pure instruction that works on each lane alone.
LaneShape laneWiseShape(const Instruction& instruction, std::span<const LaneShape> operands);

// "uniform", "affine +4", "runs of 8, +1" or "varying".
std::string describe(const LaneShape& shape);

}  // namespace tuff::ir
