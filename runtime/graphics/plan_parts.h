// What the files that make a DrawPlan share.
#pragma once

#include <bit>

#include "runtime/graphics/plan.h"

namespace tuff {

template <class Visit>
void forEachSlot(const SlotSet& slots, Visit visit) {
  for (uint32_t first = 0; first < kSlotsPerBlock; first += 64) {
    for (uint64_t bits = (slots >> first & SlotSet(~0ULL)).to_ullong(); bits != 0; bits &= bits - 1) {
      visit(first + static_cast<uint32_t>(std::countr_zero(bits)));
    }
  }
}

inline bool usesLocation(const SlotSet& slots, uint32_t location) {
  const uint32_t first = locationSlot(location);
  return slots[first] || slots[first + 1] || slots[first + 2] || slots[first + 3];
}

void planRaster(RasterPlan& plan, const GraphicsState& state, const ShaderInfo& lastStage,
                const Framebuffer& framebuffer);

// It needs the draw's RasterPlan.
void planFragment(DrawPlan& draw, const Framebuffer& framebuffer);

}  // namespace tuff
