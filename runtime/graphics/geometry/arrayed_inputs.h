// The inputs of a stage whose invocations each see a whole primitive. For *.simd.cpp files.
#pragma once

#include "base/simd_memory.h"
#include "runtime/graphics/geometry/packed_vertices.h"
#include "runtime/graphics/plan.h"

namespace tuff {

// Block 0, and one for each vertex of the largest patch.
inline constexpr uint32_t kArrayedSlots = (1 + kMaxPatchVertices) * kSlotsPerBlock;

inline Slot* reserveArrayed(AlignedBuffer& memory) {
  return reinterpret_cast<Slot*>(memory.reserve(kArrayedSlots * sizeof(Slot)));
}

class ArrayedInputs {
 public:
  // `slots` are those that the shader reads of each vertex.
  void begin(const SlotSet& slots) {
    rows_ = {};
    uint32_t count = 0;
    for (const uint8_t slot : listOf(slots)) {
      if (count % 4 == 0) rows_.add({slot, slot, slot, slot});
      rows_.back()[count++ % 4] = slot;
    }
  }

  void takeVertices(const ShadedVertices& vertices) { packed_.pack(vertices, {rows_.begin(), rows_.end()}); }

  // Gives each lane the ID and the vertices of its primitive.
  void gather(const PrimitiveList& primitives, simd::I32 primitiveOfLane, Slot* blocks) const {
    using namespace simd;
    constexpr int32_t kWord = sizeof(uint32_t);
    const I32 idOffsets = primitiveOfLane * kWord;
    store(blocks + kPrimitiveIdSlot, LaneLoader(primitives.ids.data(), idOffsets).words() & ~PrimitiveList::kContinues);
    const I32 cornerOffsets = idOffsets * static_cast<int32_t>(primitives.size);
    for (uint32_t corner = 0; corner < primitives.size; ++corner) {
      const I32 offsets =
          as<I32>(LaneLoader(&primitives.corners[corner], cornerOffsets).words() * packed_.vertexBytes());
      Slot* block = blocks + size_t{1 + corner} * kSlotsPerBlock;
      for (uint32_t row = 0; row < rows_.size(); ++row) {
        const std::array<U32, 4> columns = LaneLoader(packed_.row(row), offsets).quads();
        const RowSlots slots = rows_[row];
        for (uint32_t i = 0; i < 4; ++i) store(block + slots[i], columns[i]);
      }
    }
  }

 private:
  SmallList<RowSlots, kSlotsPerBlock / 4> rows_;
  PackedVertices packed_;
};

}  // namespace tuff
