#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/arithmetic.h"
#include "base/format.h"

namespace tuff {

// These formats are filtered and averaged as whole bytes.
inline bool isUnorm8(const Format& format) {
  return format.numeric == Numeric::Unorm &&
         std::ranges::all_of(format.channels, [](Channel channel) { return channel.bits == 0 || channel.bits == 8; });
}

// One aspect of one mip level, in memory. Sizes are in texels, pitches in bytes.
struct Surface {
  std::byte* data = nullptr;
  const Format* format = nullptr;  // Of this aspect alone.
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t layers = 0;  // Or the slices of a 3D image.
  uint32_t samples = 1;
  uint32_t rowPitch = 0;
  uint32_t layerPitch = 0;
  uint32_t samplePitch = 0;

  uint32_t widthInBlocks() const { return divideRoundingUp(width, format->blockWidth); }
  uint32_t heightInBlocks() const { return divideRoundingUp(height, format->blockHeight); }

  // `x` and `y` count texel blocks.
  std::byte* at(size_t x, size_t y, size_t layer = 0, size_t sample = 0) const {
    return data + x * format->bytes + y * rowPitch + layer * layerPitch + sample * samplePitch;
  }

  // `count` may be VK_REMAINING_ARRAY_LAYERS.
  Surface layerRange(uint32_t first, uint32_t count) const {
    Surface range = *this;
    range.data = at(0, 0, first);
    range.layers = count == VK_REMAINING_ARRAY_LAYERS ? layers - first : count;
    return range;
  }

  // The same memory in a format of the same block size. Where that is uncompressed, each block becomes a texel.
  Surface viewedAs(const Format& other) const {
    Surface view = *this;
    view.format = &other;
    if (other.blockWidth == 1) {
      view.width = widthInBlocks();
      view.height = heightInBlocks();
    }
    return view;
  }
};

}  // namespace tuff
