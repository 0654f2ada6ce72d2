// For *.simd.cpp files.
#pragma once

#include "base/simd_rows.h"
#include "runtime/graphics/geometry/single_binner.h"
#include "runtime/graphics/screen.h"

namespace tuff {

// Sixteen primitives that have been culled, on their way to their tiles.
class BinnedBatch {
 public:
  // `lanes` have entries. `clippedLanes` have none, and take their turn through SingleBinner.
  TUFF_INLINE BinnedBatch(const PixelRects& pixels, simd::U32 layers, uint32_t lanes, uint32_t clippedLanes)
      : pixels_(pixels), layers_(simd::as<Slot>(layers)), lanes_(lanes), clippedLanes_(clippedLanes) {}

  TUFF_INLINE void setEntries(const simd::Columns& columns) {
    simd::storeColumns([&](uint32_t lane) { return &entries[lane]; }, columns);
  }

  // The batch starts at primitive `first`.
  template <class BinClipped>
  TUFF_INLINE void addToTiles(const Framebuffer& framebuffer, const BinnedVertices& vertices,
                              const PrimitiveList& primitives, uint32_t first, BinClipped binClipped) {
    using namespace simd;
    const PixelRects& pixels = pixels_;
    const I32 tile =
        ((pixels.top >> kTileShift) - framebuffer.tiles.top) * static_cast<int32_t>(framebuffer.tileColumns()) +
        ((pixels.left >> kTileShift) - framebuffer.tiles.left);
    const Mask oneTile = ((pixels.left ^ (pixels.right - 1)) | (pixels.top ^ (pixels.bottom - 1))) >> kTileShift == 0;
    const uint32_t simpleLanes = bitsOf(oneTile) & lanes_;
    const auto tiles = as<Slot>(tile).lanes;
    auto& layers = layers_.lanes;
    forEachLane(primitives.outputs != nullptr && vertices.lastLayer != 0 ? lanes_ : 0, [&](uint32_t lane) {
      layers[lane] = std::min(primitives.ownValue(first + lane, kLayerSlot), vertices.lastLayer);
    });
    const auto sides = as<std::array<std::array<int32_t, kLanes>, 4>>(pixels);
    Bins& bins = vertices.bins;
    for (uint32_t left = lanes_ | clippedLanes_; left != 0; left &= left - 1) {
      const auto lane = static_cast<uint32_t>(std::countr_zero(left));
      if ((simpleLanes >> lane & 1) != 0) [[likely]] {
        bins.add(layers[lane], tiles[lane], entries[lane]);
      } else if ((clippedLanes_ >> lane & 1) != 0) {
        binClipped(first + lane);
      } else {
        vertices.addPrimitive(layers[lane], {sides[0][lane], sides[1][lane], sides[2][lane], sides[3][lane]},
                              entries[lane]);
      }
    }
  }

  std::array<BinEntry, kLanes> entries;

 private:
  PixelRects pixels_;
  Slot layers_;
  uint32_t lanes_;
  uint32_t clippedLanes_;
};

}  // namespace tuff
