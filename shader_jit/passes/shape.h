#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// What is known of a value across the lanes of a batch, inactive ones included.
//
// The lanes fall into equal runs, and within each the value grows by `stride` from one lane to the next. One run of 16
// is uniform or affine, and needs only a scalar. Runs of one are varying. The sizes between are the rows of a narrow
// workgroup: in an 8×8 one, x has runs of 8 with stride 1, and y runs of 8 with stride 0.
struct Shape {
  uint32_t run = 1;
  int64_t stride = 0;
  uint32_t zeros = 0;         // The low bits that are zero in the first lane of each run.
  uint64_t max = UINT64_MAX;  // No lane is higher, taken as unsigned.

  bool isScalar() const { return run == kLanes; }
  bool isUniform() const { return isScalar() && stride == 0; }

  // The same value, described with runs of at most `length`.
  Shape withRunsOf(uint32_t length) const;

  bool operator==(const Shape&) const = default;
};

inline constexpr Shape kUniform{.run = kLanes};
inline constexpr Shape kVarying{};

// The shape of a value that is `a` in some batches and `b` in others.
Shape meet(const Shape& a, const Shape& b);

// The shape of a pure instruction that works on each lane alone.
Shape laneWiseShape(const Instruction& instruction, std::span<const Shape> operands);

// "uniform", "affine +4", "runs of 8, +1" or "varying".
std::string describe(const Shape& shape);

}  // namespace tuff::ir
