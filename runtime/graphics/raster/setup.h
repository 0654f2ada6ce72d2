// Sets up sixteen primitives at a time, for one tile. For *.simd.cpp files.
#pragma once

#include <array>

#include "runtime/graphics/fragment/quads.h"

namespace tuff {

// The scanner looks at a region of 4×4 blocks at once.
inline constexpr int32_t kRegionSize = 4 * kBlockSize;

using LaneInts = std::array<int32_t, kLanes>;

// A function that is not negative at the samples on an edge's inner side. It is exact, though it counts whole pixels:
// the fraction that it drops is the same at every pixel, and cannot change its sign.
struct Edges {
  alignas(64) LaneInts perX;
  LaneInts perY;
  LaneInts mostInBlock;  // Over the samples of the block at the origin.
  LaneInts leastInBlock;
  std::array<LaneInts, kMaxSamples> atSample;  // In the origin's pixel.
};

// Each lane is a primitive, in the tile's coordinates.
struct SetupGroup {
  std::array<Edges, 4> edges;
  LaneInts originX;  // The corner of a block; and of a region, if the primitive is large.
  LaneInts originY;
  std::array<LaneInts, 4> bounds;  // As in a PixelRect.
  LaneBits visible;
  LaneBits large;  // It is not within one region of its origin.
  LaneBits cut;    // Something besides its edges takes pixels from its blocks, such as the scissor.

  PixelRect boundsOf(uint32_t lane) const {
    return {bounds[0][lane], bounds[1][lane], bounds[2][lane], bounds[3][lane]};
  }
};

// Takes `count` Interpolants that have their vertices, with the rest of the sixteen repeating one, and fills them in.
// `reaches` is null unless the primitives have them.
void setUp(const TileDraw& draw, uint32_t count, LaneBits backFacing, const LaneInts* reaches, Interpolants* primitives,
           SetupGroup& group);

}  // namespace tuff
