#include "runtime/graphics/geometry/packed_vertices.h"

#include "base/simd_rows.h"

namespace tuff {

using namespace simd;

void PackedVertices::pack(const ShadedVertices& vertices, std::span<const RowSlots> rows) {
  const size_t vertexBytes = rows.size() * kRowBytes;
  vertexBytes_ = static_cast<uint32_t>(vertexBytes);
  first_ = memory_.reserve(size_t{vertices.batchCount()} * kLanes * vertexBytes);
  for (uint32_t batch = 0; batch < vertices.batchCount(); ++batch) {
    const Slot* slots = vertices.batch(batch);
    const auto column = [&](uint32_t slot) { return slot < vertices.stride() ? load<U32>(slots + slot) : U32(0); };
    std::byte* to = first_ + size_t{batch} * kLanes * vertexBytes;
    for (const RowSlots row : rows) {
      storeColumns([=](uint32_t lane) { return to + lane * vertexBytes; },
                   {column(row[0]), column(row[1]), column(row[2]), column(row[3])});
      to += kRowBytes;
    }
  }
}

}  // namespace tuff
