// Fragments on their way from the scanner to the tile, as 2×2 quads. For *.simd.cpp files.
#pragma once

#include <array>
#include <cstdint>

#include "base/simd_rows.h"
#include "runtime/graphics/raster/tile.h"

namespace tuff {

inline constexpr uint32_t kQuadsPerBatch = kLanes / 4;

// Each lane's pixel in a block.
inline constexpr simd::I32 kLaneX = {0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
inline constexpr simd::I32 kLaneY = {0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};

TUFF_INLINE simd::Mask isInside(const PixelRect& rect, simd::I32 x, simd::I32 y) {
  return x >= rect.left && x < rect.right && y >= rect.top && y < rect.bottom;
}

// A quad's place in its tile: a byte for x, a byte for y, and then where it starts in a plane.
template <class Integer>
constexpr Integer placeOf(Integer x, Integer y, Integer start) {
  return x | y << 8 | start << 16;
}

template <class Integer>
constexpr Integer xOf(Integer place) {
  return place & 0xff;
}

template <class Integer>
constexpr Integer yOf(Integer place) {
  return place >> 8 & 0xff;
}

constexpr uint32_t startOf(uint32_t place) { return place >> 16; }

// From a block's place to its quads'.
inline constexpr simd::Row kQuadPlaces = {placeOf(0U, 0U, 0U), placeOf(2U, 0U, 4U), placeOf(0U, 2U, 8U),
                                          placeOf(2U, 2U, 12U)};

// A quad's coverage is a byte for each pixel, with a bit for each sample.
TUFF_INLINE simd::Row packCoverage(simd::I32 samples) {
  return simd::as<simd::Row>(simd::convert<simd::Vector<uint8_t>>(samples));
}
TUFF_INLINE simd::I32 loadCoverage(const uint32_t* quads) {
  return simd::convert<simd::I32>(simd::load<simd::Vector<uint8_t>>(quads));
}

TUFF_INLINE uint32_t countSamples(simd::Row coverage) {
  const auto halves = simd::as<std::array<uint64_t, 2>>(coverage);
  return static_cast<uint32_t>(std::popcount(halves[0]) + std::popcount(halves[1]));
}

// What the fragment stage needs of a primitive. Its first 64 bytes are loaded as rows.
struct alignas(32) Interpolants {
  // A value at the centre of the origin's pixel, and how it changes from one pixel to the next.
  struct Plane {
    float value;
    float perX;
    float perY;
    float origin;  // x in the first plane and y in the next, within the tile.
  };

  Plane second;  // The weight of the second vertex,
  Plane third;   // and of the third.
  Plane depth;
  std::array<float, 3> inverseW;
  int32_t backFacing;  // A mask.
  std::array<const VertexRow*, 3> vertices;
};

// A plane's value in each lane, from rows of Planes.
TUFF_INLINE simd::F32 planeAt(simd::F32 planes, simd::F32 x, simd::F32 y) {
  using namespace simd;
  return fma(spread<1>(planes), x, fma(spread<2>(planes), y, spread<0>(planes)));
}

// From a pixel's centre to its samples, in pixels.
struct SampleOffsets {
  static_assert(kMaxSamples == kLanes);
  simd::F32 x = 0;
  simd::F32 y = 0;
};

// What a sample's depth has over that of its pixel's centre.
TUFF_INLINE simd::F32 depthOffset(simd::F32 planes, simd::F32 x, simd::F32 y) {
  return simd::fma(simd::spread<1>(planes), x, simd::spread<2>(planes) * y);
}

// One draw, as the stages within a tile see it.
struct TileDraw {
  const DrawPlan* plan;
  const Viewport* viewport;
  OutlineKind outlineKind;
  SampleOffsets samples;
  const Tile* tile;
  const Interpolants* primitives;

  bool samplesAtCentre() const {
    return outlineKind == OutlineKind::BresenhamLine || outlineKind == OutlineKind::SmoothLine;
  }
};

// Quads in primitive order.
template <uint32_t Capacity>
struct QuadColumns {
  // With room for a whole run to be read at the end, and so that the columns fall in different sets of the cache.
  using Column = std::array<uint32_t, Capacity + 9 * kLanes>;

  alignas(64) Column places;
  Column primitives;
  Column coverage;
  Column rasterized;  // The coverage before the early tests, where samples are off centre.
};

// Every four are a batch. It holds what is left from earlier primitives, and all that a scan hands on at once.
struct QuadQueue : QuadColumns<64 + kTilePixels / 4> {
  uint32_t count = 0;
};

// The backlog is shaded when it has this many quads, empty ones included.
inline constexpr uint32_t kBacklogQuads = 1 << 15;

// Whole blocks, as the scanner finds them: the backlog's, and after those all that a group of primitives can cover.
struct FoundQuads : QuadColumns<kBacklogQuads + kLanes * kTilePixels / 4> {
  // Of the samples past the first byte's. Draws that have any keep out of the backlog.
  QuadQueue::Column upperCoverage;
  QuadQueue::Column upperRasterized;
};

// A bit for each pixel of sixteen quads that has a covered sample. Only the first `count` quads are looked at.
TUFF_INLINE uint64_t coveredPixels(const uint32_t* coverage, uint32_t count) {
  using namespace simd;
  const auto pixels = as<uint64_t>(convert<Vector<bool, 64>>(load<Vector<uint8_t, 64>>(coverage) != 0));
  return count < kLanes ? pixels & ((uint64_t{1} << 4 * count) - 1) : pixels;
}

TUFF_INLINE uint64_t countSamples(const uint32_t* coverage, uint32_t blocks) {
  uint64_t samples = 0;
  for (uint32_t block = 0; block < blocks; ++block)
    samples += countSamples(simd::load<simd::Row>(coverage + size_t{block} * kQuadsPerBatch));
  return samples;
}

// The coverage masks of a batch of wide fragments.
struct WideMasks {
  simd::I32 coverage;
  simd::I32 rasterized;
};

// The batches of one shader call.
struct QuadRun {
  static constexpr uint32_t kMaxBatches = 16;

  const uint32_t* places;
  const uint32_t* primitives;
  const uint32_t* coverage;
  const uint32_t* rasterized;
  uint32_t batches;
  bool wholeBlocks;      // Each batch is a block,
  bool onePrimitive;     // and all are of one primitive.
  uint32_t sample;       // The one being shaded, with sample shading.
  uint32_t firstSample;  // The one that the lowest bit of the coverage stands for.
  // Null unless the fragments are wide. Then these replace the coverage, and a place ends in a ShadingRate.
  const WideMasks* wide;
};

// Reads and writes the pixels of a batch that is one block.
class BlockAccess {
 public:
  TUFF_INLINE explicit BlockAccess(const uint32_t* places) : start_(startOf(*places)) {}

  TUFF_INLINE simd::U32 read(const uint32_t* plane) const { return simd::load<simd::U32>(plane + start_); }
  TUFF_INLINE void write(uint32_t* plane, simd::U32 words, simd::Mask mask) const {
    simd::storeWhere(plane + start_, words, mask);
  }
  // The same after a read. It stores the whole block, which the next read can then take straight from the store.
  TUFF_INLINE void update(uint32_t* plane, simd::U32 stored, simd::U32 words, simd::Mask mask) const {
    simd::store(plane + start_, mask < 0 ? words : stored);
  }

 private:
  size_t start_;
};

// The same for any four quads.
class QuadAccess {
 public:
  TUFF_INLINE explicit QuadAccess(const uint32_t* places)
      : starts_{startOf(places[0]), startOf(places[1]), startOf(places[2]), startOf(places[3])} {}

  TUFF_INLINE simd::U32 read(const uint32_t* plane) const {
    return simd::loadFourRows([&](uint32_t quad) { return plane + starts_[quad]; });
  }
  TUFF_INLINE void write(uint32_t* plane, simd::U32 words, simd::Mask mask) const {
    simd::storeFourRowsWhere([&](uint32_t quad) { return plane + starts_[quad]; }, words, mask);
  }
  TUFF_INLINE void update(uint32_t* plane, simd::U32 /*stored*/, simd::U32 words, simd::Mask mask) const {
    write(plane, words, mask);
  }

 private:
  std::array<size_t, kQuadsPerBatch> starts_;
};

}  // namespace tuff
