// The arithmetic of screen space that more than one stage must agree on to the bit. For *.simd.cpp files.
#pragma once

#include <array>

#include "base/simd.h"
#include "runtime/graphics/bins.h"
#include "runtime/graphics/geometry/clipper.h"
#include "runtime/graphics/plan.h"

namespace tuff {

// It holds a product of two coordinates exactly.
using F64 = simd::Vector<double>;

struct Projected {
  simd::I32 x;
  simd::I32 y;
  simd::F32 z;
  simd::F32 inverseW;
  simd::Mask usable;  // In front of the eye and inside the guard band.
};

TUFF_INLINE Projected project(const Viewport& viewport, const std::array<simd::F32, 4>& clip) {
  const auto map = [&](uint32_t axis) {
    return simd::fma(clip[axis] / clip[3], viewport.scale[axis], viewport.offset[axis]);
  };
  // With a margin for the rounding of vertices that were clipped to the band.
  const auto inBand = [](simd::I32 at) {
    return at >= (kGuardBandLow - kGuardBandMargin) * kSubpixels &&
           at <= (kGuardBandHigh + kGuardBandMargin) * kSubpixels;
  };
  const simd::I32 x = simd::roundToInt(map(0));
  const simd::I32 y = simd::roundToInt(map(1));
  return {x, y, map(2), 1 / clip[3], clip[3] > 0 && inBand(x) && inBand(y)};
}

// Twice the area, positive where the corners run clockwise on the screen.
TUFF_INLINE F64 doubledArea(const std::array<simd::I32, 3>& x, const std::array<simd::I32, 3>& y) {
  using simd::convert;
  return convert<F64>(x[1] - x[0]) * convert<F64>(y[2] - y[0]) - convert<F64>(x[2] - x[0]) * convert<F64>(y[1] - y[0]);
}

// A PixelRect for each lane.
struct PixelRects {
  simd::I32 left;
  simd::I32 top;
  simd::I32 right;
  simd::I32 bottom;

  TUFF_INLINE PixelRects within(const PixelRect& limit) const {
    return {simd::max(left, simd::I32(limit.left)), simd::max(top, simd::I32(limit.top)),
            simd::min(right, simd::I32(limit.right)), simd::min(bottom, simd::I32(limit.bottom))};
  }

  TUFF_INLINE simd::Mask filled() const { return left < right && top < bottom; }
};

// The pixels that have a sample in the box around an outline.
TUFF_INLINE PixelRects pixelsAround(const RasterPlan& plan, bool parallelogram, const std::array<simd::I32, 3>& x,
                                    const std::array<simd::I32, 3>& y) {
  const auto extent = [parallelogram](const std::array<simd::I32, 3>& at, int32_t firstSample, int32_t lastSample) {
    const simd::I32 fourth = parallelogram ? at[1] + at[2] - at[0] : at[0];
    const simd::I32 low = simd::min(simd::min(at[0], fourth), simd::min(at[1], at[2]));
    const simd::I32 high = simd::max(simd::max(at[0], fourth), simd::max(at[1], at[2]));
    return std::array{(low + (kSubpixels - 1 - lastSample)) >> kSubpixelBits,
                      ((high - firstSample) >> kSubpixelBits) + 1};
  };
  const auto [left, right] = extent(x, plan.firstSample.x, plan.lastSample.x);
  const auto [top, bottom] = extent(y, plan.firstSample.y, plan.lastSample.y);
  return {left, top, right, bottom};
}

inline const PixelRect& scissorFor(const Viewport& viewport, OutlineKind outlineKind) {
  return outlineKind == OutlineKind::Triangle ? viewport.polygonScissor : viewport.scissor;
}

// The slopes are for one pixel, and `largestDepth` is the greatest magnitude at a vertex.
TUFF_INLINE simd::F32 depthBiasOf(const DrawPlan& plan, simd::F32 slopeX, simd::F32 slopeY, simd::F32 largestDepth) {
  using namespace simd;
  constexpr uint32_t kExponentBits = 0x7f800000;
  const DepthBias& bias = plan.state.depthBias;
  const F32 step = plan.raster.depthStep != 0 ? F32(plan.raster.depthStep)
                                              : as<F32>(as<U32>(largestDepth) & kExponentBits) * 0x1p-23F;
  const F32 offset = max(abs(slopeX), abs(slopeY)) * bias.slopeFactor + step * bias.constantFactor;
  return bias.clamp > 0 ? min(offset, F32(bias.clamp)) : bias.clamp < 0 ? max(offset, F32(bias.clamp)) : offset;
}

}  // namespace tuff
