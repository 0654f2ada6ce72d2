#include "runtime/graphics/fragment/depth_stencil.h"

namespace tuff {
namespace {

using namespace simd;

// Gives the lanes of `covered` that pass the stencil test.
TUFF_INLINE Mask testStencil(const TileDraw& draw, const TestedSamples& samples, Mask covered, Mask depthPasses) {
  const QuadAccess access(samples.places);
  uint32_t* plane = draw.tile->planes(kStencilTarget).plane(samples.sample);
  Mask passed = 0;
  for (uint32_t face = 0; face < 2; ++face) {
    const Mask lanes = covered && (face == 1 ? samples.backFacing : ~samples.backFacing);
    if (!any(lanes)) continue;
    const StencilTest test(draw.plan->state, face);
    const U32 reference =
        samples.stencilReference != nullptr ? load<U32>(samples.stencilReference) : U32(test.reference());
    passed |= test.run(access, plane, reference, lanes, depthPasses);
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
  const Mask depthPasses = tests.depth ? test.passes(incoming, stored, covered) : Mask(-1);
  if (tests.stencil) covered = testStencil(draw, samples, covered, depthPasses);
  covered = covered && depthPasses;
  if (tests.depthWrite) access.write(plane, incoming, covered);
  return covered;
}

}  // namespace tuff
