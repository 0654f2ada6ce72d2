#include "runtime/graphics/framebuffer.h"

#include <bit>

namespace tuff {

Framebuffer::Framebuffer(const RenderTargets& from, Cpu cpu)
    : area(PixelRect::of(from.area)),
      layers(from.viewMask != 0 ? std::bit_width(from.viewMask) : std::min(from.layers, kMaxImageLayers)),
      viewMask(from.viewMask) {
  for (uint32_t i = 0; i < kMaxColorAttachments; ++i) attach(i, from.colors[i], cpu);
  attach(kDepthTarget, from.depth, cpu);
  attach(kStencilTarget, from.stencil, cpu);
  if (area.empty() || layers == 0) {
    area = {};
    return;
  }
  tiles = {area.left >> kTileShift, area.top >> kTileShift, (area.right + kTileSize - 1) >> kTileShift,
           (area.bottom + kTileSize - 1) >> kTileShift};
}

PixelRect Framebuffer::tileRect(uint32_t tile) const {
  const int32_t column = tiles.left + static_cast<int32_t>(tile % tileColumns());
  const int32_t row = tiles.top + static_cast<int32_t>(tile / tileColumns());
  return PixelRect{0, 0, kTileSize, kTileSize}.moved(column * kTileSize, row * kTileSize);
}

void Framebuffer::attach(uint32_t index, const Attachment& attachment, Cpu cpu) {
  if (attachment.surface == nullptr) return;
  const TargetSet bit = 1U << index;
  Target& target = targets[index];
  target.surface = *attachment.surface;
  fitInside(target.surface);
  present |= bit;
  if (attachment.discard) discarded |= bit;
  if (attachment.clear) {
    cleared |= bit;
    target.clearTexel = packClearValue(cpu, *target.surface.format, attachment.clearValue);
  }
  if (attachment.resolveTo != nullptr && attachment.resolveMode != VK_RESOLVE_MODE_NONE) {
    resolved |= bit;
    target.resolveTo = *attachment.resolveTo;
    target.resolveMode = attachment.resolveMode;
    fitInside(target.resolveTo);
  }
}

void Framebuffer::fitInside(const Surface& surface) {
  area = area.intersect(PixelRect::of({{}, {surface.width, surface.height}}));
  layers = std::min(layers, surface.layers);
}

}  // namespace tuff
