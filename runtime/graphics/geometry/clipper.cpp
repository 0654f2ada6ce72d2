#include "runtime/graphics/geometry/clipper.h"

#include <algorithm>
#include <numeric>

namespace tuff {
namespace {

double distance(const ClipVertex& plane, const ClipVertex& vertex) {
  return std::inner_product(plane.position.begin(), plane.position.end(), vertex.position.begin(), 0.0) +
         std::inner_product(plane.weights.begin(), plane.weights.end(), vertex.weights.begin(), 0.0);
}

// Always from the inside out, so that two primitives which share the edge get the same point.
ClipVertex crossing(const ClipVertex& plane, const ClipVertex& inside, const ClipVertex& outside) {
  const double depth = distance(plane, inside);
  const double t = depth / (depth - distance(plane, outside));
  const auto mix = [t](double from, double to) { return from + t * (to - from); };
  ClipVertex point;
  std::ranges::transform(inside.position, outside.position, point.position.begin(), mix);
  std::ranges::transform(inside.weights, outside.weights, point.weights.begin(), mix);
  return point;
}

ClipPolygon clipToPlane(const ClipVertex& plane, const ClipPolygon& polygon) {
  ClipPolygon kept;
  for (uint32_t i = 0; i < polygon.size() && kept.size() + 2 <= ClipPolygon::kCapacity; ++i) {
    const ClipVertex& from = polygon[i];
    const ClipVertex& to = polygon[(i + 1) % polygon.size()];
    const double here = distance(plane, from);
    const double there = distance(plane, to);
    if (here >= 0) kept.add(from);
    if (here > 0 && there < 0) kept.add(crossing(plane, from, to));
    if (here < 0 && there > 0) kept.add(crossing(plane, to, from));
  }
  return kept;
}

}  // namespace

ClipVolume::ClipVolume(const DrawPlan& plan, const Viewport& viewport, bool toViewport) {
  if (plan.raster.depthClip) {
    planes_.add({{0, 0, 1, plan.state.depthNegativeOneToOne ? 1.0 : 0.0}});
    planes_.add({{0, 0, -1, 1}});
  }
  for (uint32_t axis = 0; axis < 2; ++axis) {
    const auto normalized = [&](double pixels) {
      return (pixels * kSubpixels - viewport.offset[axis]) / viewport.scale[axis];
    };
    auto [low, high] = std::minmax({normalized(kGuardBandLow), normalized(kGuardBandHigh)});
    if (toViewport) {
      low = std::max(low, -1.0);
      high = std::min(high, 1.0);
    }
    planes_.add({{0, 0, 0, -low}}).position[axis] = 1;
    planes_.add({{0, 0, 0, high}}).position[axis] = -1;
  }
}

bool ClipVolume::contains(const ClipVertex& vertex) const {
  return std::ranges::all_of(planes_, [&](const ClipVertex& plane) { return distance(plane, vertex) >= 0; });
}

bool ClipVolume::clip(ClipVertex& start, ClipVertex& end) const {
  for (const ClipVertex& plane : planes_) {
    const bool keepsStart = distance(plane, start) >= 0;
    const bool keepsEnd = distance(plane, end) >= 0;
    if (!keepsStart && !keepsEnd) return false;
    if (!keepsStart) start = crossing(plane, end, start);
    if (!keepsEnd) end = crossing(plane, start, end);
  }
  return true;
}

void ClipVolume::clip(ClipPolygon& polygon) const {
  for (const ClipVertex& plane : planes_) {
    const auto inside = [&](const ClipVertex& vertex) { return distance(plane, vertex) >= 0; };
    if (!std::ranges::all_of(polygon, inside)) polygon = clipToPlane(plane, polygon);
  }
}

}  // namespace tuff
