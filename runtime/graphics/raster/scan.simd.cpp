#include "runtime/graphics/raster/scan.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "runtime/graphics/fragment/depth_stencil.h"
#include "runtime/image/channel_codec.h"

namespace tuff {
namespace {

using namespace simd;

// With the stencil test, the depth test may be on or off.
enum class Tests : uint8_t { None, Depth, Stencil, Any };

// From a block's corner to its last pixel.
constexpr int32_t kFarSide = kBlockSize - 1;

// The places of some of a tile's blocks.
struct BlockList {
  TUFF_INLINE void add(I32 x, I32 y, Mask blocks) {
    count += storeCompressed(&places[count], as<U32>(placeOf(x, y, blockStart(x, y))), bitsOf(blocks));
  }

  std::array<uint32_t, kTilePixels / kLanes + kLanes> places;
  uint32_t count = 0;
};

// Sixteen blocks of one primitive.
template <uint32_t EdgeCount>
struct alignas(64) BlockGroup {
  std::array<LaneInts, EdgeCount> edges;  // At each one's corner. With several samples, each has its own part to add.
  std::array<uint32_t, kLanes> places;
  std::array<float, kLanes> x;  // From the origin.
  std::array<float, kLanes> y;
};

// Of pixels in the tile.
Mask discardedByRectangles(const TileDraw& draw, I32 x, I32 y) {
  const GraphicsState& state = draw.plan->state;
  const PixelRect& square = draw.tile->square();
  Mask inside = 0;
  for (uint32_t i = 0; i < state.discardRectangleCount; ++i)
    inside |= isInside(PixelRect::of(state.discardRectangles[i]), x + square.left, y + square.top);
  return state.discardRectangleMode == VK_DISCARD_RECTANGLE_MODE_EXCLUSIVE_EXT ? inside : ~inside;
}

// Which blocks a primitive touches is found first, and what it covers in them afterwards. That way no branch waits for
// the long chain from an edge to a depth test.
//
// `Multisampled` is false only for one sample at the pixel's centre.
template <bool Multisampled, Tests Early, uint32_t EdgeCount>
class Scanner {
 public:
  TUFF_INLINE explicit Scanner(const ScanJob& job)
      : draw_(job.draw),
        group_(job.group),
        fragments_(job.fragments),
        backlog_(job.backlog),
        found_(job.fragments.found()),
        limits_(job.limits),
        depthTest_(job.draw),
        stencilTest_(job.draw.plan->state, 0),
        depthPlanes_(job.draw.tile->planes(kDepthTarget).first),
        stencilPlanes_(job.draw.tile->planes(kStencilTarget).first),
        firstPrimitive_(job.firstPrimitive),
        sampleMask_(job.draw.plan->raster.sampleMask),
        hasUpperSamples_(job.draw.plan->raster.samples.size() > kSamplesPerByte),
        testsDepth_(job.draw.plan->fragment.early.depth),
        writesDepth_(job.draw.plan->fragment.early.depthWrite),
        shades_(job.draw.plan->fragment.shades),
        foundEnd_(firstFound()) {}

  TUFF_INLINE uint64_t scan(uint32_t lanes) {
    for (; lanes != 0; lanes &= lanes - 1) {
      const auto lane = static_cast<uint32_t>(std::countr_zero(lanes));
      if ((group_.large >> lane & 1) == 0) {
        begin(lane);
        scanSmall();
        continue;
      }
      handOn(false);
      begin(lane);
      scanLarge();
      handOn(true);
    }
    handOn(false);
    return passed_;
  }

 private:
  using Corners = std::array<I32, EdgeCount>;

  TUFF_INLINE uint32_t firstFound() const { return backlog_ != nullptr ? backlog_->end() : 0; }

  TUFF_INLINE void handOn(bool ofLargePrimitive) {
    const auto end = static_cast<uint32_t>(foundEnd_);
    if (end == firstFound()) return;
    if (backlog_ != nullptr) {
      backlog_->take(end, ofLargePrimitive);
    } else if (ofLargePrimitive) {
      fragments_.takeBlocks(0, end);
    } else {
      fragments_.takeQuads(0, end);
    }
    foundEnd_ = firstFound();
  }

  TUFF_INLINE void begin(uint32_t lane) {
    lane_ = lane;
    cut_ = (group_.cut >> lane & 1) != 0;
    inBlock_ = edgesAt(kLaneX, kLaneY);
    if constexpr (Early != Tests::None) depth_ = as<F32>(repeatRow(load<Row>(&primitive().depth)));
    if constexpr (Early != Tests::None && Multisampled) {
      depthOffsets_ = depthOffset(depth_, draw_.samples.x, draw_.samples.y);
    }
    if constexpr (Early == Tests::Stencil) stencilTest_ = StencilTest(draw_.plan->state, primitive().backFacing & 1);
  }

  TUFF_INLINE const Interpolants& primitive() const { return draw_.primitives[firstPrimitive_ + lane_]; }

  // How much each edge's function has changed, this far from the origin.
  TUFF_INLINE Corners edgesAt(I32 x, I32 y) const {
    Corners values;
    for (uint32_t e = 0; e < EdgeCount; ++e)
      values[e] = x * group_.edges[e].perX[lane_] + y * group_.edges[e].perY[lane_];
    return values;
  }

  // The corners of a region's blocks, which lie as the pixels of a block do.
  TUFF_INLINE Corners regionCorners(int32_t x, int32_t y) const {
    Corners corners;
    for (uint32_t e = 0; e < EdgeCount; ++e) {
      corners[e] = inBlock_[e] * kBlockSize + (x * group_.edges[e].perX[lane_] + y * group_.edges[e].perY[lane_]);
    }
    return corners;
  }

  TUFF_INLINE Mask insideEdges(const Corners& corners, LaneInts Edges::* inBlock) const {
    I32 signs = 0;
    for (uint32_t e = 0; e < EdgeCount; ++e) signs |= corners[e] + (group_.edges[e].*inBlock)[lane_];
    return signs >= 0;
  }

  TUFF_INLINE Mask touches(const Corners& corners, I32 x, I32 y) const {
    const PixelRect bounds = group_.boundsOf(lane_);
    return insideEdges(corners, &Edges::mostInBlock) &&
           isInside({bounds.left - kFarSide, bounds.top - kFarSide, bounds.right, bounds.bottom}, x, y);
  }

  TUFF_INLINE void scanSmall() {
    const I32 x = kLaneX * kBlockSize + group_.originX[lane_];
    const I32 y = kLaneY * kBlockSize + group_.originY[lane_];
    const Corners corners = regionCorners(0, 0);
    scanBlocks<false>(corners, x, y, bitsOf(touches(corners, x, y)));
  }

  TUFF_INLINE void scanLarge() {
    const PixelRect bounds = group_.boundsOf(lane_);
    // The corners of the blocks that can be covered whole.
    const PixelRect inner = draw_.plan->raster.hasDiscardRectangles
                                ? PixelRect{}
                                : PixelRect{bounds.left, bounds.top, bounds.right - kFarSide, bounds.bottom - kFarSide};
    const Mask skipsEdges = draw_.plan->switches.isOn(RendererOptimization::CoveredBlocks) ? -1 : 0;
    BlockList covered;
    BlockList crossed;
    for (int32_t top = bounds.top & -kRegionSize; top < bounds.bottom; top += kRegionSize) {
      for (int32_t left = bounds.left & -kRegionSize; left < bounds.right; left += kRegionSize) {
        const I32 x = kLaneX * kBlockSize + left;
        const I32 y = kLaneY * kBlockSize + top;
        const Corners corners = regionCorners(left - group_.originX[lane_], top - group_.originY[lane_]);
        const Mask full = insideEdges(corners, &Edges::leastInBlock) && isInside(inner, x, y);
        Mask touched = touches(corners, x, y);
        if (Early == Tests::Depth && limits_ != nullptr)
          touched &= applyLimits(limits_->ofRegion(left, top), x, y, full);
        covered.add(x, y, touched && full && skipsEdges);
        crossed.add(x, y, touched && !(full && skipsEdges));
      }
    }
    scanList<true>(covered);
    scanList<false>(crossed);
  }

  // Gives the blocks that may pass. Rounding keeps order, so a block's extremes are exactly those at its corners.
  TUFF_INLINE Mask applyLimits(F32& limits, I32 x, I32 y, Mask full) const {
    const uint32_t signBit = limits_->signBit();
    const auto extreme = [&](bool greatest) __attribute__((always_inline)) {
      const auto side = [greatest](F32 slope) { return (greatest ? slope > 0 : slope < 0) & kFarSide; };
      F32 depth = planeAt(depth_, toFloat(x - group_.originX[lane_] + side(spread<1>(depth_))),
                          toFloat(y - group_.originY[lane_] + side(spread<2>(depth_))));
      if constexpr (Multisampled) {
        depth += greatest ? __builtin_reduce_max(depthOffsets_) : __builtin_reduce_min(depthOffsets_);
      }
      return as<F32>(depthTest_.toStored(depth) ^ signBit);
    };
    const F32 least = extreme(false);
    const F32 greatest = extreme(true);
    const Mask hidden = min(least, greatest) > limits;
    if (writesDepth_) limits = full ? min(max(least, greatest), limits) : limits;
    return ~hidden;
  }

  template <bool Full>
  TUFF_INLINE void scanList(const BlockList& list) {
    if (Full && Early == Tests::None && !Multisampled && shades_) return keepWhole(list);
    for (uint32_t first = 0; first < list.count; first += kLanes) {
      const uint32_t count = std::min(list.count - first, kLanes);
      const I32 places = load<I32>(&list.places[first]) & (kLaneIndex < static_cast<int32_t>(count));
      const I32 x = xOf(places);
      const I32 y = yOf(places);
      scanBlocks<Full>(edgesAt(x - group_.originX[lane_], y - group_.originY[lane_]), x, y, lowBits(count));
    }
  }

  // Takes four blocks at a time, where nothing is left to test.
  TUFF_INLINE void keepWhole(const BlockList& list) {
    for (uint32_t block = 0; block < list.count; block += 4) {
      const size_t quad = foundEnd_ + block * kQuadsPerBatch;
      store(&found_.places[quad], spreadRow(load<Row>(&list.places[block])) + repeatRow(kQuadPlaces));
      store(&found_.primitives[quad], U32(firstPrimitive_ + lane_));
      store(&found_.coverage[quad], U32(0x01010101));
    }
    foundEnd_ += list.count * kQuadsPerBatch;
  }

  template <bool Full>
  TUFF_INLINE void scanBlocks(const Corners& corners, I32 x, I32 y, uint32_t lanes) {
    BlockGroup<EdgeCount> blocks;
    for (uint32_t e = 0; e < EdgeCount && !Full; ++e) {
      store(&blocks.edges[e], Multisampled ? corners[e] : corners[e] + group_.edges[e].atSample[0][lane_]);
    }
    store(&blocks.places, placeOf(x, y, blockStart(x, y)));
    store(&blocks.x, toFloat(x - group_.originX[lane_]));
    store(&blocks.y, toFloat(y - group_.originY[lane_]));
    for (; lanes != 0; lanes &= lanes - 1) scanBlock<Full>(blocks, std::countr_zero(lanes));
  }

  template <bool Full>
  TUFF_INLINE void scanBlock(const BlockGroup<EdgeCount>& blocks, int block) {
    const uint32_t place = blocks.places[block];
    Corners edges;
    for (uint32_t e = 0; e < EdgeCount && !Full; ++e) edges[e] = inBlock_[e] + blocks.edges[e][block];
    I32 outsideScissor = 0;
    if (!Full && cut_) [[unlikely]] {
      const I32 x = kLaneX + static_cast<int32_t>(xOf(place));
      const I32 y = kLaneY + static_cast<int32_t>(yOf(place));
      outsideScissor = ~isInside(group_.boundsOf(lane_), x, y);
      if (draw_.plan->raster.hasDiscardRectangles) outsideScissor |= discardedByRectangles(draw_, x, y);
    }
    F32 depth = 0;
    if constexpr (Early != Tests::None) {
      depth = planeAt(depth_, toFloat(kLaneX) + blocks.x[block], toFloat(kLaneY) + blocks.y[block]);
    }

    I32 rasterized = 0;
    I32 coverage = 0;
    for (uint32_t samples = Multisampled ? sampleMask_ : 1; samples != 0; samples &= samples - 1) {
      const int sample = std::countr_zero(samples);
      I32 signs = outsideScissor;
      for (uint32_t e = 0; e < EdgeCount && !Full; ++e) {
        signs |= Multisampled ? edges[e] + group_.edges[e].atSample[sample][lane_] : edges[e];
      }
      const Mask covered = signs >= 0;
      const Mask passes =
          test(covered, Multisampled && Early != Tests::None ? depth + depthOffsets_[sample] : depth, place, sample);
      rasterized = covered ? rasterized | 1 << sample : rasterized;
      coverage = passes ? coverage | 1 << sample : coverage;
    }
    keep(place, coverage, rasterized);
  }

  TUFF_INLINE void keep(uint32_t place, I32 coverage, I32 rasterized) {
    const bool hasUpperSamples = Multisampled && hasUpperSamples_;
    const Row packed = packCoverage(coverage);
    if (!shades_) {
      passed_ += countSamples(packed);
      if (hasUpperSamples) passed_ += countSamples(packCoverage(coverage >> kSamplesPerByte));
      return;
    }
    store(&found_.places[foundEnd_], kQuadPlaces + place);
    store(&found_.primitives[foundEnd_], Row(firstPrimitive_ + lane_));
    store(&found_.coverage[foundEnd_], packed);
    if constexpr (Multisampled) store(&found_.rasterized[foundEnd_], packCoverage(rasterized));
    if (hasUpperSamples) {
      store(&found_.upperCoverage[foundEnd_], packCoverage(coverage >> kSamplesPerByte));
      store(&found_.upperRasterized[foundEnd_], packCoverage(rasterized >> kSamplesPerByte));
    }
    foundEnd_ += kQuadsPerBatch;
  }

  TUFF_INLINE Mask test(Mask covered, F32 depth, uint32_t place, uint32_t sample) const {
    if constexpr (Early == Tests::None) return covered;
    if constexpr (Early == Tests::Any) {
      const auto quads = as<std::array<uint32_t, kQuadsPerBatch>>(kQuadPlaces + place);
      return runTests(draw_, draw_.plan->fragment.early,
                      {depth, covered, Mask(primitive().backFacing), nullptr, quads.data(), sample});
    }
    if constexpr (Early == Tests::Stencil) return testStencil(covered, depth, place, sample);
    uint32_t* block = depthPlanes_ + sample * TilePlanes::kStride + startOf(place);
    const U32 incoming = depthTest_.toStored(depth);
    const U32 stored = load<U32>(block);
    const Mask passes = depthTest_.passes(incoming, stored, covered);
    if (writesDepth_) store(block, passes ? incoming : stored);
    return passes;
  }

  TUFF_INLINE Mask testStencil(Mask covered, F32 depth, uint32_t place, uint32_t sample) const {
    const BlockAccess access(&place);
    uint32_t* stencils = stencilPlanes_ + sample * TilePlanes::kStride;
    if (!testsDepth_) return stencilTest_.run(access, stencils, stencilTest_.reference(), covered, Mask(-1));
    uint32_t* depths = depthPlanes_ + sample * TilePlanes::kStride;
    const U32 incoming = depthTest_.toStored(depth);
    const U32 stored = access.read(depths);
    const Mask depthPasses = depthTest_.passes(incoming, stored, covered);
    const Mask passes =
        stencilTest_.run(access, stencils, stencilTest_.reference(), covered, depthPasses) && depthPasses;
    if (writesDepth_) access.update(depths, stored, incoming, passes);
    return passes;
  }

  const TileDraw& draw_;
  const SetupGroup& group_;
  FragmentStage& fragments_;
  Backlog* backlog_;
  FoundQuads& found_;
  DepthLimits* limits_;
  DepthTest depthTest_;
  StencilTest stencilTest_;  // Of the primitive's face.
  uint32_t* depthPlanes_;
  uint32_t* stencilPlanes_;
  uint32_t firstPrimitive_;
  uint32_t sampleMask_;
  bool hasUpperSamples_;
  bool testsDepth_;
  bool writesDepth_;
  bool shades_;
  size_t foundEnd_;
  uint64_t passed_ = 0;

  // Of the primitive that is being scanned.
  uint32_t lane_ = 0;
  bool cut_ = false;
  Corners inBlock_;  // From a block's corner to each pixel.
  F32 depth_;
  F32 depthOffsets_;  // By sample.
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
  const bool multisampled = draw.plan->raster.offCentre;
  const bool isGeneral = early.bounds || !draw.plan->switches.isOn(RendererOptimization::Scanners);
  if (draw.outlineKind != OutlineKind::Triangle) {
    if (isGeneral || early.stencil || multisampled) return scan<true, Tests::Any, 4>;
    return early.depth ? scan<false, Tests::Depth, 4> : scan<false, Tests::None, 4>;
  }
  if (isGeneral) return scan<true, Tests::Any, 3>;
  if (early.stencil) return multisampled ? scan<true, Tests::Stencil, 3> : scan<false, Tests::Stencil, 3>;
  if (early.depth) return multisampled ? scan<true, Tests::Depth, 3> : scan<false, Tests::Depth, 3>;
  return multisampled ? scan<true, Tests::None, 3> : scan<false, Tests::None, 3>;
}

}  // namespace tuff
