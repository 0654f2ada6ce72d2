#include "runtime/graphics/fragment/interpolation.h"

#include <algorithm>
#include <numeric>

#include "runtime/graphics/screen.h"
#include "runtime/image/channel_codec.h"

namespace tuff {
namespace {

using namespace simd;

struct Offsets {
  F32 x;
  F32 y;
};

// Of the second and third vertices.
struct Weights {
  F32 second;
  F32 third;
};

constexpr auto kWholeNumbers = [] {
  std::array<float, kTileSize> numbers{};
  std::iota(numbers.begin(), numbers.end(), 0.0F);
  return numbers;
}();

// A ShadingRate for each lane.
struct Rates {
  TUFF_INLINE Rates(const QuadRun& run, uint32_t batch)
      : codes(run.wide != nullptr ? as<I32>(spreadRow(load<Row>(run.places + batch * kQuadsPerBatch))) >> 16 : I32(0)) {
  }

  TUFF_INLINE I32 shiftX() const { return codes >> 2; }
  TUFF_INLINE I32 shiftY() const { return codes & 3; }
  TUFF_INLINE I32 width() const { return I32(1) << shiftX(); }
  TUFF_INLINE I32 height() const { return I32(1) << shiftY(); }
  TUFF_INLINE I32 pixels() const { return width() << shiftY(); }
  // From the centre of a fragment's first pixel to its own.
  TUFF_INLINE Offsets centre() const { return {toFloat(width() - 1) * 0.5F, toFloat(height() - 1) * 0.5F}; }

  I32 codes;
};

// Each quad's row of its own primitive. Where the run has one primitive, that is one broadcast.
template <bool OnePrimitive>
class RunPrimitives {
 public:
  TUFF_INLINE RunPrimitives(const TileDraw& draw, const QuadRun& run)
      : all_(draw.primitives), indices_(run.primitives), only_(OnePrimitive ? all_[indices_[0]] : Interpolants{}) {}

  // `member` gives a row's address in an Interpolants.
  template <class Member>
  TUFF_INLINE F32 rows(uint32_t batch, Member member) const {
    if constexpr (OnePrimitive) return as<F32>(repeatRow(load<Row>(member(only_))));
    return as<F32>(loadFourRows([&](uint32_t quad) { return member(all_[indices_[batch * kQuadsPerBatch + quad]]); }));
  }

  TUFF_INLINE F32 varyings(uint32_t batch, uint32_t vertex, uint32_t row) const {
    return rows(batch, [=](const Interpolants& of) { return of.vertices[vertex] + 1 + row; });
  }

 private:
  const Interpolants* all_;
  const uint32_t* indices_;
  Interpolants only_;
};

// One batch's fragments, and its primitives' planes.
struct Batch {
  template <bool OnePrimitive>
  TUFF_INLINE Batch(const RunPrimitives<OnePrimitive>& primitives, const QuadRun& run, uint32_t index)
      : second(primitives.rows(index, [](const Interpolants& of) { return &of.second; })),
        third(primitives.rows(index, [](const Interpolants& of) { return &of.third; })),
        depth(primitives.rows(index, [](const Interpolants& of) { return &of.depth; })),
        inverseW(primitives.rows(index, [](const Interpolants& of) { return &of.inverseW; })) {
    if constexpr (OnePrimitive) {
      // The batch is a block. The sums are exact in any order, and this one leaves a single addition in a loop.
      const uint32_t place = run.places[index * kQuadsPerBatch];
      const Offsets corner{kWholeNumbers[xOf(place)], kWholeNumbers[yOf(place)]};
      inTile = {toFloat(kLaneX) + corner.x, toFloat(kLaneY) + corner.y};
      fromOrigin = {toFloat(kLaneX) - spread<3>(second) + corner.x, toFloat(kLaneY) - spread<3>(third) + corner.y};
      return;
    }
    const I32 quads = as<I32>(spreadRow(load<Row>(run.places + index * kQuadsPerBatch)));
    if (run.wide == nullptr) [[likely]] {
      const I32 pixels = quads + placeOf(kLaneX & 1, kLaneY & 1, I32(0));
      inTile = {toFloat(xOf(pixels)), toFloat(yOf(pixels))};
    } else {
      const Rates rates(run, index);
      inTile = {toFloat(xOf(quads) + ((kLaneX & 1) << rates.shiftX())) + rates.centre().x,
                toFloat(yOf(quads) + ((kLaneY & 1) << rates.shiftY())) + rates.centre().y};
    }
    fromOrigin = {inTile.x - spread<3>(second), inTile.y - spread<3>(third)};
  }

  TUFF_INLINE Offsets at(const Offsets& fromCentre) const {
    return {fromOrigin.x + fromCentre.x, fromOrigin.y + fromCentre.y};
  }

  TUFF_INLINE Weights linear(const Offsets& at) const {
    return {planeAt(second, at.x, at.y), planeAt(third, at.x, at.y)};
  }

  TUFF_INLINE F32 inverseWAt(const Weights& weights) const {
    const F32 first = spread<0>(inverseW);
    return fma(weights.second, spread<1>(inverseW) - first, fma(weights.third, spread<2>(inverseW) - first, first));
  }

  TUFF_INLINE Weights weights(Interpolation interpolation, const Offsets& at) const {
    const Weights onScreen = linear(at);
    if (interpolation != Interpolation::Smooth) return onScreen;
    const F32 w = 1 / inverseWAt(onScreen);
    return {onScreen.second * spread<1>(inverseW) * w, onScreen.third * spread<2>(inverseW) * w};
  }

  TUFF_INLINE Mask backFacing() const { return as<Mask>(spread<3>(inverseW)); }

  F32 second;
  F32 third;
  F32 depth;
  F32 inverseW;
  Offsets inTile;
  Offsets fromOrigin;
};

TUFF_INLINE Offsets sampleOffsets(const TileDraw& draw, I32 samples) {
  return {as<F32>(lookup(as<I32>(draw.samples.x), samples)), as<F32>(lookup(as<I32>(draw.samples.y), samples))};
}

// From a fragment's centre to the sample that has this bit of its coverage mask. The last pixel's bits come first.
TUFF_INLINE Offsets coverageOffsets(const TileDraw& draw, const QuadRun& run, uint32_t batch, I32 bits) {
  if (!draw.plan->raster.coarse) return sampleOffsets(draw, bits);
  const Rates rates(run, batch);
  const auto samples = static_cast<int32_t>(draw.plan->raster.samples.size());
  const I32 pixel = ~(bits >> std::countr_zero(draw.plan->raster.samples.size())) & (rates.pixels() - 1);
  const Offsets inPixel = sampleOffsets(draw, bits & (samples - 1));
  return {toFloat(pixel & (rates.width() - 1)) - rates.centre().x + inPixel.x,
          toFloat(pixel >> rates.shiftX()) - rates.centre().y + inPixel.y};
}

TUFF_INLINE I32 passedSamples(const QuadRun& run, uint32_t batch) {
  return run.wide != nullptr ? run.wide[batch].coverage : loadCoverage(run.coverage + batch * kQuadsPerBatch);
}

TUFF_INLINE I32 rasterizedSamples(const TileDraw& draw, const QuadRun& run, uint32_t batch) {
  if (run.wide != nullptr) return run.wide[batch].rasterized;
  return loadCoverage((draw.plan->raster.samples.size() > 1 ? run.rasterized : run.coverage) + batch * kQuadsPerBatch);
}

// The centre of a fragment that is covered wholly or not at all, and otherwise its first covered sample. Custom
// locations need not surround the centre, so it can lie outside a primitive that covers them all.
TUFF_INLINE Offsets centroidOffsets(const TileDraw& draw, const QuadRun& run, uint32_t batch) {
  const uint32_t samples = draw.plan->raster.samples.size();
  if (draw.plan->fragment.perSample || (samples == 1 && run.wide == nullptr))
    return sampleOffsets(draw, static_cast<int32_t>(run.sample));
  const U32 covered = as<U32>(rasterizedSamples(draw, run, batch));
  const U32 all = U32(~0U) >> (kMaxCoverageSamples - as<U32>(Rates(run, batch).pixels()) * samples);
  const U32 aroundCentre = draw.plan->state.sampleLocationsEnable ? U32(0) : all;
  const I32 lowestBit = (as<I32>(toFloat(as<I32>(covered & -covered))) >> 23 & 0xff) - 127;
  const Offsets first = coverageOffsets(draw, run, batch, lowestBit);
  const Mask partly = covered != 0 && covered != aroundCentre;
  return {partly ? first.x : F32(0), partly ? first.y : F32(0)};
}

// The rows of the three vertices, in the form that interpolates with two multiply-adds.
struct VaryingRows {
  template <bool OnePrimitive>
  TUFF_INLINE VaryingRows(const RunPrimitives<OnePrimitive>& primitives, uint32_t batch, uint32_t row)
      : first(primitives.varyings(batch, 0, row)),
        toSecond(primitives.varyings(batch, 1, row) - first),
        toThird(primitives.varyings(batch, 2, row) - first) {}

  template <int Component>
  TUFF_INLINE F32 at(const Weights& weights) const {
    return fma(weights.second, spread<Component>(toSecond),
               fma(weights.third, spread<Component>(toThird), spread<Component>(first)));
  }

  F32 first;
  F32 toSecond;
  F32 toThird;
};

// Stores value.operator()<I>() in the slot of each component I that the row has.
template <class Value>
TUFF_INLINE void storeComponents(const VaryingRow& row, Slot* slots, Value value) {
  store(slots + row.slots[0], value.template operator()<0>());
  if (row.count > 1) store(slots + row.slots[1], value.template operator()<1>());
  if (row.count > 2) store(slots + row.slots[2], value.template operator()<2>());
  if (row.count > 3) store(slots + row.slots[3], value.template operator()<3>());
}

template <bool OnePrimitive>
class RunInterpolator {
 public:
  TUFF_INLINE RunInterpolator(const TileDraw& draw, const QuadRun& run, Slot* inputs)
      : draw_(draw), run_(run), primitives_(draw, run), inputs_(inputs), stride_(draw.plan->fragment.inputStride) {}

  TUFF_INLINE void fillVaryings() const {
    std::array<Weights, QuadRun::kMaxBatches> weights;
    const auto& rows = draw_.plan->raster.varyings;
    for (uint32_t index = 0; index < rows.size(); ++index) {
      const VaryingRow row = rows[index];
      if (row.interpolation == Interpolation::Flat) {
        fillFlat(row, index);
        continue;
      }
      if (index == 0 || row.interpolation != rows[index - 1].interpolation || row.point != rows[index - 1].point) {
        findWeights(row, weights.data());
      }
      fillInterpolated(row, index, weights.data());
    }
  }

  TUFF_INLINE void fillFragCoord() const {
    const SlotSet& reads = draw_.plan->state.shaders.fragment->info().inputs;
    const bool readsDepth = reads[kPositionSlot + 2] || reads[kPositionSlot + 3];
    if (!reads[kPositionSlot] && !reads[kPositionSlot + 1] && !readsDepth) return;
    const Offsets offsets =
        draw_.plan->fragment.perSample ? sampleOffsets(draw_, static_cast<int32_t>(run_.sample)) : Offsets{0, 0};
    const F32 left = offsets.x + (static_cast<float>(draw_.tile->square().left) + 0.5F);
    const F32 top = offsets.y + (static_cast<float>(draw_.tile->square().top) + 0.5F);
    for (uint32_t index = 0; index < run_.batches; ++index) {
      const Batch batch(primitives_, run_, index);
      Slot* position = slotsOf(index) + kPositionSlot;
      store(position, batch.inTile.x + left);
      store(position + 1, batch.inTile.y + top);
      if (!readsDepth) continue;
      store(position + 2, planeAt(batch.depth, batch.fromOrigin.x, batch.fromOrigin.y) +
                              depthOffset(batch.depth, offsets.x, offsets.y));
      store(position + 3, batch.inverseWAt(batch.linear(batch.at(offsets))));
    }
  }

 private:
  TUFF_INLINE Slot* slotsOf(uint32_t batch) const { return inputs_ + size_t{batch} * stride_; }

  TUFF_INLINE void findWeights(const VaryingRow& row, Weights* weights) const {
    // Where w is 1 throughout, as in most drawing that is flat, perspective changes no bit.
    const bool flat = OnePrimitive && draw_.primitives[*run_.primitives].inverseW == std::array<float, 3>{1, 1, 1};
    const Interpolation interpolation = flat ? Interpolation::NoPerspective : row.interpolation;
    if (row.point == InterpolationPoint::Center) {
      for (uint32_t index = 0; index < run_.batches; ++index) {
        const Batch batch(primitives_, run_, index);
        weights[index] = batch.weights(interpolation, batch.fromOrigin);
      }
      return;
    }
    for (uint32_t index = 0; index < run_.batches; ++index) {
      const Batch batch(primitives_, run_, index);
      // An input at the sample makes the shader run for each one, and the centroid is then that sample too.
      weights[index] = batch.weights(interpolation, batch.at(centroidOffsets(draw_, run_, index)));
    }
  }

  TUFF_INLINE void fillInterpolated(const VaryingRow& row, uint32_t index, const Weights* weights) const {
    VaryingRows values(primitives_, 0, index);
    for (uint32_t batch = 0;;) {
      const Weights own = weights[batch];
      storeComponents(row, slotsOf(batch), [&]<int Component> { return values.at<Component>(own); });
      if (++batch == run_.batches) break;
      if constexpr (!OnePrimitive) values = VaryingRows(primitives_, batch, index);
    }
  }

  TUFF_INLINE void fillFlat(const VaryingRow& row, uint32_t index) const {
    const uint32_t block = row.isOfCorner() ? 1 + row.corner() : 0;
    for (uint32_t batch = 0; batch < run_.batches; ++batch) {
      const F32 values = primitives_.varyings(batch, 0, index);
      storeComponents(row, slotsOf(batch) + size_t{block} * kSlotsPerBlock,
                      [&]<int Component> { return spread<Component>(values); });
    }
  }

  const TileDraw& draw_;
  const QuadRun run_;
  RunPrimitives<OnePrimitive> primitives_;
  Slot* inputs_;
  size_t stride_;
};

template <bool OnePrimitive>
void fillCommonInputs(const TileDraw& draw, const QuadRun& run, Slot* inputs) {
  const RunInterpolator<OnePrimitive> interpolator(draw, run, inputs);
  interpolator.fillVaryings();
  interpolator.fillFragCoord();
}

Batch batchOf(const TileDraw& draw, const QuadRun& run, uint32_t index) {
  return {RunPrimitives<false>(draw, run), run, index};
}

template <bool OnePrimitive>
void fillDepths(const TileDraw& draw, const QuadRun run, Slot* depths) {
  const RunPrimitives<OnePrimitive> primitives(draw, run);
  for (uint32_t index = 0; index < run.batches; ++index) {
    const Batch batch(primitives, run, index);
    // The sum turns -0 into 0 just where that of a sample's offset does.
    store(depths + index,
          planeAt(batch.depth, batch.fromOrigin.x, batch.fromOrigin.y) + depthOffset(batch.depth, F32(0), F32(0)));
  }
}

// Whether the corners of each fragment are all inside its triangle. The arithmetic is exact.
Mask isFullyCovered(const TileDraw& draw, const QuadRun& run, uint32_t index, const Offsets& inTile) {
  const RunPrimitives<false> primitives(draw, run);
  std::array<I32, 3> x;
  std::array<I32, 3> y;
  for (uint32_t i = 0; i < 3; ++i) {
    const I32 positions = as<I32>(primitives.rows(index, [i](const Interpolants& of) { return of.vertices[i]; }));
    x[i] = spread<0>(positions);
    y[i] = spread<1>(positions);
  }
  const Rates rates(run, index);
  const I32 centreX = convert<I32>(inTile.x * kSubpixels) + (draw.tile->square().left * kSubpixels + kHalfPixel);
  const I32 centreY = convert<I32>(inTile.y * kSubpixels) + (draw.tile->square().top * kSubpixels + kHalfPixel);
  const auto isInside = [&](I32 fromX, I32 fromY, I32 toX, I32 toY) {
    const I32 worstX = centreX + (fromY > toY ? -rates.width() : rates.width()) * kHalfPixel;
    const I32 worstY = centreY + (toX > fromX ? -rates.height() : rates.height()) * kHalfPixel;
    return convert<Mask>(doubledArea({fromX, toX, worstX}, {fromY, toY, worstY}) > 0);
  };
  return convert<Mask>(doubledArea(x, y) > 0) && isInside(x[0], y[0], x[1], y[1]) && isInside(x[1], y[1], x[2], y[2]) &&
         isInside(x[2], y[2], x[0], y[0]);
}

void fillRareInputs(const TileDraw& draw, const QuadRun& run, uint32_t index, Slot* slots) {
  const Batch batch = batchOf(draw, run, index);
  const Offsets sample = sampleOffsets(draw, static_cast<int32_t>(run.sample));
  const ShaderInfo& shader = draw.plan->state.shaders.fragment->info();
  const I32 covered =
      shader.fragment.postDepthCoverage ? passedSamples(run, index) : rasterizedSamples(draw, run, index);
  if (shader.inputs[kFullyCoveredSlot]) {
    const bool isConservative = draw.plan->raster.edgeShift != 0 && draw.outlineKind == OutlineKind::Triangle;
    store(slots + kFullyCoveredSlot, isConservative ? isFullyCovered(draw, run, index, batch.inTile) & 1 : I32(0));
  }
  store(slots + kShadingRateSlot, Rates(run, index).codes);
  store(slots + kFrontFacingSlot, batch.backFacing() + 1);
  store(slots + kSampleIdSlot, U32(run.sample));
  store(slots + kPointCoordSlot, batch.linear(draw.plan->fragment.perSample ? batch.at(sample) : batch.fromOrigin));
  store(slots + kSamplePositionSlot, Offsets{sample.x + 0.5F, sample.y + 0.5F});
  store(slots + kSampleMaskSlot, draw.plan->fragment.perSample ? covered & 1 << run.sample : covered);
}

}  // namespace

void interpolateInputs(const TileDraw& draw, const QuadRun& run, Slot* inputs) {
  constexpr uint64_t kRareSlots =
      3ULL << kFrontFacingSlot | 0x1fULL << kPointCoordSlot | 1ULL << kFullyCoveredSlot | 1ULL << kShadingRateSlot;
  (run.onePrimitive ? fillCommonInputs<true> : fillCommonInputs<false>)(draw, run, inputs);
  if ((draw.plan->state.shaders.fragment->info().inputs & SlotSet(kRareSlots)).none()) return;
  for (uint32_t batch = 0; batch < run.batches; ++batch) {
    fillRareInputs(draw, run, batch, inputs + size_t{batch} * draw.plan->fragment.inputStride);
  }
}

void interpolateOnRequest(const TileDraw& draw, const QuadRun& run, uint32_t index, InterpolationRequest& request) {
  const Batch batch = batchOf(draw, run, index);
  const Offsets at =
      batch.at(request.at == InterpolateAt::Centroid ? centroidOffsets(draw, run, index)
               : request.at == InterpolateAt::Sample ? coverageOffsets(draw, run, index, as<I32>(request.x))
                                                     : Offsets{as<F32>(request.x), as<F32>(request.y)});
  F32 result = 0;
  const auto& rows = draw.plan->raster.varyings;
  for (uint32_t row = 0; row < rows.size(); ++row) {
    const auto asksFor = [&](uint32_t component) {
      return as<I32>(request.slot) == rows[row].slots[component] && I32(component < rows[row].count);
    };
    if (!any(asksFor(0) || asksFor(1) || asksFor(2) || asksFor(3))) continue;
    const VaryingRows values(RunPrimitives<false>(draw, run), index, row);
    const Weights weights = batch.weights(rows[row].interpolation, at);
    const auto take = [&]<int Component> {
      const F32 value = rows[row].interpolation == Interpolation::Flat ? spread<Component>(values.first)
                                                                       : values.at<Component>(weights);
      result = asksFor(Component) ? value : result;
    };
    take.operator()<0>();
    take.operator()<1>();
    take.operator()<2>();
    take.operator()<3>();
  }
  store(&request.result, result);
}

BatchDepth depthOf(const TileDraw& draw, const QuadRun& run, uint32_t index) {
  const Batch batch = batchOf(draw, run, index);
  return {planeAt(batch.depth, batch.fromOrigin.x, batch.fromOrigin.y), batch.depth, batch.backFacing()};
}

void interpolateDepths(const TileDraw& draw, const QuadRun& run, Slot* depths) {
  (run.onePrimitive ? fillDepths<true> : fillDepths<false>)(draw, run, depths);
}

// A weight over its gradient is the distance in pixels from a side, and the sides are half a pixel outside the line.
F32 smoothLineCoverage(const TileDraw& draw, const QuadRun& run, uint32_t index) {
  const Batch batch = batchOf(draw, run, index);
  const Weights weights = batch.linear(batch.fromOrigin);
  const auto across = [](F32 weight, F32 planes) {
    const F32 size = 1 / sqrt(fma(spread<1>(planes), spread<1>(planes), spread<2>(planes) * spread<2>(planes)));
    return saturate(min(min(weight, 1 - weight) * size, size - 1));
  };
  return across(weights.second, batch.second) * across(weights.third, batch.third);
}

}  // namespace tuff
