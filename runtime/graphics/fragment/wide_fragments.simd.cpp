#include "runtime/graphics/fragment/wide_fragments.h"

#include <algorithm>

#include "base/simd_memory.h"

namespace tuff {
namespace {

using namespace simd;

TUFF_INLINE ShadingRate rateOf(const TileDraw& draw, uint32_t place, uint32_t primitive) {
  const RasterPlan& plan = draw.plan->raster;
  if (!plan.coarse) return {};
  const uint32_t row = plan.primitiveRateRow;
  return plan.rates.at(row != 0 ? draw.primitives[primitive].vertices[0][row][0] : 0,
                       draw.tile->shadingRateAt(xOf(place), yOf(place)));
}

// A block has two quads side by side only if the fragments are one pixel wide, and likewise one above the other.
struct QuadsInBlock {
  explicit constexpr QuadsInBlock(ShadingRate rate)
      : across(rate.shiftX() == 0 ? 1 : 0), down(rate.shiftY() == 0 ? 1 : 0) {}

  uint32_t count() const { return 1U << (across + down); }

  uint32_t across;  // The quads after the first.
  uint32_t down;
};

// The lane of each pixel's fragment, counted from the block's first quad.
struct LaneMap {
  I32 lanes() const { return convert<I32>(load<Vector<uint8_t>>(ofPixel.data())); }

  // The lanes whose fragments have a sample of the block's.
  LaneBits covering(LaneBits pixels) const {
    return pixels == kAllLanes ? ofBlock
                               : static_cast<LaneBits>(__builtin_reduce_or(maskOf(pixels) & I32(1) << lanes()));
  }

  std::array<uint8_t, kLanes> ofPixel;
  LaneBits ofBlock;
};

// For each rate, and each of the four blocks of the largest quad.
constexpr auto kLaneMaps = [] {
  std::array<std::array<LaneMap, 4>, ShadingRate::kCodes> maps{};
  for (const ShadingRate rate : kShadingRates) {
    const QuadsInBlock quads(rate);
    for (uint32_t block = 0; block < 4; ++block) {
      LaneMap& map = maps[rate.code][block];
      for (uint32_t pixel = 0; pixel < kLanes; ++pixel) {
        const uint32_t x = ((block & 1) * kBlockSize + kLaneX[pixel]) >> rate.shiftX();
        const uint32_t y = ((block >> 1) * kBlockSize + kLaneY[pixel]) >> rate.shiftY();
        const uint32_t quad = (x >> 1 & quads.across) + ((y >> 1 & quads.down) << quads.across);
        map.ofPixel[pixel] = static_cast<uint8_t>(quad * 4 + (y & 1) * 2 + (x & 1));
        map.ofBlock |= 1U << map.ofPixel[pixel];
      }
    }
  }
  return maps;
}();

TUFF_INLINE const LaneMap& laneMapOf(uint32_t place, ShadingRate rate) {
  return kLaneMaps[rate.code][yOf(place) / kBlockSize % 2 * 2 + xOf(place) / kBlockSize % 2];
}

TUFF_INLINE LaneBits coveredPixels(Row coverage) { return bitsOf(convert<I32>(as<Vector<uint8_t>>(coverage)) != 0); }

// Where each pixel's samples start in its fragment's coverage mask. The last pixel's come first.
TUFF_INLINE U32 coverageShifts(ShadingRate rate, uint32_t samples) {
  const U32 pixel = (as<U32>(kLaneX) & (rate.width() - 1)) + ((as<U32>(kLaneY) & (rate.height() - 1)) << rate.shiftX());
  return (rate.pixels() - 1 - pixel) * samples;
}

constexpr uint32_t inEachByte(uint32_t samples) { return (samples & 0xff) * 0x01010101; }

TUFF_INLINE I32 joinBytes(const uint32_t* lower, const uint32_t* upper, uint32_t quad, bool hasUpper) {
  const I32 samples = loadCoverage(lower + quad);
  return hasUpper ? samples | loadCoverage(upper + quad) << kSamplesPerByte : samples;
}

}  // namespace

uint32_t countFragments(const TileDraw& draw, uint32_t place, uint32_t primitive, Row coverage) {
  return std::popcount(laneMapOf(place, rateOf(draw, place, primitive)).covering(coveredPixels(coverage)));
}

void WideFragments::begin() {
  const DrawPlan& plan = *draw_.plan;
  // Whether a neighbour in another block is there depends on where a run ends, which a derivative must not show.
  sharesQuads_ = !plan.fragment.readsCoverage && plan.switches.isOn(RendererOptimization::CoarseQuads);
  outputSlots_ = listOf(plan.state.shaders.fragment->info().outputs);
  pixelOutputs_ = reinterpret_cast<Slot*>(
      pixelMemory_.reserve(size_t{QuadRun::kMaxBatches} * plan.fragment.outputStride * sizeof(Slot)));
}

uint32_t WideFragments::add(const FoundQuads& found, uint32_t first, uint32_t end, uint32_t samples) {
  const bool hasUpper = draw_.plan->raster.samples.size() > kSamplesPerByte;
  const bool readsCoverage = draw_.plan->fragment.readsCoverage;
  if (quadCount_ == 0) live_.fill(0);
  if (quadCount_ == 0 && readsCoverage) masks_.fill({});
  for (; first < end; first += kQuadsPerBatch) {
    const Row lower = load<Row>(&found.coverage[first]) & inEachByte(samples);
    const Row upper =
        hasUpper ? load<Row>(&found.upperCoverage[first]) & inEachByte(samples >> kSamplesPerByte) : Row(0);
    const LaneBits pixels = coveredPixels(lower | upper);
    if (pixels == 0) continue;
    const uint32_t place = found.places[first];
    const uint32_t primitive = found.primitives[first];
    const ShadingRate rate = rateOf(draw_, place, primitive);
    const uint32_t firstQuad = placeQuads(place, primitive, rate);
    if (firstQuad == kQuads) break;
    const Block& block = blocks_[blockCount_++] = {{lower, upper}, place, primitive, firstQuad, rate};
    live_[firstQuad / kQuadsPerBatch] |= laneMapOf(place, rate).covering(pixels) << block.firstLane();
    if (readsCoverage) {
      addMasks(
          block,
          joinBytes(found.coverage.data(), found.upperCoverage.data(), first, hasUpper) & static_cast<int32_t>(samples),
          joinBytes(found.rasterized.data(), found.upperRasterized.data(), first, hasUpper));
    }
  }
  return first;
}

// Gives the block's first quad, or kQuads if there is no room.
uint32_t WideFragments::placeQuads(uint32_t blockPlace, uint32_t primitive, ShadingRate rate) {
  const uint32_t x = xOf(blockPlace) & -(2 * rate.width());
  const uint32_t y = yOf(blockPlace) & -(2 * rate.height());
  const uint32_t place = placeOf<uint32_t>(x, y, rate.code);
  uint8_t& last = lastQuadAt_[blockStart(x, y) / kLanes];
  if (sharesQuads_ && last < quadCount_ && places_[last] == place && primitives_[last] == primitive) return last;

  // A block's quads stay in one batch.
  const QuadsInBlock quads(rate);
  if (quadCount_ % kQuadsPerBatch + quads.count() > kQuadsPerBatch) pad(alignUp(quadCount_, kQuadsPerBatch));
  if (quadCount_ == kQuads) return kQuads;
  const Row index{0, 1, 2, 3};
  const uint32_t across = quads.across;
  store(&places_[quadCount_], place + placeOf((index & across) * 2, (index >> across) * 2, Row(0)));
  store(&primitives_[quadCount_], Row(primitive));
  last = static_cast<uint8_t>(quadCount_);
  quadCount_ += quads.count();
  return last;
}

// Adds quads that cover nothing, up to this number.
void WideFragments::pad(uint32_t quads) {
  store(&places_[quadCount_], Row(places_[quadCount_ - 1]));
  store(&primitives_[quadCount_], Row(primitives_[quadCount_ - 1]));
  quadCount_ = quads;
}

void WideFragments::addMasks(const Block& block, I32 coverage, I32 rasterized) {
  WideMasks& masks = masks_[block.firstQuad / kQuadsPerBatch];
  const ShadingRate rate = block.rate;
  if (rate.pixels() == 1) {
    masks = {coverage, rasterized};
    return;
  }
  const U32 shifts = coverageShifts(rate, draw_.plan->raster.samples.size());
  const LaneMap& map = laneMapOf(block.place, rate);
  const I32 lanes = map.lanes() + block.firstLane();
  forEachLane(static_cast<LaneBits>(map.ofBlock << block.firstLane()), [&](uint32_t lane) {
    const auto joined = [&](I32 samples) {
      return __builtin_reduce_or(as<I32>(as<U32>(samples) << shifts) & (lanes == static_cast<int32_t>(lane)));
    };
    masks.coverage[lane] = joined(coverage);
    masks.rasterized[lane] = joined(rasterized);
  });
}

QuadRun WideFragments::finishRun() {
  pad(alignUp(quadCount_, kQuadsPerBatch));
  return {.places = places_.data(),
          .primitives = primitives_.data(),
          .batches = quadCount_ / kQuadsPerBatch,
          .wide = masks_.data()};
}

WideFragments::Pixels WideFragments::spread(uint32_t firstBlock, uint32_t firstSample, const Slot* outputs,
                                            const BatchLanes* lanes) {
  const size_t stride = draw_.plan->fragment.outputStride;
  const bool changesCoverage = draw_.plan->fragment.changesCoverage;
  const bool writesMask = draw_.plan->state.shaders.fragment->info().outputs[kSampleMaskSlot];
  const uint32_t count = std::min(blockCount_ - firstBlock, QuadRun::kMaxBatches);
  for (uint32_t index = 0; index < count; ++index) {
    const Block& block = blocks_[firstBlock + index];
    const uint32_t quad = index * kQuadsPerBatch;
    store(&pixelPlaces_[quad], kQuadPlaces + block.place);
    store(&pixelPrimitives_[quad], Row(block.primitive));
    store(&pixelCoverage_[quad], block.coverage[firstSample / kSamplesPerByte]);

    const uint32_t batch = block.firstQuad / kQuadsPerBatch;
    const I32 fragments = laneMapOf(block.place, block.rate).lanes() + block.firstLane();
    const Slot* from = outputs + batch * stride;
    Slot* to = pixelOutputs_ + index * stride;
    for (const uint32_t slot : outputSlots_) store(to + slot, lookup(load<I32>(from + slot), fragments));
    pixelLanes_[index].live = changesCoverage ? bitsOf(lookup(maskOf(lanes[batch].live), fragments)) : kAllLanes;
    if (writesMask) {
      const U32 shifts = coverageShifts(block.rate, draw_.plan->raster.samples.size());
      store(to + kSampleMaskSlot, load<U32>(to + kSampleMaskSlot) >> shifts);
    }
  }
  const QuadRun run{.places = pixelPlaces_.data(),
                    .primitives = pixelPrimitives_.data(),
                    .coverage = pixelCoverage_.data(),
                    .batches = count,
                    .wholeBlocks = true,
                    .firstSample = firstSample};
  return {run, pixelOutputs_, pixelLanes_.data()};
}

}  // namespace tuff
