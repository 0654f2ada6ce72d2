#include "runtime/graphics/geometry/corner_rows.h"

#include <algorithm>
#include <bit>

namespace tuff {

VertexRow cornerRow(const BinnedVertices& vertices, std::span<const uint32_t> corners, uint32_t row,
                    const std::array<float, 3>& weights) {
  const VaryingRow& varying = vertices.plan.raster.varyings[row - 1];
  if (!varying.isOfCorner()) return std::bit_cast<VertexRow>(std::array<float, 4>{weights[0], weights[1], weights[2]});
  // A point or a line repeats its last corner.
  const uint32_t corner = corners[std::min<size_t>(varying.corner(), corners.size() - 1)];
  return vertices.bins.rows()[vertices.rowOf(corner) + row];
}

void giveOwnVertices(const BinnedVertices& vertices, std::span<const uint32_t> corners, BinEntry& entry) {
  const RasterPlan& plan = vertices.plan.raster;
  for (uint32_t& shared : entry.vertices) {
    const auto isThis = [&](uint32_t corner) { return vertices.rowOf(corner) == shared; };
    std::array<float, 3> weights{};
    weights[std::find_if(corners.begin(), corners.end() - 1, isThis) - corners.begin()] = 1;
    const uint32_t own = vertices.bins.addRows(plan.vertexRows());
    VertexRow* rows = vertices.bins.rows();
    rows[own] = rows[shared];
    for (uint32_t row = 1; row < plan.vertexRows(); ++row) {
      const bool isOutput = plan.varyings[row - 1].source == VaryingSource::Output;
      rows[own + row] = isOutput ? rows[shared + row] : cornerRow(vertices, corners, row, weights);
    }
    shared = own;
  }
}

}  // namespace tuff
