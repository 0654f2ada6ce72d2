#include "runtime/graphics/geometry/single_binner.h"

#include <algorithm>
#include <cmath>

#include "runtime/graphics/geometry/corner_rows.h"
#include "runtime/graphics/screen.h"

namespace tuff {
namespace {

using namespace simd;

using Floats = Vector<float, 4>;

double doubledArea(const ScreenPosition& a, const ScreenPosition& b, const ScreenPosition& c) {
  return static_cast<double>(int64_t{b.x - a.x} * (c.y - a.y) - int64_t{c.x - a.x} * (b.y - a.y));
}

// Whether it is one of the triangle's own vertices, and not one that clipping made.
bool isCorner(const ScreenVertex& vertex) { return std::ranges::count(vertex.weights, 0.0F) == 2; }

}  // namespace

SingleBinner::SingleBinner(const BinnedVertices& vertices, LineOutliner& outliner, const PrimitiveList& primitives,
                           uint32_t index)
    : vertices_(vertices),
      plan_(vertices.plan),
      outliner_(outliner),
      primitives_(primitives),
      index_(index),
      corners_(primitives.cornersOf(index)),
      provoking_(plan_.state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT ? corners_.back()
                                                                                         : corners_[0]),
      layer_(vertices.view) {
  const auto output = [&](uint32_t slot) { return vertices.flatOutput(primitives, index, provoking_, slot); };
  if (vertices.lastLayer != 0) layer_ = std::min(output(kLayerSlot), vertices.lastLayer);
  if (const uint32_t last = plan_.raster.viewports.size() - 1; last != 0) {
    viewport_ = std::min(output(kViewportIndexSlot), last);
  }
}

void SingleBinner::bin(bool inside) {
  if (corners_.size() == 1) return binPoint(inside);
  if (corners_.size() == 2) return binLine(inside);
  binPolygon(inside);
}

void SingleBinner::binPoint(bool inside) {
  if (!inside && !clipVolume(true).contains(corner(0))) return;
  if (const auto centre = toScreen(corner(0))) add(outlinePoint(*centre, pointSize(*centre)), OutlineKind::Rectangle);
}

void SingleBinner::binLine(bool inside) {
  ClipVertex start = corner(0);
  ClipVertex end = corner(1);
  if (!inside && !clipVolume(true).clip(start, end)) return;
  const auto from = toScreen(start);
  const auto to = toScreen(end);
  if (!from || !to) return;
  for (const Outline& dash : outliner_.outline(plan_.state, *from, *to)) add(dash, lineKindOf(plan_.state));
}

void SingleBinner::binPolygon(bool inside) {
  const GraphicsState& state = plan_.state;
  const bool filled = state.polygonMode == VK_POLYGON_MODE_FILL;
  ClipPolygon clipped;
  // Binner starts at the provoking vertex too. The order decides how depths and inputs round.
  const uint32_t first = filled && state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT ? 2 : 0;
  for (uint32_t i = 0; i < 3; ++i) clipped.add(corner((first + i) % 3));
  if (!inside) clipVolume(!filled).clip(clipped);

  ScreenPolygon polygon;
  for (const ClipVertex& vertex : clipped) {
    const auto projected = toScreen(vertex);
    if (!projected) return;
    polygon.add(*projected);
  }
  const auto areaOfPiece = [&](uint32_t last) {
    return doubledArea(polygon[0].position, polygon[last - 1].position, polygon[last].position);
  };
  double area = 0;
  for (uint32_t last = 2; last < polygon.size(); ++last) area += areaOfPiece(last);
  backFacing_ = state.frontFace == VK_FRONT_FACE_CLOCKWISE ? area <= 0 : area >= 0;
  if ((state.cullMode & (backFacing_ ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_FRONT_BIT)) != 0) return;
  if (!filled) return binUnfilled(polygon, area);
  for (uint32_t last = 2; last < polygon.size(); ++last) {
    // Snapping can turn a sliver over, and it would then cover samples a second time.
    const bool isKept = area == 0 ? plan_.raster.overestimates() : areaOfPiece(last) * area > 0;
    if (isKept) add({polygon[0], polygon[last - 1], polygon[last]}, OutlineKind::Triangle);
  }
}

void SingleBinner::binUnfilled(const ScreenPolygon& polygon, double area) {
  double slopeX = 0;
  double slopeY = 0;
  float largestDepth = 0;
  const auto after = [&](uint32_t index) { return polygon[(index + 1) % polygon.size()]; };
  for (uint32_t i = 0; i < polygon.size() && area != 0; ++i) {
    const ScreenPosition a = polygon[i].position;
    const ScreenPosition b = after(i).position;
    slopeX += (double{a.z} + b.z) * (b.y - a.y) * kSubpixels / area;
    slopeY += (double{a.z} + b.z) * (a.x - b.x) * kSubpixels / area;
    largestDepth = std::max(largestDepth, std::abs(a.z));
  }
  const float bias = plan_.raster.depthBias
                         ? depthBiasOf(plan_, static_cast<float>(slopeX), static_cast<float>(slopeY), largestDepth)[0]
                         : 0;
  const auto addBiased = [&](Outline corners, OutlineKind outlineKind) {
    for (ScreenVertex& vertex : corners) vertex.position.z += bias;
    add(corners, outlineKind);
  };
  for (uint32_t i = 0; i < polygon.size(); ++i) {
    if (plan_.state.polygonMode == VK_POLYGON_MODE_POINT) {
      if (isCorner(polygon[i])) addBiased(outlinePoint(polygon[i], pointSize(polygon[i])), OutlineKind::Rectangle);
      continue;
    }
    for (const Outline& dash : outliner_.outline(plan_.state, polygon[i], after(i)))
      addBiased(dash, lineKindOf(plan_.state));
  }
}

ClipVolume SingleBinner::clipVolume(bool toViewport) const {
  ClipVolume volume(plan_, plan_.raster.viewports[viewport_], toViewport);
  const ShaderInfo& stage = *plan_.geometry.lastStage;
  for (uint32_t slot = kClipDistanceSlot; slot < kClipDistanceSlot + stage.clipDistances; ++slot) {
    if (!stage.outputs[slot]) continue;
    std::array<double, 3> distances{};
    std::ranges::transform(corners_, distances.begin(),
                           [&](uint32_t vertex) { return vertices_.shaded.floatAt(vertex, slot); });
    volume.addClipDistance(distances);
  }
  return volume;
}

ClipVertex SingleBinner::corner(uint32_t index) const {
  ClipVertex vertex{};
  for (uint32_t axis = 0; axis < 4; ++axis)
    vertex.position[axis] = vertices_.shaded.floatAt(corners_[index], kPositionSlot + axis);
  vertex.weights[index] = 1;
  return vertex;
}

std::optional<ScreenVertex> SingleBinner::toScreen(const ClipVertex& vertex) const {
  std::array<F32, 4> clip;
  for (uint32_t axis = 0; axis < 4; ++axis) clip[axis] = static_cast<float>(vertex.position[axis]);
  const Projected at = project(plan_.raster.viewports[viewport_], clip);
  if (at.usable[0] == 0) return std::nullopt;
  ScreenVertex projected{{at.x[0], at.y[0], at.z[0], at.inverseW[0]}};
  for (uint32_t i = 0; i < corners_.size(); ++i) {
    const double w = vertices_.shaded.floatAt(corners_[i], kPositionSlot + 3);
    projected.weights[i] = static_cast<float>(vertex.weights[i]);
    projected.linearWeights[i] = static_cast<float>(vertex.weights[i] * w / vertex.position[3]);
  }
  return projected;
}

float SingleBinner::pointSize(const ScreenVertex& vertex) const {
  if (!plan_.geometry.lastStage->outputs[kPointSizeSlot]) return 1;
  float size = 0;
  for (uint32_t i = 0; i < corners_.size(); ++i)
    size += vertex.weights[i] * vertices_.shaded.floatAt(corners_[i], kPointSizeSlot);
  return size;
}

void SingleBinner::add(Outline corners, OutlineKind outlineKind) {
  const double area = doubledArea(corners[0].position, corners[1].position, corners[2].position);
  if (area < 0) std::swap(corners[1], corners[2]);
  const auto [a, b, c] = std::array{corners[0].position, corners[1].position, corners[2].position};
  const PixelRects around =
      pixelsAround(plan_.raster, outlineKind != OutlineKind::Triangle, {a.x, b.x, c.x}, {a.y, b.y, c.y})
          .within(scissorFor(plan_.raster.viewports[viewport_], outlineKind));
  const PixelRect pixels{around.left[0], around.top[0], around.right[0], around.bottom[0]};
  if ((area == 0 && !plan_.raster.overestimates()) || pixels.empty()) return;

  Bins& bins = vertices_.bins;
  BinEntry entry{.key = BinEntry::keyOf(vertices_.segment, viewport_, outlineKind, backFacing_)};
  for (uint32_t i = 0; i < 3; ++i) {
    entry.vertices[i] = bins.addRows(plan_.raster.vertexRows());
    write(corners[i], bins.rows() + entry.vertices[i]);
  }
  vertices_.addPrimitive(layer_, pixels, entry);
}

void SingleBinner::write(const ScreenVertex& vertex, VertexRow* rows) const {
  store(rows, vertex.position);
  for (uint32_t row = 1; row < plan_.raster.vertexRows(); ++row) {
    const VaryingRow& varying = plan_.raster.varyings[row - 1];
    const auto valuesOf = [&](uint32_t source) { return vertices_.bins.rows()[vertices_.rowOf(source) + row]; };
    const auto& weights = varying.interpolation == Interpolation::Smooth ? vertex.weights : vertex.linearWeights;
    if (varying.source != VaryingSource::Output) {
      rows[row] = cornerRow(vertices_, corners_, row, weights);
      continue;
    }
    if (varying.interpolation == Interpolation::Flat) {
      rows[row] = valuesOf(provoking_);
      continue;
    }
    // Starting from the nearest corner keeps exact both the corners themselves and what is the same at all of them.
    const auto nearest =
        static_cast<size_t>(std::max_element(weights.begin(), weights.begin() + corners_.size()) - weights.begin());
    const auto base = as<Floats>(valuesOf(corners_[nearest]));
    Floats values = base;
    for (size_t i = 0; i < corners_.size(); ++i) {
      if (i != nearest && weights[i] != 0) values += weights[i] * (as<Floats>(valuesOf(corners_[i])) - base);
    }
    store(rows + row, values);
  }
  vertices_.writePrimitiveInputs(primitives_, index_, rows);
}

}  // namespace tuff
