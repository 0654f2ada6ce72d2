#include "runtime/graphics/framebuffer.h"

#include <bit>

#include "base/bits.h"
#include "runtime/graphics/shading_rate.h"

namespace tuff {

Framebuffer::Framebuffer(const RenderTargets& from, Cpu cpu)
    : area(PixelRect::of(from.area)),
      layers(from.viewMask != 0 ? std::bit_width(from.viewMask) : std::min(from.layers, kMaxImageLayers)),
      viewMask(from.viewMask) {
  const uint32_t implicitSamples = std::bit_floor(std::clamp(from.implicitSamples, 1U, kMaxSamples));
  for (uint32_t i = 0; i < kMaxColorAttachments; ++i) attach(i, from.colors[i], implicitSamples, cpu);
  attach(kDepthTarget, from.depth, implicitSamples, cpu);
  attach(kStencilTarget, from.stencil, implicitSamples, cpu);
  attach(from.shadingRates);
  unrestrictedDepth = from.unrestrictedDepth;
  if (area.empty() || layers == 0) {
    area = {};
    return;
  }
  tiles = {area.left >> kTileShift, area.top >> kTileShift, (area.right + kTileSize - 1) >> kTileShift,
           (area.bottom + kTileSize - 1) >> kTileShift};
  forEachBit(implicit, [this](uint32_t target) { targets[target].kept.resize(size_t{layers} * tileCount()); });
}

PixelRect Framebuffer::tileRect(uint32_t tile) const {
  const int32_t column = tiles.left + static_cast<int32_t>(tile % tileColumns());
  const int32_t row = tiles.top + static_cast<int32_t>(tile / tileColumns());
  return PixelRect{0, 0, kTileSize, kTileSize}.moved(column * kTileSize, row * kTileSize);
}

void Framebuffer::attach(uint32_t index, const Attachment& attachment, uint32_t implicitSamples, Cpu cpu) {
  if (attachment.surface == nullptr) return;
  const TargetSet bit = 1U << index;
  Target& target = targets[index];
  target.surface = *attachment.surface;
  target.samples = target.surface.samples;
  fitInside(target.surface);
  present |= bit;
  if (attachment.discard) discarded |= bit;
  if (attachment.clear) {
    cleared |= bit;
    target.clearTexel = packClearValue(cpu, *target.surface.format, attachment.clearValue);
  }
  const Format& format = *target.surface.format;
  target.resolveFormat = attachment.skipsTransferFunction ? &withoutTransferFunction(format) : &format;
  target.resolveMode = attachment.resolveMode;
  if (target.samples == 1 && implicitSamples > 1) {
    implicit |= bit;
    target.samples = implicitSamples;
    target.resolveTo = target.surface;
  } else if (attachment.resolveTo != nullptr && attachment.resolveMode != VK_RESOLVE_MODE_NONE) {
    resolved |= bit;
    target.resolveTo = *attachment.resolveTo;
    fitInside(target.resolveTo);
  }
}

void Framebuffer::attach(const ShadingRateAttachment& attachment) {
  if (attachment.surface == nullptr) return;
  // A quad of the largest fragments must lie within one texel.
  const auto shiftOf = [](uint32_t size) {
    return static_cast<uint32_t>(std::bit_width(std::max(size, kMinShadingRateTexel)) - 1);
  };
  shadingRates = *attachment.surface;
  shadingRateShifts = {shiftOf(attachment.texelSize.width), shiftOf(attachment.texelSize.height)};
}

void Framebuffer::fitInside(const Surface& surface) {
  area = area.intersect(PixelRect::of({{}, {surface.width, surface.height}}));
  layers = std::min(layers, surface.layers);
}

}  // namespace tuff
