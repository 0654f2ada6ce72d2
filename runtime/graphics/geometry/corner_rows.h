// Barycentric coordinates and per-vertex inputs differ from one primitive to the next, even at a shared vertex.
#pragma once

#include <array>
#include <span>

#include "runtime/graphics/geometry/single_binner.h"

namespace tuff {

// Row `row` of a vertex that has these weights of a primitive's corners. The row is not one of outputs.
VertexRow cornerRow(const BinnedVertices& vertices, std::span<const uint32_t> corners, uint32_t row,
                    const std::array<float, 3>& weights);

// Gives a triangle copies of its vertices, with those rows filled in.
void giveOwnVertices(const BinnedVertices& vertices, std::span<const uint32_t> corners, BinEntry& entry);

}  // namespace tuff
