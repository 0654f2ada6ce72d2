#pragma once

#include <bit>
#include <cstdint>

namespace tuff {

// Calls visit(position) for each bit that is set, from the lowest up. A mask of lanes has forEachLane.
template <class Visit>
void forEachBit(uint32_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<uint32_t>(std::countr_zero(bits)));
}

}  // namespace tuff
