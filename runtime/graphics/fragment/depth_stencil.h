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
        isFixedPoint_(scale_ != 0),
        op_(draw.plan->state.depthCompare) {}

  TUFF_INLINE simd::U32 toStored(simd::F32 depth) const {
    using namespace simd;
    const F32 clamped = clamp(depth, F32(low_), F32(high_));
    return isFixedPoint_ ? as<U32>(roundToInt(clamped * scale_)) : as<U32>(clamped);
  }

  // Gives those of `lanes` that pass. The usual operations take one comparison, behind a branch that is predicted.
  TUFF_INLINE simd::Mask passes(simd::U32 incoming, simd::U32 stored, simd::Mask lanes) const {
    const auto ours = simd::as<simd::F32>(incoming);
    const auto theirs = simd::as<simd::F32>(stored);
    if (op_ == VK_COMPARE_OP_LESS) return lanes && ours < theirs;
    if (op_ == VK_COMPARE_OP_LESS_OR_EQUAL) return lanes && ours <= theirs;
    if (op_ == VK_COMPARE_OP_GREATER_OR_EQUAL) return lanes && ours >= theirs;
    return lanes && compare(op_, ours, theirs);
  }

 private:
  float low_;
  float high_;
  float scale_;
  bool isFixedPoint_;
  int32_t op_;
};

// The test of one face.
class StencilTest {
 public:
  TUFF_INLINE StencilTest(const GraphicsState& state, uint32_t face)
      : ops_(state.stencilOps[face]),
        compared_(state.stencilCompareMask[face] & kBits),
        written_(state.stencilWriteMask[face] & kBits),
        reference_(state.stencilReference[face]) {}

  uint32_t reference() const { return reference_; }

  // Updates the lanes of `covered`, and gives those of them that pass.
  template <class Access>
  TUFF_INLINE simd::Mask run(const Access& access, uint32_t* plane, simd::U32 reference, simd::Mask covered,
                             simd::Mask depthPasses) const {
    using namespace simd;
    const U32 stored = access.read(plane);
    const Mask passes = compare(static_cast<int32_t>(ops_.compare), reference & compared_, stored & compared_);
    if (written_ != 0) {
      const U32 updated = !passes       ? apply(ops_.fail, stored, reference)
                          : depthPasses ? apply(ops_.pass, stored, reference)
                                        : apply(ops_.depthFail, stored, reference);
      access.update(plane, stored, (updated & written_) | (stored & ~written_), covered);
    }
    return covered && passes;
  }

 private:
  static constexpr uint32_t kBits = 0xff;

  TUFF_INLINE static simd::U32 apply(VkStencilOp op, simd::U32 stored, simd::U32 reference) {
    using namespace simd;
    if (op == VK_STENCIL_OP_KEEP) return stored;
    switch (op) {
      case VK_STENCIL_OP_REPLACE: return reference;
      case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return min(stored + 1, U32(kBits));
      case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return max(stored, U32(1)) - 1;
      case VK_STENCIL_OP_INVERT: return ~stored;
      case VK_STENCIL_OP_INCREMENT_AND_WRAP: return stored + 1;
      case VK_STENCIL_OP_DECREMENT_AND_WRAP: return stored - 1;
      default: return 0;
    }
  }

  StencilOps ops_;
  uint32_t compared_;
  uint32_t written_;
  uint32_t reference_;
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
