// Finds the samples that primitives cover in a tile, runs the early tests on them, and queues the quads that are left.
// For *.simd.cpp files.
#pragma once

#include <array>

#include "runtime/graphics/raster/backlog.h"
#include "runtime/graphics/raster/setup.h"

namespace tuff {

// Hierarchical depth: for each block of a tile, the farthest depth that can still pass. It comes from the primitives
// that have covered the block, so keeping it never reads the attachment.
class DepthLimits {
 public:
  void forget() { direction_ = Direction::None; }

  // Says whether the limits hold for a draw, and starts them afresh if the draw would make them wrong.
  bool prepare(const DrawPlan& plan);

  // The limits have their sign flipped where greater depths pass, so that less is always nearer.
  uint32_t signBit() const { return direction_ == Direction::Greater ? 1U << 31 : 0; }
  simd::F32& ofRegion(uint32_t x, uint32_t y) { return regions_[y / kRegionSize][x / kRegionSize]; }

 private:
  enum class Direction : uint8_t { None, Less, Greater };
  static constexpr size_t kRegions = kTileSize / kRegionSize;

  Direction direction_ = Direction::None;
  std::array<std::array<simd::F32, kRegions>, kRegions> regions_;
};

struct ScanJob {
  const TileDraw& draw;
  const SetupGroup& group;
  uint32_t firstPrimitive;  // The group's, among the draw's Interpolants.
  DepthLimits* limits;      // Null where they do not hold.
  FragmentStage& fragments;
  Backlog* backlog;  // Where the quads go instead, unless it is null.
};

// Scans some of a group's primitives. Gives the number of samples that passed, unless they go on to be shaded.
using Scan = uint64_t(const ScanJob& job, uint32_t lanes);

Scan* scanFor(const TileDraw& draw);

}  // namespace tuff
