#include "runtime/graphics/raster/backlog.h"

#include <array>
#include <utility>

namespace tuff {

using namespace simd;

void Backlog::clear() {
  draws_.clear();
  finds_.clear();
  end_ = 0;
}

void Backlog::begin(const TileDraw& draw, const Segment& segment) { draws_.push_back({draw, &segment}); }

void Backlog::take(uint32_t end, bool ofLargePrimitive) {
  const uint32_t* coverage = fragments_.found().coverage.data();
  uint64_t pixels = 0;
  for (uint32_t quad = end_; quad < end; quad += kLanes)
    pixels += std::popcount(coveredPixels(coverage + quad, end - quad));
  if (pixels == 0) return;
  const bool multisampled = draws_.back().draw.plan->raster.samples.size() > 1;
  const uint64_t samples = multisampled ? countSamples(coverage + end_, (end - end_) / kQuadsPerBatch) : pixels;
  counters_.samplesPassed += samples;
  counters_.statistics[kFragmentInvocations] += countInvocations(end, pixels, samples);
  finds_.push_back({std::exchange(end_, end), end, static_cast<uint32_t>(draws_.size() - 1), ofLargePrimitive, true});
}

uint64_t Backlog::countInvocations(uint32_t end, uint64_t pixels, uint64_t samples) const {
  const TileDraw& draw = draws_.back().draw;
  if (!draw.plan->raster.coarse) return draw.plan->fragment.perSample ? samples : pixels;
  const FoundQuads& found = fragments_.found();
  uint64_t fragments = 0;
  for (uint32_t quad = end_; quad < end; quad += kQuadsPerBatch)
    fragments += countFragments(draw, found.places[quad], found.primitives[quad], load<Row>(&found.coverage[quad]));
  return fragments;
}

void Backlog::hideCovered() {
  FoundQuads& found = fragments_.found();
  std::array<Row, kTilePixels / kLanes> covered{};
  for (size_t index = finds_.size(); index-- != 0;) {
    Find& find = finds_[index];
    Row visible = 0;
    for (uint32_t quad = find.end, first = find.first; quad != first;) {
      quad -= kQuadsPerBatch;
      Row& later = covered[startOf(found.places[quad]) / kLanes];
      const Row coverage = load<Row>(&found.coverage[quad]) & ~later;
      store(&found.coverage[quad], coverage);
      later |= coverage;
      visible |= coverage;
    }
    find.isVisible = __builtin_reduce_or(visible) != 0;
  }
}

void Backlog::shade(TileDraw& draw) {
  // One large primitive cannot hide itself.
  if (finds_.size() != 1 || !finds_[0].ofLargePrimitive) hideCovered();
  const uint64_t samplesPassed = counters_.samplesPassed;
  const uint64_t invocations = counters_.statistics[kFragmentInvocations];
  const KeptDraw* current = nullptr;
  for (const Find& find : finds_) {
    if (!find.isVisible) continue;
    const KeptDraw& kept = draws_[find.draw];
    if (std::exchange(current, &kept) != &kept) {
      fragments_.shadeAll();
      draw = kept.draw;
      fragments_.begin(*kept.segment);
    }
    if (find.ofLargePrimitive) {
      fragments_.takeBlocks(find.first, find.end);
    } else {
      fragments_.takeQuads(find.first, find.end);
    }
  }
  fragments_.shadeAll();
  counters_.samplesPassed = samplesPassed;
  counters_.statistics[kFragmentInvocations] = invocations;
  clear();
}

}  // namespace tuff
