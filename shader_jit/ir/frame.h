// The calling convention. A subgroup's private memory holds the global variables, and then a stack of frames. A
// callee's frame starts where its caller's ends, with a header, the values that are passed either way, and its own
// variables.
#pragma once

#include <cstdint>

#include "base/lanes.h"

namespace tuff::ir {

struct alignas(Slot) FrameHeader {
  uint32_t activeLanes;
  uint32_t liveLanes;  // Of a fragment shader. The callee updates them.
  uint32_t batch;
  uint32_t subgroup;
};

// Of a parameter, or of a result. Each has room for 64 bits a lane.
constexpr uint32_t frameOffsetOfValue(uint32_t index) { return sizeof(FrameHeader) + index * 2 * sizeof(Slot); }

}  // namespace tuff::ir
