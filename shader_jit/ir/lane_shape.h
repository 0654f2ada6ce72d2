#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/limits.h"

namespace tuff::ir {

// What is known of a value across the lanes of a batch, inactive ones included.
//
// The lanes fall into equal runs, and within each the value grows by `stride` from one lane to the next. One run of 16
// is uniform or affine, and needs only a scalar. Runs of one are varying. The sizes between are the rows of a narrow
// workgroup: in an 8×8 one, x has runs of 8 with stride 1, and y runs of 8 with stride 0.
struct LaneShape {
  uint32_t run = 1;
  int64_t stride = 0;
  uint32_t zeros = 0;         // The low bits that are zero in the first lane of each run.
  uint64_t max = UINT64_MAX;  // No lane is higher, taken as unsigned.

  bool isScalar() const { return run == kLanes; }
  bool isUniform() const { return isScalar() && stride == 0; }

  // The same value, described with runs of at most `length`.
  LaneShape withRunsOf(uint32_t length) const {
    if (length >= run) return *this;
    const uint32_t zerosOfStep = std::countr_zero(static_cast<uint64_t>(stride) * length);
    return {length, length == 1 ? 0 : stride, std::min(zeros, zerosOfStep), max};
  }

  bool operator==(const LaneShape&) const = default;
};

inline constexpr LaneShape kUniform{.run = kLanes};
inline constexpr LaneShape kVarying{};
inline constexpr LaneShape kLaneIndex{.run = kLanes, .stride = 1, .zeros = 32, .max = kLanes - 1};
inline constexpr LaneShape kMaskBits{.run = kLanes, .max = kAllLanes};

}  // namespace tuff::ir
