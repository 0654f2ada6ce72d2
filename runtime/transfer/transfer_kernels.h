#pragma once

#include <array>
#include <cstdint>

#include "runtime/image/surface.h"
#include "runtime/texture/view_texture.h"
#include "runtime/transfer/rectangles.h"

namespace tuff {

// Rows of texels in one layer, with the place of their other samples.
struct TexelRows {
  std::byte* data;
  uint32_t rowPitch;
  uint32_t samplePitch;
};

inline TexelRows rowsAt(const Surface& surface, VkOffset2D offset, uint32_t layer) {
  return {surface.at(offset.x, offset.y, layer), surface.rowPitch, surface.samplePitch};
}

// How one axis of a blit's destination maps onto its source.
struct BlitAxis {
  uint32_t first;  // The destination's texels.
  uint32_t count;
  double origin;  // The source coordinate of the first one's leading edge.
  double step;

  double centreOf(uint32_t index) const { return origin + (index + 0.5) * step; }
};

// One aspect of one region. The third axis is slices, or layers at a step of one.
struct Blit {
  ViewTexture source;
  Surface destination;
  std::array<BlitAxis, 3> axes;
  bool linear;
  bool cubic;
};

struct TransferKernels {
  PackedTexel (*pack)(const Format& format, const std::array<uint32_t, 4>& channels);
  void (*fill)(const TexelRows& rows, VkExtent2D extent, uint32_t texelBytes, const PackedTexel& texel);
  // By the average, the minimum or the maximum.
  void (*resolve)(const Format& format, const TexelRows& source, const TexelRows& destination, VkExtent2D extent,
                  uint32_t samples, VkResolveModeFlagBits mode, RendererSwitches switches);
  // `slice` counts from the start of the region, and `part` is in the destination's coordinates.
  void (*blit)(const Blit& blit, uint32_t slice, const VkRect2D& part);
};

}  // namespace tuff
