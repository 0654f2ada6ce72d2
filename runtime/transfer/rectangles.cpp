#include "runtime/transfer/rectangles.h"

#include <bit>
#include <cstring>

#include "runtime/image/writable_rects.h"
#include "runtime/transfer/transfer_kernels.h"

namespace tuff {

PackedTexel packClearValue(Cpu cpu, const Format& format, const VkClearValue& value) {
  if (format.hasStencil()) return {value.depthStencil.stencil & 0xff};
  std::array<uint32_t, 4> channels{};
  if (format.hasDepth()) {
    channels[0] = std::bit_cast<uint32_t>(value.depthStencil.depth);
  } else {
    std::memcpy(channels.data(), &value.color, sizeof channels);
  }
  return kernels<TransferKernels>(cpu).pack(format, channels);
}

// NOLINTBEGIN(bugprone-return-const-ref-from-parameter): a format is a row of a table.
const Format& withoutTransferFunction(const Format& format) {
  if (format.numeric != Numeric::Srgb) return format;
  for (const Format& other : allFormats()) {
    if (isUnorm8(other) && other.bytes == format.bytes && other.channels == format.channels) return other;
  }
  return format;
}
// NOLINTEND(bugprone-return-const-ref-from-parameter)

void clearRectangle(Cpu cpu, const Surface& surface, const VkRect2D& rectangle, uint32_t layer,
                    const PackedTexel& texel) {
  for (uint32_t sample = 0; sample < surface.samples; ++sample) {
    forEachWritableRect(surface, rectangle, layer, sample, [&](const VkRect2D& part) {
      const TexelRows rows{surface.at(part.offset.x, part.offset.y, layer, sample), surface.rowPitch};
      kernels<TransferKernels>(cpu).fill(rows, part.extent, surface.format->bytes, texel);
    });
  }
}

void resolveRectangle(Cpu cpu, const Surface& source, const Surface& destination, const VkRect2D& rectangle,
                      uint32_t layer, VkResolveModeFlagBits mode, RendererSwitches switches) {
  const Format& format = *source.format;
  const bool averagesIntegers = mode == VK_RESOLVE_MODE_AVERAGE_BIT && format.isInteger();
  forEachWritableRect(destination, rectangle, layer, 0, [&](const VkRect2D& part) {
    const TexelRows from = rowsAt(source, part.offset, layer);
    const TexelRows to = rowsAt(destination, part.offset, layer);
    if (mode != VK_RESOLVE_MODE_SAMPLE_ZERO_BIT && !averagesIntegers && source.samples > 1) {
      return kernels<TransferKernels>(cpu).resolve(format, from, to, part.extent, source.samples, mode, switches);
    }
    for (size_t row = 0; row < part.extent.height; ++row) {
      std::memcpy(to.data + row * to.rowPitch, from.data + row * from.rowPitch,
                  size_t{part.extent.width} * format.bytes);
    }
  });
}

}  // namespace tuff
