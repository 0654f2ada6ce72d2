#include "runtime/graphics/raster/setup.h"

#include <limits>

#include "runtime/graphics/geometry/primitives.h"
#include "runtime/graphics/screen.h"

namespace tuff {
namespace {

using namespace simd;

struct Corners {
  std::array<I32, 3> x;  // In subpixels, from the tile's corner and later from the origin.
  std::array<I32, 3> y;
  std::array<F32, 3> z;
  std::array<U32, 3> inverseW;
};

struct Line {
  I32 perX;
  I32 perY;
  F64 atOrigin;

  TUFF_INLINE F64 at(double x, double y) const { return atOrigin + convert<F64>(perX) * x + convert<F64>(perY) * y; }
};

// The edge function from the first point to the second. With y down, it is positive on the right of that direction.
TUFF_INLINE Line lineThrough(I32 fromX, I32 fromY, I32 toX, I32 toY) {
  const I32 perX = fromY - toY;
  const I32 perY = toX - fromX;
  return {perX, perY, -(convert<F64>(perX) * convert<F64>(fromX) + convert<F64>(perY) * convert<F64>(fromY))};
}

// Rounds down. What is too far from zero to change sign within a tile is brought into range.
TUFF_INLINE I32 inWholePixels(F64 value) {
  constexpr int32_t kLimit = 1 << 30;
  return convert<I32>(clamp(value * (1.0 / kSubpixels) + kLimit, F64(0), F64(2.0 * kLimit - 1))) - kLimit;
}

// What to add to an edge's function so that it is not negative just at the samples that count as inside.
TUFF_INLINE F64 biasOf(const Line& line, int32_t edgeShift) {
  // Underestimation leaves out a pixel whose corner is on the edge, as the CTS expects.
  const I32 perDiagonal = max(line.perX, -line.perX) + max(line.perY, -line.perY);
  if (edgeShift != 0) return convert<F64>(perDiagonal) * edgeShift - (edgeShift < 0 ? 1.0 : 0.0);
  // A sample on the edge belongs to the primitive only if that is its left or its top edge.
  const Mask inclusive = line.perX > 0 || (line.perX == 0 && line.perY > 0);
  return convert<F64>(~inclusive);
}

TUFF_INLINE void setUpEdge(const TileDraw& draw, const Line& line, Edges& edges) {
  const int32_t edgeShift = draw.plan->raster.edgeShift;
  const bool atCentre = draw.samplesAtCentre() || edgeShift != 0;
  const Line biased{line.perX, line.perY, line.atOrigin + biasOf(line, edgeShift)};
  I32 most = std::numeric_limits<int32_t>::min();
  I32 least = std::numeric_limits<int32_t>::max();
  LaneInts* next = edges.atSample.data();
  for (const SampleOffset& located : draw.plan->raster.samples) {
    const SampleOffset sample = atCentre ? SampleOffset{kHalfPixel, kHalfPixel} : located;
    const I32 value = inWholePixels(biased.at(sample.x, sample.y));
    store(next++, value);
    most = max(most, value);
    least = min(least, value);
  }
  store(&edges.perX, line.perX);
  store(&edges.perY, line.perY);
  store(&edges.mostInBlock, most + (max(line.perX, I32(0)) + max(line.perY, I32(0))) * (kBlockSize - 1));
  store(&edges.leastInBlock, least + (min(line.perX, I32(0)) + min(line.perY, I32(0))) * (kBlockSize - 1));
}

// Gives the origin. That does not depend on the scissor, so that neither does a fragment's depth.
TUFF_INLINE std::array<I32, 2> setUpBounds(const TileDraw& draw, const Corners& corners, uint32_t count,
                                           SetupGroup& group) {
  const PixelRect& square = draw.tile->square();
  const PixelRects around =
      pixelsAround(draw.plan->raster, draw.outlineKind != OutlineKind::Triangle, corners.x, corners.y)
          .within({0, 0, kTileSize, kTileSize});
  const PixelRects bounds =
      around.within(scissorFor(*draw.viewport, draw.outlineKind).moved(-square.left, -square.top));
  const Mask large =
      max(around.right - (around.left & -kBlockSize), around.bottom - (around.top & -kBlockSize)) > kRegionSize;
  const I32 alignment = large ? I32(-kRegionSize) : I32(-kBlockSize);
  const auto cuts = [](I32 side, I32 uncut) { return side != uncut && (side & (kBlockSize - 1)) != 0; };
  group.visible = bitsOf(bounds.filled()) & firstLanes(count).active;
  group.large = bitsOf(large);
  group.cut = bitsOf(cuts(bounds.left, around.left) || cuts(bounds.top, around.top) ||
                     cuts(bounds.right, around.right) || cuts(bounds.bottom, around.bottom));
  // Edges that are moved out meet far from a sharp corner, so only the bounds end such a primitive.
  if (draw.plan->raster.overestimates() || draw.plan->raster.hasDiscardRectangles) group.cut = kAllLanes;
  store(&group.bounds, bounds);
  store(&group.originX, around.left & alignment);
  store(&group.originY, around.top & alignment);
  return {around.left & alignment, around.top & alignment};
}

struct Planes {
  F64 value;
  F64 perX;
  F64 perY;

  TUFF_INLINE Columns columns(F32 origin) const {
    return {as<U32>(convert<F32>(value)), as<U32>(convert<F32>(perX)), as<U32>(convert<F32>(perY)), as<U32>(origin)};
  }
};

// The weight of the vertex that is across from a line.
TUFF_INLINE Planes weightsFrom(const Line& line, F64 inverseArea) {
  const F64 perPixel = inverseArea * kSubpixels;
  return {line.at(kHalfPixel, kHalfPixel) * inverseArea, convert<F64>(line.perX) * perPixel,
          convert<F64>(line.perY) * perPixel};
}

TUFF_INLINE Planes depthPlanes(const TileDraw& draw, const std::array<F32, 3>& z, const Planes& second,
                               const Planes& third) {
  const F64 first = convert<F64>(z[0]);
  const F64 toSecond = convert<F64>(z[1]) - first;
  const F64 toThird = convert<F64>(z[2]) - first;
  Planes depth{first + second.value * toSecond + third.value * toThird, second.perX * toSecond + third.perX * toThird,
               second.perY * toSecond + third.perY * toThird};
  if (draw.plan->raster.depthBias && draw.outlineKind == OutlineKind::Triangle) {
    const F32 largest = max(max(abs(z[0]), abs(z[1])), abs(z[2]));
    depth.value += convert<F64>(depthBiasOf(*draw.plan, convert<F32>(depth.perX), convert<F32>(depth.perY), largest));
  }
  return depth;
}

}  // namespace

void setUp(const TileDraw& draw, uint32_t count, LaneBits backFacing, const LaneInts* reaches, Interpolants* primitives,
           SetupGroup& group) {
  Corners corners;
#pragma unroll
  for (uint32_t i = 0; i < 3; ++i) {
    const Columns position = loadColumns([&](uint32_t lane) { return primitives[lane].vertices[i]; });
    corners.x[i] = as<I32>(position[0]) - draw.tile->square().left * kSubpixels;
    corners.y[i] = as<I32>(position[1]) - draw.tile->square().top * kSubpixels;
    corners.z[i] = as<F32>(position[2]);
    corners.inverseW[i] = position[3];
  }
  if (reaches != nullptr) widen(corners.x, corners.y, load<I32>(reaches) & (kLaneIndex < static_cast<int32_t>(count)));
  const auto [originX, originY] = setUpBounds(draw, corners, count, group);
  auto& x = corners.x;
  auto& y = corners.y;
  for (uint32_t i = 0; i < 3; ++i) {
    x[i] -= originX * kSubpixels;
    y[i] -= originY * kSubpixels;
  }

  const Line acrossFromSecond = lineThrough(x[2], y[2], x[0], y[0]);
  const Line acrossFromThird = lineThrough(x[0], y[0], x[1], y[1]);
  setUpEdge(draw, acrossFromSecond, group.edges[0]);
  setUpEdge(draw, acrossFromThird, group.edges[1]);
  if (draw.outlineKind == OutlineKind::Triangle) {
    setUpEdge(draw, lineThrough(x[1], y[1], x[2], y[2]), group.edges[2]);
  } else {
    const I32 fourthX = x[1] + x[2] - x[0];
    const I32 fourthY = y[1] + y[2] - y[0];
    setUpEdge(draw, lineThrough(x[1], y[1], fourthX, fourthY), group.edges[2]);
    setUpEdge(draw, lineThrough(fourthX, fourthY, x[2], y[2]), group.edges[3]);
  }

  // An overestimated triangle may have no area. It then has its first vertex's values throughout.
  const F64 area = doubledArea(x, y);
  const F64 inverseArea = area > 0 ? 1 / area : F64(0);
  const Planes second = weightsFrom(acrossFromSecond, inverseArea);
  const Planes third = weightsFrom(acrossFromThird, inverseArea);
  storeColumns([=](uint32_t lane) { return &primitives[lane].depth; },
               depthPlanes(draw, corners.z, second, third).columns(0));
  if (!draw.plan->fragment.shades && !draw.plan->fragment.early.stencil) return;
  storeColumns([=](uint32_t lane) { return &primitives[lane].second; }, second.columns(convert<F32>(originX)));
  storeColumns([=](uint32_t lane) { return &primitives[lane].third; }, third.columns(convert<F32>(originY)));
  storeColumns([=](uint32_t lane) { return &primitives[lane].inverseW; },
               {corners.inverseW[0], corners.inverseW[1], corners.inverseW[2], as<U32>(maskOf(backFacing))});
}

}  // namespace tuff
