// Fragments whose coverage does not fit a quad's byte: those of several pixels, and those of sixteen samples. For
// *.simd.cpp files.
//
// The scanner and the tile know only pixels. So this gathers blocks of pixels into quads of fragments for the shader,
// and then spreads the shader's outputs over the blocks again.
#pragma once

#include <array>

#include "runtime/graphics/fragment/quads.h"

namespace tuff {

// How many fragments have a covered sample in a block.
uint32_t countFragments(const TileDraw& draw, uint32_t place, uint32_t primitive, simd::Row coverage);

class WideFragments {
 public:
  explicit WideFragments(const TileDraw& draw) : draw_(draw) {}

  // For the draw that the TileDraw now describes.
  void begin();
  void clear() { quadCount_ = blockCount_ = 0; }
  uint32_t blockCount() const { return blockCount_; }

  // Adds these samples of the found blocks from quad `first` up to `end`. It stops where the run is full, and says
  // where that is.
  uint32_t add(const FoundQuads& found, uint32_t first, uint32_t end, uint32_t samples);

  // The fragments as a run, and the lanes of each batch that cover something.
  QuadRun finishRun();
  const LaneBits* liveLanes() const { return live_.data(); }

  // What the shader left, for the pixels of a run of blocks and a byte's worth of their samples.
  struct Pixels {
    QuadRun run;
    Slot* outputs;
    const BatchLanes* lanes;
  };
  Pixels spread(uint32_t firstBlock, uint32_t firstSample, const Slot* outputs, const BatchLanes* lanes);

 private:
  static constexpr uint32_t kQuads = QuadRun::kMaxBatches * kQuadsPerBatch;
  static constexpr uint32_t kCellSize = 2 * kMaxFragmentSize;  // That of the largest quad.
  using Column = std::array<uint32_t, kQuads + kQuadsPerBatch>;

  struct Block {
    int32_t firstLane() const { return static_cast<int32_t>(firstQuad * 4 % kLanes); }

    std::array<simd::Row, kMaxSamples / kSamplesPerByte> coverage;
    uint32_t place;
    uint32_t primitive;
    uint32_t firstQuad;
    ShadingRate rate;
  };

  uint32_t placeQuads(uint32_t blockPlace, uint32_t primitive, ShadingRate rate);
  void pad(uint32_t quads);
  void addMasks(const Block& block, simd::I32 coverage, simd::I32 rasterized);

  const TileDraw& draw_;
  bool sharesQuads_ = false;
  SlotList outputSlots_;

  uint32_t quadCount_ = 0;
  Column places_{};
  Column primitives_{};
  std::array<LaneBits, QuadRun::kMaxBatches> live_{};
  std::array<WideMasks, QuadRun::kMaxBatches> masks_{};
  // The last quad that began in each block of the tile. It may be of an earlier run.
  std::array<uint8_t, kTilePixels / kLanes> lastQuadAt_{};

  uint32_t blockCount_ = 0;
  std::array<Block, kQuads*(kCellSize / kBlockSize) * (kCellSize / kBlockSize)> blocks_;

  Column pixelPlaces_{};
  Column pixelPrimitives_{};
  Column pixelCoverage_{};
  std::array<BatchLanes, QuadRun::kMaxBatches> pixelLanes_{};
  AlignedBuffer pixelMemory_;
  Slot* pixelOutputs_ = nullptr;
};

}  // namespace tuff
