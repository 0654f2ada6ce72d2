// Points and lines as parallelograms, so that one rasterizer draws everything.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "runtime/graphics/bins.h"
#include "runtime/graphics/plan.h"

namespace tuff {

// A vertex that is made from a primitive's corners.
struct ScreenVertex {
  ScreenPosition position;
  std::array<float, 3> weights;        // Of those corners, for inputs with perspective,
  std::array<float, 3> linearWeights;  // and without.
};

// A triangle, or a parallelogram: a corner, and the two next to it.
using Outline = std::array<ScreenVertex, 3>;

// Of a point or a line. NaN gives 1.
template <class Float>
Float limitSize(Float size, float largest) {
  return size > 1 ? (size < largest ? size : Float(largest)) : Float(1);
}

// From the middle of a Bresenham line to its side, in subpixels.
int32_t bresenhamReach(const GraphicsState& state);

// By the diamond-exit rule: the side, along the major axis, of the first pixel whose diamond a line at (x, y) has not
// left behind. The point is first nudged left, and by far less up, as the specification has it. But a
// flat line between two pixels' sides has the pixels between those, as on GPUs, and not the ones to their left.
template <class Int, class Bool>
[[gnu::always_inline]] inline Int firstUnfinishedSide(Int x, Int y, Bool xMajor, Bool forwards) {
  const Int fromCentreX = (x & (kSubpixels - 1)) - kHalfPixel;
  const Int fromCentreY = (y & (kSubpixels - 1)) - kHalfPixel;
  const Int distance = (fromCentreX < 0 ? -fromCentreX : fromCentreX) + (fromCentreY < 0 ? -fromCentreY : fromCentreY);
  const Bool inDiamond = distance < kHalfPixel || (distance == kHalfPixel && fromCentreX > 0) ||
                         (!xMajor && fromCentreX == -kHalfPixel && fromCentreY == 0);
  const Int major = xMajor ? x : y;
  const Int nudgedPixel = (major - 1) & -kSubpixels;
  const Bool pastCentre = major - nudgedPixel > kHalfPixel;
  return (inDiamond ? !forwards : pastCentre) ? nudgedPixel + kSubpixels : nudgedPixel;
}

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
