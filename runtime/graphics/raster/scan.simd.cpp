#include "runtime/graphics/raster/scan.h"

#include <limits>

#include "runtime/graphics/fragment/depth_stencil.h"
#include "runtime/image/channel_codec.h"

namespace tuff {
namespace {

using namespace simd;

enum class Tests : uint8_t { None, Depth, Any };

// From a block's place to its quads'.
constexpr Row kQuadPlaces = {placeOf(0U, 0U, 0U), placeOf(2U, 0U, 4U), placeOf(0U, 2U, 8U), placeOf(2U, 2U, 12U)};

// The sixteen blocks of a region, which lie as the pixels of a block do.
template <uint32_t EdgeCount>
struct alignas(64) Region {
  std::array<LaneInts, EdgeCount> edges;  // At each block's corner. With several samples, each has its own part to add.
  std::array<uint32_t, kLanes> places;
  std::array<float, kLanes> x;  // From the origin.
  std::array<float, kLanes> y;
};

// `Multisampled` is false only for one sample at the pixel's centre.
template <bool Multisampled, Tests Early, uint32_t EdgeCount>
class Scanner {
 public:
  TUFF_INLINE explicit Scanner(const ScanJob& job)
      : draw_(job.draw),
        group_(job.group),
        fragments_(job.fragments),
        quads_(job.fragments.quads()),
        blocks_(job.fragments.blocks()),
        limits_(job.limits),
        depthTest_(job.draw),
        depthPlanes_(job.draw.tile->planes(kDepthTarget).first),
        firstPrimitive_(job.firstPrimitive),
        sampleMask_(job.draw.plan->raster.sampleMask),
        writesDepth_(job.draw.plan->fragment.early.depthWrite),
        shades_(job.draw.plan->fragment.shades) {}

  TUFF_INLINE uint64_t scan(uint32_t lanes) {
    for (; lanes != 0; lanes &= lanes - 1) {
      begin(static_cast<uint32_t>(std::countr_zero(lanes)));
      const uint32_t earlierQuads = quadCount_ = quads_.count;
      if ((group_.large >> lane_ & 1) == 0) {
        scanRegion<false>(0, 0);
        quads_.count = quadCount_;
      } else {
        scanLarge();
        quads_.count = quadCount_;
        if (blocks_.count != 0) fragments_.shadeBlocks(earlierQuads != 0);
      }
      fragments_.shadeWholeRuns();
    }
    return passed_;
  }

 private:
  TUFF_INLINE void begin(uint32_t lane) {
    lane_ = lane;
    cut_ = (group_.cut >> lane & 1) != 0;
    bounds_ = group_.boundsOf(lane);
    for (uint32_t e = 0; e < EdgeCount; ++e)
      inBlock_[e] = kLaneX * group_.edges[e].perX[lane] + kLaneY * group_.edges[e].perY[lane];
    if constexpr (Early != Tests::None) depth_ = as<F32>(repeatRow(load<Row>(&primitive().depth)));
    if constexpr (Early != Tests::None && Multisampled) {
      depthOffsets_ = depthOffset(depth_, lookup(draw_.samples.x, kLaneIndex), lookup(draw_.samples.y, kLaneIndex));
    }
  }

  TUFF_INLINE const Interpolants& primitive() const { return draw_.primitives[firstPrimitive_ + lane_]; }

  TUFF_INLINE void scanLarge() {
    blockQuads_ = 0;
    const PixelRect reach = bounds_.moved(-group_.originX[lane_], -group_.originY[lane_]);
    for (int32_t y = reach.top & -kRegionSize; y < reach.bottom; y += kRegionSize) {
      for (int32_t x = reach.left & -kRegionSize; x < reach.right; x += kRegionSize) scanRegion<true>(x, y);
    }
    blocks_.count = blockQuads_;
  }

  // The region's corner counts from the origin.
  template <bool Large>
  TUFF_INLINE void scanRegion(int32_t regionX, int32_t regionY) {
    constexpr int32_t kFarSide = kBlockSize - 1;
    const I32 fromOriginX = kLaneX * kBlockSize + regionX;
    const I32 fromOriginY = kLaneY * kBlockSize + regionY;
    const I32 x = fromOriginX + group_.originX[lane_];
    const I32 y = fromOriginY + group_.originY[lane_];
    Region<EdgeCount> region;
    I32 most = 0;
    I32 least = 0;
    for (uint32_t e = 0; e < EdgeCount; ++e) {
      const Edges& edges = group_.edges[e];
      const I32 corners = inBlock_[e] * kBlockSize + (regionX * edges.perX[lane_] + regionY * edges.perY[lane_]);
      store(&region.edges[e], Multisampled ? corners : corners + edges.atSample[0][lane_]);
      most |= corners + edges.mostInBlock[lane_];
      least |= corners + edges.leastInBlock[lane_];
    }
    Mask touched =
        most >= 0 && isInside({bounds_.left - kFarSide, bounds_.top - kFarSide, bounds_.right, bounds_.bottom}, x, y);
    store(&region.places, placeOf(x, y, blockStart(x, y)));
    store(&region.x, toFloat(fromOriginX));
    store(&region.y, toFloat(fromOriginY));
    if constexpr (Large) {
      const Mask full =
          least >= 0 &&
          isInside({bounds_.left, bounds_.top, bounds_.right - kFarSide, bounds_.bottom - kFarSide}, x, y);
      if (Early == Tests::Depth && limits_ != nullptr)
        touched &= applyLimits(limits_->ofRegion(x[0], y[0]), region, full);
      scanBlocks<true, true>(region, touched && full);
      touched = touched && !full;
    }
    scanBlocks<Large, false>(region, touched);
  }

  // Gives the blocks that may pass. Rounding keeps order, so a block's extremes are exactly those at its corners.
  TUFF_INLINE Mask applyLimits(F32& limits, const Region<EdgeCount>& region, Mask full) const {
    const Interpolants::Plane& plane = primitive().depth;
    const uint32_t signBit = limits_->signBit();
    const auto extreme = [&](bool greatest) __attribute__((always_inline)) {
      constexpr float kFarSide = kBlockSize - 1;
      F32 depth = planeAt(depth_, load<F32>(&region.x) + ((plane.perX > 0) == greatest ? kFarSide : 0),
                          load<F32>(&region.y) + ((plane.perY > 0) == greatest ? kFarSide : 0));
      if constexpr (Multisampled)
        depth += greatest ? __builtin_reduce_max(depthOffsets_.lo) : __builtin_reduce_min(depthOffsets_.lo);
      return as<F32>(depthTest_.toStored(depth) ^ signBit);
    };
    const Mask hidden = extreme(signBit != 0) > limits;
    if (writesDepth_) limits = full ? min(extreme(signBit == 0), limits) : limits;
    return ~hidden;
  }

  template <bool Large, bool Full>
  TUFF_INLINE void scanBlocks(const Region<EdgeCount>& region, Mask blocks) {
    for (uint32_t bits = bitsOf(blocks); bits != 0; bits &= bits - 1)
      scanBlock<Large, Full>(region, std::countr_zero(bits));
  }

  template <bool Large, bool Full>
  TUFF_INLINE void scanBlock(const Region<EdgeCount>& region, int block) {
    const uint32_t place = region.places[block];
    std::array<I32, EdgeCount> edges;
    for (uint32_t e = 0; e < EdgeCount; ++e) edges[e] = inBlock_[e] + region.edges[e][block];
    I32 outsideScissor = 0;
    if (!Full && cut_) [[unlikely]] {
      outsideScissor = ~isInside(bounds_, kLaneX + static_cast<int32_t>(place & 0xff),
                                 kLaneY + static_cast<int32_t>(place >> 8 & 0xff));
    }
    F32 depth = 0;
    if constexpr (Early != Tests::None)
      depth = planeAt(depth_, toFloat(kLaneX) + region.x[block], toFloat(kLaneY) + region.y[block]);

    I32 rasterized = 0;
    I32 coverage = 0;
    for (uint32_t samples = Multisampled ? sampleMask_ : 1; samples != 0; samples &= samples - 1) {
      const int sample = std::countr_zero(samples);
      I32 signs = outsideScissor;
      for (uint32_t e = 0; e < EdgeCount && !Full; ++e)
        signs |= Multisampled ? edges[e] + group_.edges[e].atSample[sample][lane_] : edges[e];
      const Mask covered = signs >= 0;
      const Mask passes =
          test(covered, Multisampled && Early != Tests::None ? depth + depthOffsets_[sample] : depth, place, sample);
      passed_ += std::popcount(uint32_t{bitsOf(passes)});
      rasterized = covered ? rasterized | 1 << sample : rasterized;
      coverage = passes ? coverage | 1 << sample : coverage;
    }
    if (shades_) queue<Large>(kQuadPlaces + place, packCoverage(coverage), packCoverage(rasterized));
  }

  TUFF_INLINE Mask test(Mask covered, F32 depth, uint32_t place, uint32_t sample) const {
    if constexpr (Early == Tests::None) return covered;
    if constexpr (Early == Tests::Any) {
      const auto quads = as<std::array<uint32_t, kQuadsPerBatch>>(kQuadPlaces + place);
      return runTests(draw_, draw_.plan->fragment.early,
                      {depth, covered, Mask(primitive().backFacing), nullptr, quads.data(), sample});
    }
    uint32_t* block = depthPlanes_ + sample * TilePlanes::kStride + startOf(place);
    const U32 incoming = depthTest_.toStored(depth);
    const U32 stored = load<U32>(block);
    const Mask passes = covered && depthTest_.passes(incoming, stored);
    if (writesDepth_) store(block, passes ? incoming : stored);
    return passes;
  }

  template <bool Large>
  TUFF_INLINE void queue(Row places, Row coverage, Row rasterized) {
    const auto append = [&](QuadQueue& to, size_t at, auto arrange) __attribute__((always_inline)) {
      store(&to.places[at], arrange(places));
      store(&to.primitives[at], Row(firstPrimitive_ + lane_));
      store(&to.coverage[at], arrange(coverage));
      if constexpr (Multisampled) store(&to.rasterized[at], arrange(rasterized));
    };
    const uint32_t keep = nonZeroWords(coverage);
    if (Large && keep == lowBits(kQuadsPerBatch)) {
      append(blocks_, blockQuads_, [](Row row) { return row; });
      blockQuads_ += kQuadsPerBatch;
    } else {
      append(quads_, quadCount_, [keep](Row row) { return compressRow(row, keep); });
      quadCount_ += std::popcount(keep);
    }
  }

  const TileDraw& draw_;
  const SetupGroup& group_;
  FragmentStage& fragments_;
  QuadQueue& quads_;
  QuadQueue& blocks_;
  DepthLimits* limits_;
  DepthTest depthTest_;
  uint32_t* depthPlanes_;
  uint32_t firstPrimitive_;
  uint32_t sampleMask_;
  bool writesDepth_;
  bool shades_;
  uint64_t passed_ = 0;

  // Of the primitive that is being scanned.
  uint32_t lane_ = 0;
  bool cut_ = false;
  PixelRect bounds_;
  std::array<I32, EdgeCount> inBlock_;  // From a block's corner to each pixel.
  F32 depth_;
  F32 depthOffsets_;  // By sample.
  uint32_t quadCount_ = 0;
  uint32_t blockQuads_ = 0;
};

template <bool Multisampled, Tests Early, uint32_t EdgeCount>
uint64_t scan(const ScanJob& job, uint32_t lanes) {
  return Scanner<Multisampled, Early, EdgeCount>(job).scan(lanes);
}

}  // namespace

bool DepthLimits::prepare(const DrawPlan& plan) {
  const VkCompareOp op = plan.state.depthCompare;
  const Direction wanted = op == VK_COMPARE_OP_LESS || op == VK_COMPARE_OP_LESS_OR_EQUAL         ? Direction::Less
                           : op == VK_COMPARE_OP_GREATER || op == VK_COMPARE_OP_GREATER_OR_EQUAL ? Direction::Greater
                                                                                                 : Direction::None;
  if (wanted != direction_ && (plan.fragment.written >> kDepthTarget & 1) != 0) {
    direction_ = wanted;
    for (auto& row : regions_) row.fill(std::numeric_limits<float>::infinity());
  }
  return wanted != Direction::None && wanted == direction_ &&
         plan.raster.sampleMask == lowBits(plan.raster.samples.size());
}

Scan* scanFor(const TileDraw& draw) {
  const DepthStencilTests& early = draw.plan->fragment.early;
  const bool multisampled = draw.plan->raster.samples.size() > 1 || draw.plan->state.sampleLocationsEnable;
  if (draw.shape != Shape::Triangle) return scan<true, Tests::Any, 4>;
  if (early.stencil || early.bounds) return scan<true, Tests::Any, 3>;
  if (early.depth) return multisampled ? scan<true, Tests::Depth, 3> : scan<false, Tests::Depth, 3>;
  return multisampled ? scan<true, Tests::None, 3> : scan<false, Tests::None, 3>;
}

}  // namespace tuff
