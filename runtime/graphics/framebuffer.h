// A render pass's attachments, cut into tiles.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/aligned_buffer.h"
#include "base/cpu.h"
#include "runtime/graphics/pixel_rect.h"
#include "runtime/graphics/targets.h"
#include "runtime/image/surface.h"
#include "runtime/transfer/rectangles.h"

namespace tuff {

inline constexpr int32_t kTileShift = 6;
inline constexpr int32_t kTileSize = 1 << kTileShift;

// The colour attachments come first.
enum TargetIndex : uint32_t { kDepthTarget = kMaxColorAttachments, kStencilTarget, kTargetCount };

// One bit for each TargetIndex.
using TargetSet = uint32_t;

// The implicit samples of one tile, from one draining of the bins to the next.
struct KeptSamples {
  AlignedBuffer planes;
  bool isFilled = false;
};

struct Target {
  Surface surface;
  uint32_t samples = 1;  // In a tile. The surface has fewer if they are implicit.
  Surface resolveTo;
  VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_NONE;
  const Format* resolveFormat = nullptr;  // What the resolve takes the texels for.
  PackedTexel clearTexel{};
  // By layer and tile, if the samples are implicit. Only the worker that has the tile touches its element.
  mutable std::vector<KeptSamples> kept;
};

struct Framebuffer {
  Framebuffer() = default;
  Framebuffer(const RenderTargets& from, Cpu cpu);

  bool has(uint32_t target) const { return (present >> target & 1) != 0; }
  bool drawsLayer(uint32_t layer) const { return viewMask == 0 || (viewMask >> layer & 1) != 0; }

  uint32_t tileColumns() const { return static_cast<uint32_t>(tiles.right - tiles.left); }
  uint32_t tileCount() const { return tileColumns() * static_cast<uint32_t>(tiles.bottom - tiles.top); }
  uint32_t tileAt(int32_t column, int32_t row) const {
    return static_cast<uint32_t>(row - tiles.top) * tileColumns() + static_cast<uint32_t>(column - tiles.left);
  }
  // The whole square, which may reach past the area.
  PixelRect tileRect(uint32_t tile) const;

  // The texel of the shading rate attachment for a pixel, or zero where there is none.
  uint32_t shadingRateAt(uint32_t x, uint32_t y, uint32_t layer) const {
    x >>= shadingRateShifts[0];
    y >>= shadingRateShifts[1];
    if (shadingRates.layers == 1) layer = 0;
    if (x >= shadingRates.width || y >= shadingRates.height || layer >= shadingRates.layers) return 0;
    return std::to_integer<uint32_t>(*shadingRates.at(x, y, layer));
  }

  std::array<Target, kTargetCount> targets;
  TargetSet present = 0;
  TargetSet cleared = 0;
  TargetSet discarded = 0;
  TargetSet resolved = 0;
  TargetSet implicit = 0;  // Multisampled in the tiles, and single-sampled in memory.
  bool unrestrictedDepth = true;

  Surface shadingRates;
  std::array<uint32_t, 2> shadingRateShifts{};  // From pixels to its texels.

  PixelRect area;       // Inside every surface,
  uint32_t layers = 0;  // as these are. With multiview, a layer is a view.
  uint32_t viewMask = 0;
  PixelRect tiles;  // The columns and rows of tiles that the area touches.

 private:
  void attach(uint32_t index, const Attachment& attachment, uint32_t implicitSamples, Cpu cpu);
  void attach(const ShadingRateAttachment& attachment);
  void fitInside(const Surface& surface);
};

}  // namespace tuff
