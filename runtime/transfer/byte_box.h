#pragma once

#include "base/vulkan.h"
#include "runtime/image/surface.h"

namespace tuff {

// Rows of bytes in layers. A default one is empty.
struct ByteBox {
  const std::byte* data = nullptr;
  uint64_t rowBytes = 0;
  uint32_t rows = 1;
  uint64_t rowPitch = 0;
  uint32_t layers = 1;
  uint64_t layerPitch = 0;

  // Each sample counts as a layer.
  static ByteBox of(const Surface& surface) {
    return {surface.data,
            uint64_t{surface.widthInBlocks()} * surface.format->bytes,
            surface.heightInBlocks(),
            surface.rowPitch,
            surface.layers * surface.samples,
            surface.samples > 1 ? surface.samplePitch : surface.layerPitch};
  }

  static ByteBox of(Surface surface, const VkRect2D& rect) {
    surface.data = surface.at(rect.offset.x / surface.format->blockWidth, rect.offset.y / surface.format->blockHeight);
    surface.width = rect.extent.width;
    surface.height = rect.extent.height;
    return of(surface);
  }

  // Calls visit(address, bytes) for each row, or for each layer whose rows have at most `gap` bytes between them.
  template <class Visit>
  void forEachRun(const Visit& visit, uint64_t gap = 0) const {
    if (rowBytes == 0 || rows == 0) return;
    for (uint32_t layer = 0; layer < layers; ++layer) {
      const uint64_t first = reinterpret_cast<uintptr_t>(data) + layer * layerPitch;
      if (rowPitch <= rowBytes + gap) {
        visit(first, (rows - 1) * rowPitch + rowBytes);
        continue;
      }
      for (uint32_t row = 0; row < rows; ++row) visit(first + row * rowPitch, rowBytes);
    }
  }
};

// Learns what transfers read and write.
class TransferObserver {
 public:
  // `from` is empty for a fill or a clear.
  virtual void noteTransfer(const ByteBox& from, const ByteBox& to) = 0;

 protected:
  ~TransferObserver() = default;
};

}  // namespace tuff
