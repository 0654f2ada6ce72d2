#include "runtime/graphics/geometry/outlines.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tuff {
namespace {

constexpr uint32_t kStippleBits = 16;

int32_t rounded(double value) { return static_cast<int32_t>(std::lrint(value)); }

ScreenVertex moved(ScreenVertex vertex, int32_t x, int32_t y) {
  vertex.position.x += x;
  vertex.position.y += y;
  return vertex;
}

// The point that is `t` of the way along the line on the screen, which may be a little past an end.
ScreenVertex along(const ScreenVertex& start, const ScreenVertex& end, double t) {
  if (t == 0 || t == 1) return t == 0 ? start : end;
  const auto mix = [t](double from, double to) { return from + t * (to - from); };
  const ScreenPosition& a = start.position;
  const ScreenPosition& b = end.position;
  const double inverseW = mix(a.inverseW, b.inverseW);
  ScreenVertex point{{rounded(mix(a.x, b.x)), rounded(mix(a.y, b.y)), static_cast<float>(mix(a.z, b.z)),
                      static_cast<float>(inverseW)}};
  for (uint32_t i = 0; i < 3; ++i) {
    point.weights[i] = static_cast<float>(mix(start.weights[i] * a.inverseW, end.weights[i] * b.inverseW) / inverseW);
    point.linearWeights[i] = static_cast<float>(mix(start.linearWeights[i], end.linearWeights[i]));
  }
  return point;
}

// The piece of a line from `from` to `to`, reaching (x, y) to each side.
Outline outlinePiece(const ScreenVertex& from, const ScreenVertex& to, int32_t x, int32_t y) {
  return {moved(from, -x, -y), moved(to, -x, -y), moved(from, x, y)};
}

}  // namespace

int32_t bresenhamReach(const GraphicsState& state) {
  return static_cast<int32_t>(std::lround(limitSize(state.lineWidth, kMaxLineWidth))) * kHalfPixel;
}

Outline outlinePoint(const ScreenVertex& centre, float size) {
  const int32_t half = rounded(limitSize(size, kMaxPointSize) * kHalfPixel);
  return {moved(centre, -half, -half), moved(centre, half, -half), moved(centre, -half, half)};
}

OutlineKind lineKindOf(const GraphicsState& state) {
  switch (state.lineMode) {
    case VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT: return OutlineKind::BresenhamLine;
    case VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT: return OutlineKind::SmoothLine;
    default: return OutlineKind::Rectangle;
  }
}

// Calls visit(from, to) for each stretch that the pattern keeps, in pixels along the line.
template <class Visit>
void LineOutliner::forEachDash(const GraphicsState& state, double length, Visit visit) {
  if (!state.lineStippleEnable) return visit(0, length);
  const double factor = std::clamp(state.lineStipple.factor, 1U, 256U);
  const double first =
      std::exchange(stipplePosition_, std::fmod(stipplePosition_ + std::ceil(length), factor * kStippleBits));
  const auto isSet = [&](uint32_t bit) { return (state.lineStipple.pattern >> bit % kStippleBits & 1) != 0; };
  const auto startOf = [&](uint32_t bit) { return std::clamp(bit * factor - first, 0.0, length); };
  for (auto bit = static_cast<uint32_t>(first / factor); startOf(bit) < length; ++bit) {
    if (!isSet(bit)) continue;
    const double from = startOf(bit);
    while (isSet(bit + 1) && startOf(bit + 1) < length) ++bit;
    visit(from, startOf(bit + 1));
  }
}

const std::vector<Outline>& LineOutliner::outline(const GraphicsState& state, const ScreenVertex& start,
                                                  const ScreenVertex& end) {
  dashes_.clear();
  if (start.position.x == end.position.x && start.position.y == end.position.y) return dashes_;
  if (lineKindOf(state) == OutlineKind::BresenhamLine) {
    outlineBresenham(state, start, end);
  } else {
    outlineRectangular(state, start, end);
  }
  return dashes_;
}

void LineOutliner::outlineRectangular(const GraphicsState& state, const ScreenVertex& start, const ScreenVertex& end) {
  const double x = end.position.x - start.position.x;
  const double y = end.position.y - start.position.y;
  const double length = std::sqrt(x * x + y * y) / kSubpixels;
  const double fringe = lineKindOf(state) == OutlineKind::SmoothLine ? 0.5 : 0;
  const double reach = (limitSize(state.lineWidth, kMaxLineWidth) / 2 + fringe) / length;
  forEachDash(state, length, [&](double from, double to) {
    dashes_.push_back(outlinePiece(along(start, end, (from - fringe) / length),
                                   along(start, end, (to + fringe) / length), rounded(-y * reach), rounded(x * reach)));
  });
}

// A parallelogram whose ends lie between pixels has `width` pixel centres in each column, or row, that it crosses.
void LineOutliner::outlineBresenham(const GraphicsState& state, const ScreenVertex& start, const ScreenVertex& end) {
  const ScreenPosition& a = start.position;
  const ScreenPosition& b = end.position;
  const bool xMajor = std::abs(b.x - a.x) >= std::abs(b.y - a.y);
  const int32_t origin = xMajor ? a.x : a.y;
  const int32_t span = (xMajor ? b.x : b.y) - origin;
  const int32_t reach = bresenhamReach(state);
  const int32_t shift = reach - kHalfPixel;
  const auto sideAt = [&](const ScreenPosition& at) {
    return firstUnfinishedSide(at.x - (xMajor ? 0 : shift), at.y - (xMajor ? shift : 0), xMajor, span > 0);
  };
  const int32_t first = sideAt(a);
  const int32_t step = span > 0 ? kSubpixels : -kSubpixels;
  const int32_t pixels = (sideAt(b) - first) / step;
  if (pixels <= 0) return;
  const auto at = [&](double pixel) { return along(start, end, (first + pixel * step - origin) / span); };
  const int32_t clockwise = span > 0 ? reach : -reach;
  forEachDash(state, pixels, [&](double from, double to) {
    dashes_.push_back(outlinePiece(at(from), at(to), xMajor ? 0 : -clockwise, xMajor ? clockwise : 0));
  });
}

}  // namespace tuff
