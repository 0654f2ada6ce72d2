// Blocks of opaque draws that have passed their tests, and wait to be shaded until it is known which are covered by
// later ones. For *.simd.cpp files.
#pragma once

#include <array>
#include <vector>

#include "runtime/graphics/fragment/fragment_stage.h"

namespace tuff {

class Backlog {
 public:
  explicit Backlog(DrawCounters& counters) : counters_(counters) {}

  void clear();
  bool isEmpty() const { return draws_.empty(); }
  // Until it is, there is room for all that a group of primitives can cover.
  bool isFull() const { return blockCount_ >= kBlocks; }

  // The blocks that follow are this draw's.
  void begin(const TileDraw& draw, const Segment& segment);
  // Keeps what FragmentStage::takeQuads() or takeBlocks() would take, and counts it as if it had been shaded.
  void take(const QuadQueue& found, uint32_t count, bool ofLargePrimitive);

  // Shades the samples that no later block covers. `draw` is the one that `fragments` looks at, and is overwritten.
  void shade(FragmentStage& fragments, TileDraw& draw);

 private:
  static constexpr uint32_t kBlocks = 4096;

  struct Block {
    simd::Row coverage;
    simd::Row rasterized;
    uint32_t place;
    uint32_t primitive;
  };

  // What one call of take() brought.
  struct Find {
    uint32_t firstBlock;
    uint32_t endBlock;
    uint32_t draw;
    bool ofLargePrimitive;
  };

  struct KeptDraw {
    TileDraw draw;
    const Segment* segment;
  };

  void hideCovered();

  DrawCounters& counters_;
  std::vector<KeptDraw> draws_;
  std::vector<Find> finds_;
  uint32_t blockCount_ = 0;
  std::array<Block, kBlocks + kTilePixels> blocks_;
};

}  // namespace tuff
