// One tile of every attachment, in a worker's own memory.
//
// A texel keeps its format's bits, spread over planes of 32-bit words. A plane is rows of 4×4 blocks, a block is four
// 2×2 quads, and both run left to right and then down. So a quad is one row of a vector, and a block a whole vector.
#pragma once

#include <array>
#include <cstdint>

#include "base/aligned_buffer.h"
#include "base/bits.h"
#include "runtime/graphics/stages.h"

namespace tuff {

inline constexpr int32_t kBlockSize = 4;
inline constexpr uint32_t kTilePixels = kTileSize * kTileSize;

// Where in a plane the block with this corner starts.
template <class Integer>
constexpr Integer blockStart(Integer x, Integer y) {
  return y * kTileSize + x * kBlockSize;
}

struct TilePlanes {
  // With a gap, so that a pixel's planes fall in different sets of the cache.
  static constexpr size_t kStride = kTilePixels + 5 * kLanes;

  uint32_t* plane(uint32_t sample, uint32_t word = 0) const { return first + (sample * words + word) * kStride; }

  uint32_t* first = nullptr;
  uint32_t words = 0;  // Of a texel.
};

class Tile {
 public:
  explicit Tile(const QueuedWork& work) : framebuffer_(work.framebuffer), switches_(work.switches) {}

  void open(const TileJob& job, uint32_t layer, uint32_t index);
  // Stores and resolves.
  void close();

  // The whole square. Rectangles below are in the framebuffer's coordinates too.
  const PixelRect& square() const { return square_; }
  const Format& format(uint32_t target) const { return *framebuffer_.targets[target].surface.format; }
  const TilePlanes& planes(uint32_t target) const { return planes_[target]; }
  // The texel of the shading rate attachment for a pixel of this tile, counted from its corner.
  uint32_t shadingRateAt(uint32_t x, uint32_t y) const {
    return framebuffer_.shadingRateAt(square_.left + x, square_.top + y, layer_);
  }

  // Loads or clears those that are not here yet.
  void require(TargetSet targets) {
    forEachBit(targets & ~present_, [this](uint32_t target) { bringIn(target); });
  }
  void noteWritten(TargetSet targets, const PixelRect& rect) {
    written_ |= targets;
    dirty_ = dirty_.unite(rect);
  }

  void clear(const QueuedClear& clear);
  // Brings the images' memory up to date, for a shader that reads it.
  void publish();

 private:
  bool isImplicit(uint32_t target) const { return (framebuffer_.implicit >> target & 1) != 0; }
  KeptSamples& keptSamples(uint32_t target) const;
  void allocate(uint32_t target);
  void bringIn(uint32_t target);
  void fill(uint32_t target, const PackedTexel& texel, const PixelRect& rect);
  void copyOut(const TilePlanes& planes, const Surface& surface, const PixelRect& rect) const;
  void storeWritten(uint32_t target);
  void closeTarget(uint32_t index);
  void resolveHere(uint32_t index);

  const Framebuffer& framebuffer_;
  RendererSwitches switches_;
  bool last_ = false;
  uint32_t layer_ = 0;
  uint32_t index_ = 0;
  PixelRect square_;
  PixelRect area_;  // The part that is rendered.

  TargetSet present_ = 0;
  TargetSet awaitingClear_ = 0;
  TargetSet written_ = 0;  // Newer here than in memory,
  PixelRect dirty_;        // within this.

  std::array<TilePlanes, kTargetCount> planes_;
  std::array<AlignedBuffer, kTargetCount> memory_;
  AlignedBuffer resolved_;
};

}  // namespace tuff
