#include "runtime/graphics/fragment/depth_stencil.h"

namespace tuff {
namespace {

using namespace simd;

constexpr uint32_t kStencilBits = 0xff;

TUFF_INLINE U32 applyStencilOp(VkStencilOp op, U32 stored, U32 reference) {
  switch (op) {
    case VK_STENCIL_OP_ZERO: return 0;
    case VK_STENCIL_OP_REPLACE: return reference;
    case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return min(stored + 1, U32(kStencilBits));
    case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return max(stored, U32(1)) - 1;
    case VK_STENCIL_OP_INVERT: return ~stored;
    case VK_STENCIL_OP_INCREMENT_AND_WRAP: return stored + 1;
    case VK_STENCIL_OP_DECREMENT_AND_WRAP: return stored - 1;
    default: return stored;
  }
}

// Gives the lanes of `covered` that pass the stencil test.
TUFF_INLINE Mask testStencil(const TileDraw& draw, const TestedSamples& samples, Mask covered, Mask depthPasses) {
  const GraphicsState& state = draw.plan->state;
  const QuadAccess access(samples.places);
  uint32_t* plane = draw.tile->planes(kStencilTarget).plane(samples.sample);
  const U32 stored = access.read(plane);
  Mask passed = 0;
  for (uint32_t face = 0; face < 2; ++face) {
    const Mask lanes = covered && (face == 1 ? samples.backFacing : ~samples.backFacing);
    if (!any(lanes)) continue;
    const StencilOps& ops = state.stencilOps[face];
    const U32 reference =
        samples.stencilReference != nullptr ? load<U32>(samples.stencilReference) : U32(state.stencilReference[face]);
    const uint32_t compared = state.stencilCompareMask[face] & kStencilBits;
    const Mask passes = compare(static_cast<int32_t>(ops.compare), reference & compared, stored & compared);
    passed |= lanes && passes;
    const uint32_t written = state.stencilWriteMask[face] & kStencilBits;
    if (written == 0) continue;
    const U32 updated = !passes       ? applyStencilOp(ops.fail, stored, reference)
                        : depthPasses ? applyStencilOp(ops.pass, stored, reference)
                                      : applyStencilOp(ops.depthFail, stored, reference);
    access.write(plane, (updated & written) | (stored & ~written), lanes);
  }
  return passed;
}

}  // namespace

Mask runTests(const TileDraw& draw, const DepthStencilTests& tests, const TestedSamples& samples) {
  Mask covered = samples.covered;
  if (!tests.depth && !tests.bounds) return tests.stencil ? testStencil(draw, samples, covered, Mask(-1)) : covered;

  const QuadAccess access(samples.places);
  uint32_t* plane = draw.tile->planes(kDepthTarget).plane(samples.sample);
  const U32 stored = access.read(plane);
  if (tests.bounds) {
    const float scale = draw.plan->fragment.depthScale;
    const F32 value = scale != 0 ? convert<F32>(as<I32>(stored)) / scale : as<F32>(stored);
    covered = covered && value >= draw.plan->state.depthBounds.min && value <= draw.plan->state.depthBounds.max;
  }
  const DepthTest test(draw);
  const U32 incoming = test.toStored(samples.depth);
  const Mask depthPasses = tests.depth ? test.passes(incoming, stored) : Mask(-1);
  if (tests.stencil) covered = testStencil(draw, samples, covered, depthPasses);
  covered = covered && depthPasses;
  if (tests.depthWrite) access.write(plane, incoming, covered);
  return covered;
}

}  // namespace tuff
