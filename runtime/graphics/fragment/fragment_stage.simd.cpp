#include "runtime/graphics/fragment/fragment_stage.h"

#include <algorithm>
#include <utility>

#include "base/bits.h"
#include "runtime/graphics/fragment/interpolation.h"

namespace tuff {
namespace {

using namespace simd;

// Fewer blocks than this are not worth cutting the queue of quads short for.
constexpr uint32_t kFewestBlocks = 6;

constexpr QuadQueue::Column QuadQueue::* kColumns[] = {&QuadQueue::places, &QuadQueue::primitives, &QuadQueue::coverage,
                                                       &QuadQueue::rasterized};

// Which of the sixteen quads from `first` on cover something, and come before `end`.
TUFF_INLINE LaneBits filledQuads(const FoundQuads& found, uint32_t first, uint32_t end) {
  return bitsOf(load<U32>(&found.coverage[first]) != 0 && kLaneIndex < static_cast<int32_t>(end - first));
}

// Those in blocks of which every quad does.
TUFF_INLINE LaneBits inWholeBlocks(uint32_t filled) {
  const uint32_t pairs = filled & filled >> 2;
  return static_cast<LaneBits>((pairs & pairs >> 1 & 0x1111) * 0xf);
}

// Appends some of sixteen quads.
TUFF_INLINE void appendQuads(const FoundQuads& from, uint32_t first, LaneBits keep, bool multisampled, QuadQueue& to) {
  const uint32_t at = to.count;
  storeCompressed(&to.places[at], load<U32>(&from.places[first]), keep);
  storeCompressed(&to.primitives[at], load<U32>(&from.primitives[first]), keep);
  storeCompressed(&to.coverage[at], load<U32>(&from.coverage[first]), keep);
  if (multisampled) storeCompressed(&to.rasterized[at], load<U32>(&from.rasterized[first]), keep);
  to.count = at + std::popcount(keep);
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

// For each batch's lanes.
TUFF_INLINE U32 wholeQuads(U32 lanes) {
  const U32 pairs = lanes | lanes >> 2;
  return ((pairs | pairs >> 1) & 0x1111) * 0xf;
}

}  // namespace

FragmentStage::FragmentStage(const TileDraw& draw, DrawCounters& counters)
    : StageHost{}, draw_(draw), counters_(counters), merger_(draw), wide_(draw) {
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
  call_.lanes = lanes_.data();
  call_.inputs = reserve(inputs_, plan.inputStride);
  call_.outputs = reserve(outputs_, plan.outputStride);
  call_.inputStride = plan.inputStride;
  call_.outputStride = plan.outputStride;
  call_.host = this;
  call_.patchVertices = 3;
  merger_.begin();
  if (plan.wide) wide_.begin();
}

void FragmentStage::takeQuads(uint32_t first, uint32_t end) {
  if (draw_.plan->fragment.wide) return takeWide(first, end);
  const bool multisampled = draw_.plan->raster.samples.size() > 1;
  for (uint32_t quad = first; quad < end; quad += kLanes)
    appendQuads(found_, quad, filledQuads(found_, quad, end), multisampled, quads_);
  shadeWholeRuns();
}

void FragmentStage::takeBlocks(uint32_t first, uint32_t end) {
  const uint32_t count = end - first;
  if (count < kFewestBlocks * kQuadsPerBatch || draw_.plan->fragment.wide ||
      !draw_.plan->switches.isOn(RendererOptimization::WholeBlocks))
    return takeQuads(first, end);
  uint32_t whole = 0;
  for (uint32_t quad = first; quad < end; quad += kLanes)
    whole += std::popcount(inWholeBlocks(filledQuads(found_, quad, end)));
  if (whole < kFewestBlocks * kQuadsPerBatch) return takeQuads(first, end);

  const bool hasEarlierQuads = !isIdle();
  const bool multisampled = draw_.plan->raster.samples.size() > 1;
  blocks_.count = 0;
  for (uint32_t quad = first; quad < end && whole != count; quad += kLanes) {
    const LaneBits filled = filledQuads(found_, quad, end);
    appendQuads(found_, quad, inWholeBlocks(filled), multisampled, blocks_);
    appendQuads(found_, quad, filled & ~inWholeBlocks(filled), multisampled, quads_);
  }
  if (hasEarlierQuads) shadeAll();
  for (uint32_t done = 0; done < whole; done += kQuadsPerRun) {
    const uint32_t inRun = std::min(whole - done, kQuadsPerRun);
    if (whole == count) {
      shade(found_, first + done, inRun, true);
    } else {
      shade(blocks_, done, inRun, true);
    }
  }
  shadeWholeRuns();
}

void FragmentStage::shadeWholeRuns() {
  if (quads_.count >= kQuadsPerRun) shadeFirstQuads(quads_.count / kQuadsPerRun * kQuadsPerRun);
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
  for (uint32_t i = 0; i < quads_.count; i += kLanes) {
    for (const auto column : kColumns) store(&(quads_.*column)[i], load<U32>(&(quads_.*column)[count + i]));
  }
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

template <class Quads>
void FragmentStage::shade(const Quads& queue, uint32_t first, uint32_t count, bool wholeBlocks) {
  const QuadRun run{.places = &queue.places[first],
                    .primitives = &queue.primitives[first],
                    .coverage = &queue.coverage[first],
                    .rasterized = &queue.rasterized[first],
                    .batches = count / kQuadsPerBatch,
                    .wholeBlocks = wholeBlocks,
                    .onePrimitive = wholeBlocks};
  if (!draw_.plan->fragment.perSample) return invoke(run);
  forEachBit(draw_.plan->raster.sampleMask, [&](uint32_t sample) { shadeSample(run, sample); });
}

// Leaves out the batches that cover this sample nowhere, since a batch must have a live lane.
void FragmentStage::shadeSample(const QuadRun& run, uint32_t sample) {
  auto& [places, primitives, coverage, rasterized] = ofSample_;
  uint32_t count = 0;
  for (uint32_t quad = 0; quad < run.batches * kQuadsPerBatch; quad += kQuadsPerBatch) {
    const Row covered = load<Row>(run.coverage + quad) & 0x01010101U << sample;
    store(&places[count], load<Row>(run.places + quad));
    store(&primitives[count], load<Row>(run.primitives + quad));
    store(&coverage[count], covered);
    store(&rasterized[count], load<Row>(run.rasterized + quad));
    count += tuff::countSamples(covered) != 0 ? kQuadsPerBatch : 0;
  }
  if (count == 0) return;
  invoke({places.data(), primitives.data(), coverage.data(), rasterized.data(), count / kQuadsPerBatch, run.wholeBlocks,
          run.onePrimitive, sample});
}

void FragmentStage::invoke(const QuadRun& run) {
  Vector<uint64_t, QuadRun::kMaxBatches / 4> covered = 0;
  uint64_t invocations = 0;
  const uint32_t quads = run.batches * kQuadsPerBatch;
#pragma unroll
  for (uint32_t quad = 0; quad < kQuadsPerRun; quad += kLanes) {
    const uint64_t pixels = coveredPixels(run.coverage + quad, quads - std::min(quads, quad));
    covered[quad / kLanes] = pixels;
    invocations += std::popcount(pixels);
  }
  counters_.statistics[kFragmentInvocations] += invocations;
  runShader(run, convert<U32>(as<Vector<LaneBits>>(covered)));
  const uint32_t* passed = merger_.merge(run, call_.outputs, lanes_.data());
  const bool allPass = passed == run.coverage && draw_.plan->raster.samples.size() == 1;
  counters_.samplesPassed += allPass ? invocations : countSamples(passed, run.batches);
}

void FragmentStage::takeWide(uint32_t first, uint32_t end) {
  if (!draw_.plan->fragment.perSample) return gatherWide(first, end, ~0U);
  forEachBit(draw_.plan->raster.sampleMask, [&](uint32_t sample) {
    gatherWide(first, end, 1U << sample);
    if (wide_.blockCount() != 0) shadeWide(sample);
  });
}

// `samples` are all of them, or the one that is being shaded.
void FragmentStage::gatherWide(uint32_t first, uint32_t end, uint32_t samples) {
  for (uint32_t next = wide_.add(found_, first, end, samples); next < end; next = wide_.add(found_, next, end, samples))
    shadeWide(std::countr_zero(samples));
}

void FragmentStage::shadeWide(uint32_t sample) {
  QuadRun run = wide_.finishRun();
  run.sample = sample;
  for (uint32_t batch = 0; batch < run.batches; ++batch)
    counters_.statistics[kFragmentInvocations] += std::popcount(wide_.liveLanes()[batch]);
  runShader(run, convert<U32>(load<Vector<LaneBits>>(wide_.liveLanes())));
  for (uint32_t first = 0; first < wide_.blockCount(); first += QuadRun::kMaxBatches) {
    for (uint32_t firstSample = 0; firstSample < draw_.plan->raster.samples.size(); firstSample += kSamplesPerByte) {
      const WideFragments::Pixels pixels = wide_.spread(first, firstSample, call_.outputs, lanes_.data());
      counters_.samplesPassed +=
          countSamples(merger_.merge(pixels.run, pixels.outputs, pixels.lanes), pixels.run.batches);
    }
  }
  wide_.clear();
}

// Each lane of `liveLanes` is a batch.
TUFF_INLINE void FragmentStage::runShader(const QuadRun& run, U32 liveLanes) {
  const U32 active = shader_->info().fragment.needsHelpers ? wholeQuads(liveLanes) : liveLanes;
  static_assert(sizeof lanes_ == sizeof(U32) && offsetof(BatchLanes, live) == sizeof(LaneBits));
  store(&lanes_, active | liveLanes << kLanes);
  interpolateInputs(draw_, run, const_cast<Slot*>(call_.inputs));
  running_ = &run;
  call_.batchCount = run.batches;
  shader_->run(call_, scratch_);
}

}  // namespace tuff
