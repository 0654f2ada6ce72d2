// The inputs of a stage whose invocations each see a whole primitive. For *.simd.cpp files.
#pragma once

#include "base/simd.h"
#include "runtime/graphics/geometry/primitives.h"
#include "runtime/graphics/plan.h"

namespace tuff {

// Block 0, and one for each vertex of the largest patch.
inline constexpr uint32_t kArrayedSlots = (1 + kMaxPatchVertices) * kSlotsPerBlock;

inline Slot* reserveArrayed(AlignedBuffer& memory) {
  return reinterpret_cast<Slot*>(memory.reserve(kArrayedSlots * sizeof(Slot)));
}

// Gives each lane the ID and the vertices of its primitive.
inline void gatherPrimitives(const ShadedVertices& vertices, const PrimitiveList& primitives, simd::I32 primitiveOfLane,
                             const SlotList& slots, Slot* blocks) {
  using namespace simd;
  constexpr int32_t kWord = sizeof(uint32_t);
  const Mask all = -1;
  store(blocks + kPrimitiveIdSlot,
        gather(primitives.ids.data(), primitiveOfLane * kWord, all) & ~PrimitiveList::kContinues);
  for (uint32_t corner = 0; corner < primitives.size; ++corner) {
    const U32 vertex =
        gather(&primitives.corners[corner], primitiveOfLane * static_cast<int32_t>(primitives.size) * kWord, all);
    const I32 offsets = as<I32>(vertex / kLanes * vertices.stride() * kLanes + vertex % kLanes) * kWord;
    for (const uint32_t slot : slots) {
      store(blocks + (1 + corner) * kSlotsPerBlock + slot,
            slot < vertices.stride() ? gather(vertices.batch(0) + slot, offsets, all) : U32(0));
    }
  }
}

}  // namespace tuff
