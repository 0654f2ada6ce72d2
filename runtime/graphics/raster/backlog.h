// Blocks of opaque draws that have passed their tests, and wait to be shaded until it is known which are covered by
// later ones. They stay where the scanner put them. For *.simd.cpp files.
#pragma once

#include <vector>

#include "runtime/graphics/fragment/fragment_stage.h"

namespace tuff {

class Backlog {
 public:
  Backlog(FragmentStage& fragments, DrawCounters& counters) : fragments_(fragments), counters_(counters) {}

  void clear();
  bool isEmpty() const { return draws_.empty(); }
  // Until it is, there is room for all that a group of primitives can cover.
  bool isFull() const { return end_ >= kBacklogQuads; }
  // The first of the found quads that it does not keep.
  uint32_t end() const { return end_; }

  // The blocks that follow are this draw's.
  void begin(const TileDraw& draw, const Segment& segment);
  // Keeps the found quads up to `end`, unless all are empty, and counts them as if they had been shaded.
  void take(uint32_t end, bool ofLargePrimitive);

  // Shades the samples that no later block covers. `draw` is the one that the FragmentStage looks at, and is
  // overwritten.
  void shade(TileDraw& draw);

 private:
  // What one call of take() brought.
  struct Find {
    uint32_t first;
    uint32_t end;
    uint32_t draw;
    bool ofLargePrimitive;
    bool isVisible;
  };

  struct KeptDraw {
    TileDraw draw;
    const Segment* segment;
  };

  uint64_t countInvocations(uint32_t end, uint64_t pixels, uint64_t samples) const;
  void hideCovered();

  FragmentStage& fragments_;
  DrawCounters& counters_;
  std::vector<KeptDraw> draws_;
  std::vector<Find> finds_;
  uint32_t end_ = 0;
};

}  // namespace tuff
