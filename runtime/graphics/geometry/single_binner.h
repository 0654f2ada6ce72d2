#pragma once

#include <optional>
#include <span>

#include "runtime/graphics/bins.h"
#include "runtime/graphics/geometry/clipper.h"
#include "runtime/graphics/geometry/outlines.h"
#include "runtime/graphics/geometry/primitives.h"

namespace tuff {

// A fragment input that comes from the primitive and not from a vertex, and where it lies among a vertex's rows.
struct PrimitiveInput {
  uint8_t slot;
  uint8_t row;
  uint8_t component;
};

// The last stage's vertices, and their copies in the bins.
struct BinnedVertices {
  const DrawPlan& plan;
  const ShadedVertices& shaded;
  Bins& bins;
  uint32_t firstRow;
  uint32_t segment;
  uint32_t view;
  uint32_t lastLayer;  // That the shader may choose.
  std::span<const PrimitiveInput> primitiveInputs;

  uint32_t rowOf(uint32_t vertex) const { return firstRow + vertex * plan.raster.vertexRows(); }

  // An output that is the same all over a primitive.
  uint32_t flatOutput(const PrimitiveList& primitives, uint32_t index, uint32_t provoking, uint32_t slot) const {
    return primitives.outputs != nullptr ? primitives.ownValue(index, slot) : shaded.at(provoking, slot);
  }

  // `rows` are those of a vertex that no other primitive has.
  void writePrimitiveInputs(const PrimitiveList& primitives, uint32_t index, VertexRow* rows) const {
    for (const auto [slot, row, component] : primitiveInputs) rows[row][component] = primitives.ownValue(index, slot);
  }

  void addPrimitive(uint32_t layer, const PixelRect& pixels, const BinEntry& entry) const {
    if (plan.switches.isOn(RendererOptimization::TileCulling) && !plan.raster.overestimates())
      return bins.addPrimitive(layer, pixels, entry);
    bins.add(layer, pixels, entry);
  }
};

// Bins any one primitive, with vertices of its own. It takes those that are not binned sixteen at a time: what is
// clipped, stippled, smooth or unfilled, or has a viewport that its vertices cannot share with other primitives.
class SingleBinner {
 public:
  SingleBinner(const BinnedVertices& vertices, LineOutliner& outliner, const PrimitiveList& primitives, uint32_t index);

  // `inside` says that it needs no clipping.
  void bin(bool inside);

 private:
  using ScreenPolygon = SmallList<ScreenVertex, ClipPolygon::kCapacity>;

  void binPoint(bool inside);
  void binLine(bool inside);
  void binPolygon(bool inside);
  void binUnfilled(const ScreenPolygon& polygon, double area);

  ClipVolume clipVolume(bool toViewport) const;
  ClipVertex corner(uint32_t index) const;
  std::optional<ScreenVertex> toScreen(const ClipVertex& vertex) const;
  float pointSize(const ScreenVertex& vertex) const;
  void add(Outline corners, OutlineKind outlineKind);
  void write(const ScreenVertex& vertex, VertexRow* rows) const;

  const BinnedVertices& vertices_;
  const DrawPlan& plan_;
  LineOutliner& outliner_;
  const PrimitiveList& primitives_;
  uint32_t index_;
  std::span<const uint32_t> corners_;
  uint32_t provoking_;
  uint32_t layer_;
  uint32_t viewport_ = 0;
  bool backFacing_ = false;
};

}  // namespace tuff
