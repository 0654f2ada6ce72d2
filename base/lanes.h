// A batch's values as they lie in memory, which is how shaders and the runtime hand them to each other.
#pragma once

#include <array>
#include <cstdint>

#include "base/bits.h"
#include "base/limits.h"

namespace tuff {

// One 32-bit float or integer for each lane.
struct alignas(64) Slot {
  std::array<uint32_t, kLanes> lanes;
};

// Calls visit(lane) for each bit that is set, from the lowest up.
template <class Visit>
void forEachLane(uint32_t bits, Visit visit) {
  forEachBit(bits, visit);
}

}  // namespace tuff
