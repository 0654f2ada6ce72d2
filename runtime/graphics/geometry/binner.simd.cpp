#include "runtime/graphics/geometry/binner.h"

#include <utility>

#include "base/simd_memory.h"
#include "base/simd_rows.h"
#include "runtime/graphics/geometry/binned_batch.h"
#include "runtime/graphics/geometry/corner_rows.h"
#include "runtime/graphics/screen.h"

namespace tuff {
namespace {

using namespace simd;

constexpr size_t kPrefetchedBytes = 4096;

TUFF_INLINE U32 bitWhere(Mask mask, uint32_t bit) { return mask ? U32(bit) : U32(0); }

TUFF_INLINE U32 outsideViewVolume(const DrawPlan& plan, const std::array<F32, 4>& position) {
  const auto [x, y, z, w] = position;
  U32 outside = bitWhere(x < -w, kLeft) | bitWhere(x > w, kRight) | bitWhere(y < -w, kTop) | bitWhere(y > w, kBottom);
  if (plan.raster.depthClip) {
    outside |= bitWhere(z < (plan.state.depthNegativeOneToOne ? -w : F32(0)), kNear) | bitWhere(z > w, kFar);
  }
  return outside | bitWhere(x * 0 + y * 0 + z * 0 + w * 0 != 0, kNumbers);
}

TUFF_INLINE U32 outsideDistances(const ShaderInfo& stage, const Slot* slots) {
  U32 outside = 0;
  const auto test = [&](uint32_t firstSlot, uint32_t count, uint32_t firstBit) {
    for (uint32_t i = 0; i < count; ++i) {
      if (stage.outputs[firstSlot + i]) outside |= bitWhere(load<F32>(slots + firstSlot + i) < 0, firstBit << i);
    }
  };
  test(kClipDistanceSlot, stage.clipDistances, kFirstClipDistance);
  test(kCullDistanceSlot, stage.cullDistances, kFirstCullDistance);
  return outside;
}

// The vertices at one corner of sixteen triangles.
TUFF_INLINE std::array<U32, 3> loadCorners(const uint32_t* corners) {
  const Columns columns = loadColumns([&](uint32_t lane) { return corners + 3 * lane; });
  return {columns[0], columns[1], columns[2]};
}

using PrimitiveInputs = SmallList<PrimitiveInput, kSlotsPerBlock>;

void findPrimitiveInputs(const DrawPlan& plan, PrimitiveInputs& inputs) {
  SlotSet slots = plan.geometry.lastStage->mesh.primitiveOutputs & plan.geometry.lastStage->outputs;
  if (plan.raster.makesPrimitiveId) slots.set(kPrimitiveIdSlot);
  if (slots.none()) return;
  uint8_t row = 0;
  for (const VaryingRow& varying : plan.raster.varyings) {
    ++row;
    for (uint8_t i = 0; i < varying.count; ++i) {
      if (slots[varying.slots[i]]) inputs.add({varying.slots[i], row, i});
    }
  }
}

// The first vertex has the flat values, so each triangle gets a copy of it to hold its own.
void addPrimitiveInputs(const BinnedVertices& vertices, const PrimitiveList& triangles, uint32_t first, uint32_t lanes,
                        BinEntry* entries) {
  const uint32_t rowsEach = vertices.plan.raster.vertexRows();
  uint32_t copy = vertices.bins.addRows(std::popcount(lanes) * rowsEach);
  VertexRow* const rows = vertices.bins.rows();
  forEachLane(lanes, [&](uint32_t lane) {
    const uint32_t original = std::exchange(entries[lane].vertices[0], copy);
#pragma nounroll
    for (uint32_t row = 0; row < rowsEach; ++row) store(&rows[copy + row], load<Row>(&rows[original + row]));
    vertices.writePrimitiveInputs(triangles, first + lane, rows + copy);
    copy += rowsEach;
  });
}

}  // namespace

void Binner::bin(uint32_t segment, const ShadedVertices& shaded, const PrimitiveList& primitives) {
  const DrawPlan& plan = *work_.segments[segment].draw->plan;
  const Framebuffer& framebuffer = work_.framebuffer;
  const uint32_t view = work_.segments[segment].view;
  const ShaderInfo& stage = *plan.geometry.lastStage;
  if (view >= framebuffer.layers || !stage.outputs[kPositionSlot + 3]) return;
  PrimitiveInputs primitiveInputs;
  findPrimitiveInputs(plan, primitiveInputs);
  const BinnedVertices vertices{
      .plan = plan,
      .shaded = shaded,
      .bins = bins_,
      .firstRow = bins_.addRows(shaded.batchCount() * kLanes * plan.raster.vertexRows()),
      .segment = segment,
      .view = view,
      .lastLayer = framebuffer.viewMask == 0 && stage.outputs[kLayerSlot] ? framebuffer.layers - 1 : 0,
      .primitiveInputs = {primitiveInputs.begin(), primitiveInputs.end()}};
  projectVertices(vertices);

  const uint64_t entries = bins_.entryCount();
  if (primitives.size == 3 && plan.state.polygonMode == VK_POLYGON_MODE_FILL && plan.raster.viewports.size() == 1 &&
      plan.switches.isOn(RendererOptimization::TriangleBinner)) {
    for (uint32_t first = 0; first < primitives.count(); first += kLanes) binTriangles(vertices, primitives, first);
  } else if (binsOutlines(plan, primitives.size)) {
    primitives.size == 1 ? binOutlines<1>(vertices, primitives) : binOutlines<2>(vertices, primitives);
  } else {
    for (uint32_t index = 0; index < primitives.count(); ++index) binOne(vertices, primitives, index);
  }
  if (bins_.entryCount() == entries) bins_.dropRowsFrom(vertices.firstRow);
}

void Binner::projectVertices(const BinnedVertices& vertices) {
  const DrawPlan& plan = vertices.plan;
  const size_t rowsEach = plan.raster.vertexRows();
  summaries_.resize(size_t{vertices.shaded.batchCount()} * kLanes);
  for (uint32_t batch = 0; batch < vertices.shaded.batchCount(); ++batch) {
    const Slot* slots = vertices.shaded.batch(batch);
    const auto position = load<std::array<F32, 4>>(slots + kPositionSlot);
    const Projected at = project(plan.raster.viewports[0], position);
    const U32 outside = outsideViewVolume(plan, position) | outsideDistances(*plan.geometry.lastStage, slots) |
                        bitWhere(~at.usable, kGuardBand);
    const U32 layer =
        vertices.lastLayer != 0 ? min(load<U32>(slots + kLayerSlot), U32(vertices.lastLayer)) : U32(vertices.view);
    // An unusable position gets a value with which no later sum overflows.
    const U32 x = as<U32>(at.x & at.usable);
    const U32 y = as<U32>(at.y & at.usable);
    Summary* summaries = &summaries_[size_t{batch} * kLanes];
    storeColumns([=](uint32_t lane) { return summaries + lane; }, {x, y, outside, layer});

    VertexRow* row = bins_.rows() + vertices.rowOf(batch * kLanes);
    // The bins are far larger than the caches, and stores that miss would hold up all that follow them.
    const size_t batchBytes = kLanes * rowsEach * sizeof(VertexRow);
    const auto* ahead = reinterpret_cast<const std::byte*>(reinterpret_cast<uintptr_t>(row) + kPrefetchedBytes);
    prefetchRows(ahead, 0, batchBytes, 1);
    const auto rowOfLane = [&row, rowsEach](uint32_t lane) { return row + lane * rowsEach; };
    storeColumns(rowOfLane, {x, y, as<U32>(at.z), as<U32>(at.inverseW)});
    for (const VaryingRow& varying : plan.raster.varyings) {
      const auto column = [&](uint32_t i) {
        return (varying.written >> i & 1) != 0 ? load<U32>(slots + varying.slots[i]) : U32(0);
      };
      ++row;
      storeColumns(rowOfLane, {column(0), column(1), column(2), column(3)});
    }
  }
}

void Binner::binTriangles(const BinnedVertices& vertices, const PrimitiveList& triangles, uint32_t first) {
  const DrawPlan& plan = vertices.plan;
  const GraphicsState& state = plan.state;
  const uint32_t count = triangles.count() - first;
  const uint32_t* indices = &triangles.corners[size_t{first} * 3];
  std::array<uint32_t, 3 * kLanes + 1> padded;
  if (count <= kLanes) {
    padded.fill(0);
    std::copy_n(indices, 3 * count, padded.data());
    indices = padded.data();
  }

  // The provoking vertex comes first from here on.
  const bool provokingLast = state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  std::array<U32, 3> corners = loadCorners(indices);
  if (provokingLast) corners = {corners[2], corners[0], corners[1]};
  std::array<Columns, 3> summary;
#pragma unroll
  for (uint32_t i = 0; i < 3; ++i) {
    const uint32_t* column = indices + (provokingLast ? (i + 2) % 3 : i);
    summary[i] = loadColumns([&, all = summaries_.data()](uint32_t lane) { return all + column[3 * lane]; });
  }
  const std::array<I32, 3> x{as<I32>(summary[0][0]), as<I32>(summary[1][0]), as<I32>(summary[2][0])};
  const std::array<I32, 3> y{as<I32>(summary[0][1]), as<I32>(summary[1][1]), as<I32>(summary[2][1])};
  const U32 allOutside = summary[0][2] & summary[1][2] & summary[2][2];
  const U32 anyOutside = summary[0][2] | summary[1][2] | summary[2][2];
  const Mask kept = kLaneIndex < static_cast<int32_t>(count) &&
                    ((allOutside & kCullingPlanes) | (anyOutside & uint32_t{kNumbers})) == 0;
  const Mask clipped = kept && (anyOutside & kClippingPlanes) != 0;

  const F32 area = convert<F32>(doubledArea(x, y));
  const Mask clockwise = area > 0;
  const Mask backFacing = state.frontFace == VK_FRONT_FACE_CLOCKWISE ? ~clockwise : area >= 0;
  const Mask culled = ((backFacing ? U32(VK_CULL_MODE_BACK_BIT) : U32(VK_CULL_MODE_FRONT_BIT)) & state.cullMode) != 0;
  const PixelRects pixels = pixelsAround(plan.raster, false, x, y).within(plan.raster.viewports[0].polygonScissor);
  const Mask hasArea = plan.raster.overestimates() ? Mask(-1) : area != 0;
  const uint32_t lanes = bitsOf(kept && !clipped && hasArea && !culled && pixels.filled());
  if (lanes == 0 && !any(clipped)) return;

  const auto rowsOf = [&](U32 vertex) { return vertices.firstRow + vertex * plan.raster.vertexRows(); };
  const auto keyOf = [&](bool back) { return U32(BinEntry::keyOf(vertices.segment, 0, OutlineKind::Triangle, back)); };
  BinnedBatch batch(pixels, summary[0][3], lanes, bitsOf(clipped));
  batch.setEntries({rowsOf(corners[0]), rowsOf(clockwise ? corners[1] : corners[2]),
                    rowsOf(clockwise ? corners[2] : corners[1]), backFacing ? keyOf(true) : keyOf(false)});
  forEachLane(plan.raster.tellsCorners ? lanes : 0, [&](uint32_t lane) {
    giveOwnVertices(vertices, triangles.cornersOf(first + lane), batch.entries[lane]);
  });
  if (!vertices.primitiveInputs.empty()) addPrimitiveInputs(vertices, triangles, first, lanes, batch.entries.data());
  batch.addToTiles(work_.framebuffer, vertices, triangles, first,
                   [&](uint32_t index) { binOne(vertices, triangles, index); });
}

void Binner::binOne(const BinnedVertices& vertices, const PrimitiveList& primitives, uint32_t index) {
  if (primitives.size != 2 || !primitives.continues(index)) outliner_.restartStipple();
  uint32_t allOutside = ~0U;
  uint32_t anyOutside = 0;
  for (const uint32_t vertex : primitives.cornersOf(index)) {
    allOutside &= summaries_[vertex].outside;
    anyOutside |= summaries_[vertex].outside;
  }
  if ((allOutside & kCullingPlanes) != 0 || (anyOutside & kNumbers) != 0) return;
  const bool isFilled = primitives.size == 3 && vertices.plan.state.polygonMode == VK_POLYGON_MODE_FILL;
  // The guard band's bit is of the first viewport.
  const bool inside =
      (anyOutside & (isFilled ? kClippingPlanes : kOutlinePlanes)) == 0 && vertices.plan.raster.viewports.size() == 1;
  SingleBinner(vertices, outliner_, primitives, index).bin(inside);
}

}  // namespace tuff
