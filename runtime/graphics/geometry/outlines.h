// Points and lines as parallelograms, so that one rasterizer draws everything.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "runtime/graphics/bins.h"
#include "runtime/graphics/state.h"

namespace tuff {

// A vertex that is made from a primitive's corners.
struct ScreenVertex {
  ScreenPosition position;
  std::array<float, 3> weights;        // Of those corners, for inputs with perspective,
  std::array<float, 3> linearWeights;  // and without.
};

// A triangle, or a parallelogram: a corner, and the two next to it.
using Outline = std::array<ScreenVertex, 3>;

// The top left corner, the top right and the bottom left, so that PointCoord is the weights of the last two.
Outline outlinePoint(const ScreenVertex& centre, float size);

OutlineKind lineKindOf(const GraphicsState& state);

// Keeps a line strip's place in its stipple pattern.
class LineOutliner {
 public:
  void restartStipple() { stipplePosition_ = 0; }

  // One parallelogram for each dash. They are valid until the next call.
  const std::vector<Outline>& outline(const GraphicsState& state, const ScreenVertex& start, const ScreenVertex& end);

 private:
  void outlineRectangular(const GraphicsState& state, const ScreenVertex& start, const ScreenVertex& end);
  void outlineBresenham(const GraphicsState& state, const ScreenVertex& start, const ScreenVertex& end);
  template <class Visit>
  void forEachDash(const GraphicsState& state, double length, Visit visit);

  double stipplePosition_ = 0;
  std::vector<Outline> dashes_;
};

}  // namespace tuff
