#include "runtime/graphics/fragment/fragment_stage.h"

#include <algorithm>
#include <utility>

#include "runtime/graphics/fragment/depth_stencil.h"
#include "runtime/graphics/fragment/interpolation.h"
#include "runtime/image/channel_codec.h"

namespace tuff {
namespace {

using namespace simd;

// Fewer blocks than this are not worth cutting the queue of quads short for.
constexpr uint32_t kFewestBlocks = 6;

constexpr uint32_t kAlphaSlot = locationSlot(0, 3);

constexpr QuadQueue::Column QuadQueue::* kColumns[] = {&QuadQueue::places, &QuadQueue::primitives, &QuadQueue::coverage,
                                                       &QuadQueue::rasterized};

// Forwards, and sixteen at a time, so it may copy a few more.
void copyQuads(const QuadQueue& from, uint32_t first, uint32_t count, QuadQueue& to, uint32_t at) {
  for (uint32_t i = 0; i < count; i += kLanes) {
    for (const auto column : kColumns) store(&(to.*column)[at + i], load<U32>(&(from.*column)[first + i]));
  }
}

// Fills the last batch with quads that cover nothing.
void padBatch(QuadQueue& queue) {
  store(&queue.places[queue.count], Row(queue.places[queue.count - 1]));
  store(&queue.primitives[queue.count], Row(queue.primitives[queue.count - 1]));
  store(&queue.coverage[queue.count], Row(0));
  store(&queue.rasterized[queue.count], Row(0));
  queue.count = alignUp(queue.count, kQuadsPerBatch);
}

// Whether a batch among these quads covers some sample twice.
bool overlapsWithinBatch(const QuadQueue& queue, uint32_t first, uint32_t count) {
  Mask overlaps = 0;
  for (uint32_t i = 0; i < count; i += kLanes) {
    const U32 places = load<U32>(&queue.places[first + i]);
    const U32 coverage = kLaneIndex < static_cast<int32_t>(count - i) ? load<U32>(&queue.coverage[first + i]) : U32(0);
    overlaps |= places == rotateRows<1>(places) && (coverage & rotateRows<1>(coverage)) != 0;
    overlaps |= places == rotateRows<2>(places) && (coverage & rotateRows<2>(coverage)) != 0;
  }
  return any(overlaps);
}

TUFF_INLINE LaneBits wholeQuads(uint32_t lanes) {
  const uint32_t pairs = lanes | lanes >> 2;
  return static_cast<LaneBits>(((pairs | pairs >> 1) & 0x1111) * 0xf);
}

}  // namespace

FragmentStage::FragmentStage(const TileDraw& draw, DrawCounters& counters)
    : StageHost{}, draw_(draw), counters_(counters) {
  interpolate = [](StageHost& host, uint32_t batch, InterpolationRequest& request) {
    const auto& stage = static_cast<FragmentStage&>(host);
    interpolateOnRequest(stage.draw_, *stage.running_, batch, request);
  };
}

void FragmentStage::begin(const Segment& segment) {
  const GraphicsState& state = draw_.plan->state;
  const FragmentPlan& plan = draw_.plan->fragment;
  const auto reserve = [](AlignedBuffer& memory, size_t stride) {
    return reinterpret_cast<Slot*>(memory.reserve(QuadRun::kMaxBatches * stride * sizeof(Slot)));
  };
  shader_ = state.shaders.fragment;
  call_ = callFor(segment);
  call_.scratch = scratch_.reserve(shader_->scratchBytes());
  call_.lanes = lanes_.data();
  call_.inputs = reserve(inputs_, plan.inputStride);
  call_.outputs = reserve(outputs_, plan.outputStride);
  call_.inputStride = plan.inputStride;
  call_.outputStride = plan.outputStride;
  call_.host = this;
  adjusts_ = plan.countsLate || shader_->info().fragment.discards || shader_->info().outputs[kSampleMaskSlot] ||
             state.alphaToCoverage || state.alphaToOne || draw_.shape == Shape::SmoothLine ||
             !plan.unwrittenSlots.empty();
  for (uint32_t i = 0; i < plan.colors.size(); ++i) writers_[i] = colorWriterFor(draw_, plan.colors[i]);
}

void FragmentStage::shadeBlocks(bool hasEarlierQuads) {
  const uint32_t count = std::exchange(blocks_.count, 0);
  if (count < kFewestBlocks * kQuadsPerBatch) {
    copyQuads(blocks_, 0, count, quads_, quads_.count);
    quads_.count += count;
    return;
  }
  if (hasEarlierQuads) shadeAll();
  for (uint32_t first = 0; first < count; first += kQuadsPerRun)
    shade(blocks_, first, std::min(count - first, kQuadsPerRun), true);
}

void FragmentStage::shadeFirstQuads(uint32_t count) {
  if (count == quads_.count) {
    padBatch(quads_);
    count = quads_.count;
  }
  for (uint32_t first = 0; first < count; first += kQuadsPerRun) {
    const uint32_t inRun = std::min(count - first, kQuadsPerRun);
    if (draw_.plan->fragment.readsTile && overlapsWithinBatch(quads_, first, inRun)) {
      shadeApart(first, inRun);
    } else {
      shade(quads_, first, inRun, false);
    }
  }
  quads_.count -= count;
  copyQuads(quads_, count, quads_.count, quads_, 0);
}

// Starts a new batch wherever a quad overlaps one that the batch has.
void FragmentStage::shadeApart(uint32_t first, uint32_t count) {
  apart_.count = 0;
  for (uint32_t quad = first; quad < first + count && quads_.coverage[quad] != 0; ++quad) {
    for (uint32_t other = apart_.count & -kQuadsPerBatch; other < apart_.count; ++other) {
      if (apart_.places[other] == quads_.places[quad] && (apart_.coverage[other] & quads_.coverage[quad]) != 0)
        padBatch(apart_);
    }
    for (const auto column : kColumns) (apart_.*column)[apart_.count] = (quads_.*column)[quad];
    ++apart_.count;
  }
  padBatch(apart_);
  for (uint32_t at = 0; at < apart_.count; at += kQuadsPerRun)
    shade(apart_, at, std::min(apart_.count - at, kQuadsPerRun), false);
}

void FragmentStage::shade(const QuadQueue& queue, uint32_t first, uint32_t count, bool wholeBlocks) {
  QuadRun run{&queue.places[first],
              &queue.primitives[first],
              &queue.coverage[first],
              &queue.rasterized[first],
              count / kQuadsPerBatch,
              wholeBlocks,
              0};
  if (!draw_.plan->fragment.perSample) return invoke(run);
  run.coverage = sampleCoverage_.data();
  forEachLane(draw_.plan->raster.sampleMask, [&](uint32_t sample) {
    for (uint32_t quad = 0; quad < count; ++quad)
      sampleCoverage_[quad] = queue.coverage[first + quad] & 0x01010101U << sample;
    run.sample = sample;
    invoke(run);
  });
}

void FragmentStage::invoke(const QuadRun& run) {
  const bool helpers = shader_->info().fragment.needsHelpers;
  uint32_t invocations = 0;
  for (uint32_t batch = 0; batch < run.batches; ++batch) {
    const LaneBits live = bitsOf(loadCoverage(run.coverage + batch * kQuadsPerBatch) != 0);
    // A sample's batch may be empty, and a shader wants at least one lane.
    lanes_[batch] = {helpers || live == 0 ? wholeQuads(live != 0 ? live : 1) : live, live};
    invocations += std::popcount(uint32_t{live});
  }
  counters_.statistics[kFragmentInvocations] += invocations;

  interpolateInputs(draw_, run, const_cast<Slot*>(call_.inputs));
  running_ = &run;
  call_.batchCount = run.batches;
  shader_->run(call_);

  QuadRun shaded = run;
  if (adjusts_) adjustOutputs(shaded);
  const auto& colors = draw_.plan->fragment.colors;
  for (uint32_t i = 0; i < colors.size(); ++i) {
    (run.wholeBlocks ? writers_[i].blocks : writers_[i].quads)(draw_, colors[i], shaded, call_.outputs);
  }
}

void FragmentStage::adjustOutputs(QuadRun& run) {
  const FragmentPlan& plan = draw_.plan->fragment;
  for (uint32_t batch = 0; batch < run.batches; ++batch) {
    Slot* outputs = call_.outputs + size_t{batch} * plan.outputStride;
    for (const uint32_t slot : plan.unwrittenSlots) store(outputs + slot, F32(slot % 4 == 3 ? 1 : 0));
    if (draw_.shape == Shape::SmoothLine)
      store(outputs + kAlphaSlot, load<F32>(outputs + kAlphaSlot) * smoothLineCoverage(draw_, run, batch));
    I32 coverage = adjustCoverage(run, batch, outputs);
    if (draw_.plan->state.alphaToOne) {
      for (const ColorOutput& color : plan.colors) {
        if (!draw_.tile->format(color.target).isInteger()) store(outputs + color.slot + 3, F32(1));
      }
      store(outputs + locationSlot(kSecondSourceLocation, 3), F32(1));
    }
    if (plan.late.any()) coverage = testLate(run, batch, outputs, coverage);
    const Row packed = packCoverage(coverage);
    store(&finalCoverage_[size_t{batch} * kQuadsPerBatch], packed);
    for (const uint64_t half : as<std::array<uint64_t, 2>>(packed))
      counters_.samplesPassed += plan.countsLate ? std::popcount(half) : 0;
  }
  run.coverage = finalCoverage_.data();
}

I32 FragmentStage::adjustCoverage(const QuadRun& run, uint32_t batch, const Slot* outputs) const {
  I32 coverage = loadCoverage(run.coverage + batch * kQuadsPerBatch) & maskOf(lanes_[batch].live);
  if (shader_->info().outputs[kSampleMaskSlot]) coverage &= load<I32>(outputs + kSampleMaskSlot);
  if (draw_.plan->state.alphaToCoverage) {
    const I32 samples =
        roundToInt(saturate(load<F32>(outputs + kAlphaSlot)) * static_cast<float>(draw_.plan->raster.samples.size()));
    coverage &= (I32(1) << samples) - 1;
  }
  return coverage;
}

I32 FragmentStage::testLate(const QuadRun& run, uint32_t batch, const Slot* outputs, I32 coverage) const {
  const SlotSet& written = shader_->info().outputs;
  const BatchDepth depth = depthOf(draw_, run, batch);
  I32 passed = 0;
  for (uint32_t sample = 0; sample < draw_.plan->raster.samples.size(); ++sample) {
    const Mask covered = (coverage & 1 << sample) != 0;
    if (!any(covered)) continue;
    const TestedSamples samples{
        .depth = written[kFragDepthSlot]
                     ? load<F32>(outputs + kFragDepthSlot)
                     : depth.atCentres + depthOffset(depth.planes, draw_.samples.x[sample], draw_.samples.y[sample]),
        .covered = covered,
        .backFacing = depth.backFacing,
        .stencilReference = written[kStencilReferenceSlot] ? outputs + kStencilReferenceSlot : nullptr,
        .places = run.places + batch * kQuadsPerBatch,
        .sample = sample};
    passed |= runTests(draw_, draw_.plan->fragment.late, samples) & 1 << sample;
  }
  return passed;
}

}  // namespace tuff
