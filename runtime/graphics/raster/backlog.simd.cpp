#include "runtime/graphics/raster/backlog.h"

#include <utility>

namespace tuff {
namespace {

using namespace simd;

TUFF_INLINE uint32_t countPixels(Row coverage) {
  return std::popcount(as<LaneBits>(convert<Vector<bool>>(as<Vector<uint8_t>>(coverage) != 0)));
}

}  // namespace

void Backlog::clear() {
  draws_.clear();
  finds_.clear();
  blockCount_ = 0;
}

void Backlog::begin(const TileDraw& draw, const Segment& segment) { draws_.push_back({draw, &segment}); }

void Backlog::take(const QuadQueue& found, uint32_t count, bool ofLargePrimitive) {
  const DrawPlan& plan = *draws_.back().draw.plan;
  const bool multisampled = plan.raster.offCentre;
  uint32_t end = blockCount_;
  uint64_t fragments = 0;
  uint64_t samples = 0;
  for (uint32_t quad = 0; quad < count; quad += kQuadsPerBatch) {
    Block& block = blocks_[end];
    const Row coverage = block.coverage = load<Row>(&found.coverage[quad]);
    block.place = found.places[quad];
    block.primitive = found.primitives[quad];
    if (multisampled) block.rasterized = load<Row>(&found.rasterized[quad]);
    const uint32_t covered = countPixels(coverage);
    fragments +=
        plan.raster.coarse ? countFragments(draws_.back().draw, block.place, block.primitive, coverage) : covered;
    samples += multisampled ? countSamples(coverage) : covered;
    end += covered != 0 ? 1 : 0;
  }
  if (end == blockCount_) return;
  finds_.push_back({std::exchange(blockCount_, end), end, static_cast<uint32_t>(draws_.size() - 1), ofLargePrimitive});
  counters_.samplesPassed += samples;
  counters_.statistics[kFragmentInvocations] += plan.fragment.perSample ? samples : fragments;
}

void Backlog::hideCovered() {
  std::array<Row, kTilePixels / kLanes> covered{};
  for (uint32_t index = blockCount_; index-- != 0;) {
    Block& block = blocks_[index];
    Row& later = covered[startOf(block.place) / kLanes];
    block.coverage &= ~later;
    later |= block.coverage;
  }
}

void Backlog::shade(FragmentStage& fragments, TileDraw& draw) {
  hideCovered();
  const uint64_t samplesPassed = counters_.samplesPassed;
  const uint64_t invocations = counters_.statistics[kFragmentInvocations];
  QuadQueue& found = fragments.found();
  const KeptDraw* current = nullptr;
  for (const Find& find : finds_) {
    const KeptDraw& kept = draws_[find.draw];
    const bool multisampled = kept.draw.plan->raster.offCentre;
    uint32_t count = 0;
    for (const Block& block : std::span(blocks_).subspan(find.firstBlock, find.endBlock - find.firstBlock)) {
      store(&found.places[count], kQuadPlaces + block.place);
      store(&found.primitives[count], Row(block.primitive));
      store(&found.coverage[count], block.coverage);
      if (multisampled) store(&found.rasterized[count], block.rasterized);
      count += countPixels(block.coverage) != 0 ? kQuadsPerBatch : 0;
    }
    if (count == 0) continue;
    if (std::exchange(current, &kept) != &kept) {
      fragments.shadeAll();
      draw = kept.draw;
      fragments.begin(*kept.segment);
    }
    if (find.ofLargePrimitive) {
      fragments.takeBlocks(count);
    } else {
      fragments.takeQuads(count);
    }
  }
  fragments.shadeAll();
  counters_.samplesPassed = samplesPassed;
  counters_.statistics[kFragmentInvocations] = invocations;
  clear();
}

}  // namespace tuff
