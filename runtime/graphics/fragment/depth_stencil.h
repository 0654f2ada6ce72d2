// The depth bounds, stencil and depth tests of one sample in each lane. For *.simd.cpp files.
#pragma once

#include "runtime/graphics/fragment/quads.h"

namespace tuff {

// A VkCompareOp's bits say whether less, equal and greater pass, so it needs no branch.
template <class V>
TUFF_INLINE simd::Mask compare(simd::I32 op, V incoming, V stored) {
  const auto has = [op](int32_t outcome) { return (op & outcome) != 0; };
  return (incoming < stored && has(VK_COMPARE_OP_LESS)) || (incoming == stored && has(VK_COMPARE_OP_EQUAL)) ||
         (incoming > stored && has(VK_COMPARE_OP_GREATER));
}

// Depths are compared in the attachment's bits, taken as floats: those of fixed-point values are in the right order
// too.
class DepthTest {
 public:
  TUFF_INLINE explicit DepthTest(const TileDraw& draw)
      : low_(draw.viewport->depthLow),
        high_(draw.viewport->depthHigh),
        scale_(draw.plan->fragment.depthScale),
        op_(draw.plan->state.depthCompare) {}

  TUFF_INLINE simd::U32 toStored(simd::F32 depth) const {
    using namespace simd;
    const F32 clamped = clamp(depth, F32(low_), F32(high_));
    return scale_ != 0 ? as<U32>(roundToInt(clamped * scale_)) : as<U32>(clamped);
  }

  TUFF_INLINE simd::Mask passes(simd::U32 incoming, simd::U32 stored) const {
    return compare(op_, simd::as<simd::F32>(incoming), simd::as<simd::F32>(stored));
  }

 private:
  float low_;
  float high_;
  float scale_;
  int32_t op_;
};

// A batch's fragments at one sample.
struct TestedSamples {
  simd::F32 depth;
  simd::Mask covered;
  simd::Mask backFacing;
  const Slot* stencilReference;  // The shader's, or null.
  const uint32_t* places;
  uint32_t sample;
};

// Runs any mix of tests, writes what they write, and gives the lanes that pass.
simd::Mask runTests(const TileDraw& draw, const DepthStencilTests& tests, const TestedSamples& samples);

}  // namespace tuff
