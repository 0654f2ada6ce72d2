// Sampling has two halves. Placement turns coordinates into a list of footprints, and knows the shape and the sampler.
// Filtering reads the footprints and weighs them, and knows the format.
#pragma once

#include <array>
#include <span>

#include "base/simd.h"
#include "runtime/texture/addressing.h"
#include "runtime/texture/sampler.h"

namespace tuff::simd {

// Where a window starts.
struct Window {
  uint32_t origin;  // The column below the row, in 16 bits each.
  uint32_t level;
  uint32_t slice;
};

// The 2x2 texels of a linear filter, in one slice of one level. A lane that takes no part has offsets of zero.
struct Footprint {
  enum class Kind : uint8_t {
    One,    // Only the top left texel has weight, and only its offset is set.
    Pairs,  // Each right texel follows its left one, and only the left offsets are set.
    // The first offsets are the top left texels' places in a window, with the column below the row.
    SmallWindow,
    LargeWindow,
    Apart,  // All that is below is set. Only here may a weight have more than eight bits.
  };

  // What another texture of the same size needs to find its own offsets: the top left texel, as in Window::origin, and
  // the slice above the four bits of the level.
  static constexpr size_t kTexels = 1;
  static constexpr size_t kPlanes = 3;

  // Top left, top right, bottom left, bottom right. Where the right ones are not set, kTexels and kPlanes are.
  std::array<I32, 4> offsets;
  F32 rightWeight;
  F32 bottomWeight;
  F32 share;  // Its weight in the list. The first footprint has what the others leave.
  Window window;
  uint32_t windowOffset;
  uint32_t windowPitch;
  Kind kind;
  bool touchesEdge;  // Or was placed as if it did.
  LaneBits lanes;    // Set with kTexels.

  bool inBlocks;  // The offsets are those of Taps in the image itself, and not in ViewTexture::sampledLayout.
  StandardBorder standardBorder;
  std::array<LaneBits, 4> border;      // The lanes that take the border colour.
  std::array<LaneBits, 4> cubeCorner;  // The lanes where no texel exists, since only three faces meet.
  I32 inTiles;                         // Tap::inTile, in a byte for each texel.

  TUFF_INLINE bool isWindow() const { return kind == Kind::SmallWindow || kind == Kind::LargeWindow; }

  TUFF_INLINE void setTap(uint32_t corner, const Tap& tap) {
    offsets[corner] = tap.offset;
    if (inBlocks) inTiles = corner == 0 ? tap.inTile : inTiles | tap.inTile << I32(8 * corner);
  }

  // Whether some texel is a colour that the format may be unable to hold.
  TUFF_INLINE bool hasComputedTexels() const {
    return as<uint64_t>(cubeCorner) != 0 || (standardBorder == StandardBorder::None && as<uint64_t>(border) != 0);
  }
};

// What is kept between the two halves: two levels of a volume at most. It is empty where the result is there already.
struct PlacedSample {
  std::array<Footprint, 4> footprints;
  uint32_t count;
};

static_assert(sizeof(PlacedSample) <= sizeof(SplitRequest::between));

// The lanes of a footprint, and how they filter.
struct FootprintLanes {
  LaneBits all;
  LaneBits linear;  // The others take the nearest texel.
  LaneBits border;  // Their slice lies beyond the border.
  bool displaced;   // The texels may lie more than one beyond the edges.
};

// Places a footprint whose weights are set, and whose top left texel is at (x, y) before it is wrapped.
void placeAnywhere(const ViewTexture& texture, const Sampler& sampler, FootprintLanes lanes, Footprint& footprint,
                   I32 level, I32 slice, I32 x, I32 y);

// The address mode that an axis really has.
TUFF_INLINE VkSamplerAddressMode addressModeOf(TextureShape shape, const Sampler& sampler, uint32_t axis) {
  const bool isIgnored = shape == TextureShape::Cube ? sampler.seamlessCubes : shape == TextureShape::Line && axis > 0;
  return isIgnored ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE : sampler.addressModes[axis];
}

bool requirePatches(const ViewTexture& texture, uint64_t epoch, LaneBits lanes, I32 level, I32 slice, I32 x, I32 y);

// Brings 2x2 texels of the texture's decoded copy up to date. Returns false if the budget has no room for them.
TUFF_INLINE bool requireDecoded(const ViewTexture& texture, LaneBits lanes, I32 level, I32 slice, I32 x, I32 y) {
  const uint64_t epoch = texture.copy->epoch();
  const U32 wholeLevels = texture.copy->wholeLevels(epoch) >> texture.firstLevel;
  lanes &= bitsOf((wholeLevels >> as<U32>(level) & 1) == 0);
  return lanes == 0 || requirePatches(texture, epoch, lanes, level, slice, x, y);
}

// The same for a window that starts at (x, y).
TUFF_INLINE bool requireDecodedWindow(const ViewTexture& texture, uint32_t level, uint32_t slice, uint32_t x,
                                      uint32_t y) {
  DecodedCopy& copy = *texture.copy;
  const uint32_t patch = copy.grid().patchAt(level + texture.firstLevel, slice + texture.firstSlice,
                                             x >> DecodedCopy::kPatchBits, y >> DecodedCopy::kPatchBits);
  const uint64_t epoch = copy.epoch();
  return (copy.wholeLevels(epoch) >> (level + texture.firstLevel) & 1) != 0 || copy.require(patch, epoch);
}

// Each of these two sets the offsets of a footprint that touches no edge, or returns false where requireDecoded() does.
TUFF_INLINE bool addressWindow(const ViewTexture& texture, const Window& window, Footprint& footprint) {
  const uint32_t x = window.origin & 0xffff;
  const uint32_t y = window.origin >> 16;
  if (texture.copy != nullptr && !requireDecodedWindow(texture, window.level, window.slice, x, y)) return false;
  const TexelLayout& layout = texture.sampledLayout;
  const uint32_t pitch = layout.rowPitches[window.level];
  footprint.windowOffset = layout.levelOffsets[window.level] + window.slice * layout.slicePitches[window.level] +
                           y * pitch + x * texture.unpacked.bytes;
  footprint.windowPitch = pitch;
  footprint.window = window;
  footprint.touchesEdge = false;
  return true;
}

// `level` has been moved to the slice.
TUFF_INLINE bool addressTexels(const ViewTexture& texture, LaneBits lanes, const Level& level, I32 slice, I32 x, I32 y,
                               Footprint& footprint) {
  if (texture.copy != nullptr && !requireDecoded(texture, lanes, level.index, slice, x, y)) return false;
  const U32 pitch = as<U32>(level.rowPitch);
  const U32 top = as<U32>(level.offset) + as<U32>(x) * uint32_t{texture.unpacked.bytes} + as<U32>(y) * pitch;
  footprint.offsets[0] = maskOf(lanes) ? as<I32>(top) : I32(0);
  footprint.offsets[2] = maskOf(lanes) ? as<I32>(top + pitch) : I32(0);
  footprint.offsets[Footprint::kTexels] = as<I32>(as<U32>(x) | as<U32>(y) << 16);
  footprint.offsets[Footprint::kPlanes] = slice << 4 | level.index;
  footprint.lanes = lanes;
  footprint.touchesEdge = false;
  return true;
}

}  // namespace tuff::simd
