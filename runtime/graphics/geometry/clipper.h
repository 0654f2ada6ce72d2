// Clipping of one primitive, in doubles. Few primitives get here: most are inside the guard band, or wholly outside.
#pragma once

#include <array>
#include <cstdint>

#include "runtime/graphics/plan.h"

namespace tuff {

// In pixels. With the margin and half the largest point on each side, the band is under 2^15 wide, which is what keeps
// an edge function within 32 bits across a tile.
inline constexpr int32_t kGuardBandLow = -7800;
inline constexpr int32_t kGuardBandHigh = 24300;
inline constexpr int32_t kGuardBandMargin = 64;

struct ClipVertex {
  std::array<double, 4> position;
  std::array<double, 3> weights;  // Of the primitive's own corners.
};

// The sides of the view volume, its ends, and the shader's clip distances.
inline constexpr uint32_t kMaxClipPlanes = 6 + kMaxClipDistances;

// Each plane adds at most one vertex to a convex polygon. Rounding can make a sliver concave, hence the room to spare.
using ClipPolygon = SmallList<ClipVertex, 3 + 2 * kMaxClipPlanes>;

class ClipVolume {
 public:
  // With `toViewport` the sides are the view volume's, and otherwise only the guard band's.
  ClipVolume(const DrawPlan& plan, const Viewport& viewport, bool toViewport);

  // Takes the distance at each of the primitive's corners.
  void addClipDistance(const std::array<double, 3>& distances) { planes_.add({{}, distances}); }

  bool contains(const ClipVertex& vertex) const;
  // False if nothing is left.
  bool clip(ClipVertex& start, ClipVertex& end) const;
  void clip(ClipPolygon& polygon) const;

 private:
  // A plane has a factor for each of a vertex's numbers. What is inside has a sum that is not negative.
  SmallList<ClipVertex, kMaxClipPlanes> planes_;
};

}  // namespace tuff
