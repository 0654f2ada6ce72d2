#include "runtime/graphics/fragment/output_merger.h"

#include <algorithm>

#include "runtime/graphics/fragment/depth_stencil.h"
#include "runtime/graphics/fragment/interpolation.h"
#include "runtime/image/channel_codec.h"

namespace tuff {
namespace {

using namespace simd;

constexpr uint32_t kAlphaSlot = locationSlot(0, 3);

void fillSlot(Slot* slot, size_t stride, uint32_t batches, float value) {
  for (uint32_t batch = 0; batch < batches; ++batch) store(slot + batch * stride, F32(value));
}

}  // namespace

void OutputMerger::begin() {
  const DrawPlan& plan = *draw_.plan;
  const DepthStencilTests& late = plan.fragment.late;
  testsOnlyDepth_ = late.depth && !late.bounds && !late.stencil && !plan.raster.offCentre &&
                    plan.switches.isOn(RendererOptimization::LateDepth);
  for (uint32_t i = 0; i < plan.fragment.colors.size(); ++i)
    writers_[i] = colorWriterFor(draw_, plan.fragment.colors[i]);
}

const uint32_t* OutputMerger::merge(const QuadRun& run, Slot* outputs, const BatchLanes* lanes) {
  const FragmentPlan& plan = draw_.plan->fragment;
  QuadRun merged = run;
  if (!plan.unwrittenSlots.empty() || draw_.outlineKind == OutlineKind::SmoothLine) fillOutputs(run, outputs);
  if (plan.changesCoverage || plan.late.any()) {
    RunCoverage coverage;
    findCoverage(run, outputs, lanes, coverage);
    if (testsOnlyDepth_ && run.wholeBlocks) {
      testLateDepth<BlockAccess>(run, outputs, coverage);
    } else if (testsOnlyDepth_) {
      testLateDepth<QuadAccess>(run, outputs, coverage);
    } else if (plan.late.any()) {
      testLate(run, outputs, coverage);
    }
    for (uint32_t batch = 0; batch < run.batches; ++batch)
      store(&finalCoverage_[size_t{batch} * kQuadsPerBatch], packCoverage(coverage[batch]));
    merged.coverage = finalCoverage_.data();
  }
  if (draw_.plan->state.alphaToOne) setAlphaToOne(run, outputs);
  for (uint32_t i = 0; i < plan.colors.size(); ++i)
    (run.wholeBlocks ? writers_[i].blocks : writers_[i].quads)(draw_, plan.colors[i], merged, outputs);
  return plan.countsLate ? merged.coverage : run.coverage;
}

// Gives the outputs that the shader does not write their defaults, and fades a smooth line.
void OutputMerger::fillOutputs(const QuadRun& run, Slot* outputs) const {
  const FragmentPlan& plan = draw_.plan->fragment;
  for (const uint32_t slot : plan.unwrittenSlots)
    fillSlot(outputs + slot, plan.outputStride, run.batches, slot % 4 == 3 ? 1 : 0);
  if (draw_.outlineKind != OutlineKind::SmoothLine || !plan.hasFloatAlpha) return;
  for (uint32_t batch = 0; batch < run.batches; ++batch) {
    Slot* alpha = outputs + size_t{batch} * plan.outputStride + kAlphaSlot;
    store(alpha, load<F32>(alpha) * smoothLineCoverage(draw_, run, batch));
  }
}

void OutputMerger::findCoverage(const QuadRun& run, const Slot* outputs, const BatchLanes* lanes,
                                RunCoverage& coverage) const {
  const DrawPlan& plan = *draw_.plan;
  const bool hasMask = plan.state.shaders.fragment->info().outputs[kSampleMaskSlot];
  const bool takesAlpha = plan.state.alphaToCoverage && plan.fragment.hasFloatAlpha;
  const auto samples = static_cast<float>(plan.raster.samples.size());
  const auto firstSample = static_cast<int32_t>(run.firstSample);
  const size_t stride = plan.fragment.outputStride;
  const uint32_t* const scanned = run.coverage;
  for (uint32_t batch = 0, batches = run.batches; batch < batches; ++batch, outputs += stride) {
    I32 kept = loadCoverage(scanned + batch * kQuadsPerBatch) & maskOf(lanes[batch].live);
    if (hasMask) kept &= load<I32>(outputs + kSampleMaskSlot) >> firstSample;
    if (takesAlpha)
      kept &= ((I32(1) << roundToInt(saturate(load<F32>(outputs + kAlphaSlot)) * samples)) - 1) >> firstSample;
    coverage[batch] = kept;
  }
}

void OutputMerger::setAlphaToOne(const QuadRun& run, Slot* outputs) const {
  const FragmentPlan& plan = draw_.plan->fragment;
  for (const ColorOutput& color : plan.colors) {
    if (!draw_.tile->format(color.target).isInteger())
      fillSlot(outputs + color.slot + 3, plan.outputStride, run.batches, 1);
  }
  fillSlot(outputs + locationSlot(kSecondSourceLocation, 3), plan.outputStride, run.batches, 1);
}

void OutputMerger::testLate(const QuadRun& run, const Slot* outputs, RunCoverage& coverage) const {
  const SlotSet& written = draw_.plan->state.shaders.fragment->info().outputs;
  const uint32_t bits = std::min(draw_.plan->raster.samples.size(), kSamplesPerByte);
  for (uint32_t batch = 0; batch < run.batches; ++batch, outputs += draw_.plan->fragment.outputStride) {
    const BatchDepth depth = depthOf(draw_, run, batch);
    I32 passed = 0;
    for (uint32_t bit = 0; bit < bits; ++bit) {
      const Mask covered = (coverage[batch] & 1 << bit) != 0;
      if (!any(covered)) continue;
      const uint32_t sample = run.firstSample + bit;
      const TestedSamples samples{
          .depth = written[kFragDepthSlot]
                       ? load<F32>(outputs + kFragDepthSlot)
                       : depth.atCentres + depthOffset(depth.planes, draw_.samples.x[sample], draw_.samples.y[sample]),
          .covered = covered,
          .backFacing = depth.backFacing,
          .stencilReference = written[kStencilReferenceSlot] ? outputs + kStencilReferenceSlot : nullptr,
          .places = run.places + batch * kQuadsPerBatch,
          .sample = sample};
      passed |= runTests(draw_, draw_.plan->fragment.late, samples) & 1 << bit;
    }
    coverage[batch] = passed;
  }
}

// Alpha-tested surfaces, and shaders that write their depth.
template <class Access>
void OutputMerger::testLateDepth(const QuadRun& run, const Slot* outputs, RunCoverage& coverage) const {
  std::array<Slot, QuadRun::kMaxBatches> interpolated;
  const Slot* depths = outputs + kFragDepthSlot;
  size_t stride = draw_.plan->fragment.outputStride;
  if (!draw_.plan->state.shaders.fragment->info().outputs[kFragDepthSlot]) {
    interpolateDepths(draw_, run, interpolated.data());
    depths = interpolated.data();
    stride = 1;
  }
  const DepthTest test(draw_);
  const bool writes = draw_.plan->fragment.late.depthWrite;
  uint32_t* const plane = draw_.tile->planes(kDepthTarget).first;
  const uint32_t* const places = run.places;
  for (uint32_t batch = 0, batches = run.batches; batch < batches; ++batch) {
    const Access access(places + batch * kQuadsPerBatch);
    const U32 incoming = test.toStored(load<F32>(depths + batch * stride));
    const U32 stored = access.read(plane);
    const Mask passes = test.passes(incoming, stored, coverage[batch] != 0);
    if (writes) access.update(plane, stored, incoming, passes);
    coverage[batch] = passes & 1;
  }
}

}  // namespace tuff
