#include "runtime/image/writable_rects.h"

namespace tuff {
namespace {

bool areBoundAlike(const Residency& residency, const std::byte* row, const std::byte* other, uint64_t bytes) {
  for (uint64_t offset = 0; offset < bytes;) {
    const uint64_t run = residency.runFrom(row + offset, bytes - offset);
    if (residency.isBound(row + offset) != residency.isBound(other + offset)) return false;
    if (residency.runFrom(other + offset, run) != run) return false;
    offset += run;
  }
  return true;
}

}  // namespace

// Rows that are bound alike make a band, and each bound run of a band is a rectangle.
void forEachBoundRect(const Residency& residency, const Surface& surface, const VkRect2D& rect, uint32_t layer,
                      uint32_t sample, FunctionRef<void(const VkRect2D&)> visit) {
  if (residency.isComplete()) return visit(rect);
  const uint32_t texelBytes = surface.format->bytes;
  const uint64_t rowBytes = uint64_t{rect.extent.width} * texelBytes;
  const auto rowAt = [&](uint32_t y) { return surface.at(rect.offset.x, rect.offset.y + y, layer, sample); };
  for (uint32_t top = 0; top < rect.extent.height;) {
    uint32_t bottom = top + 1;
    while (bottom < rect.extent.height && areBoundAlike(residency, rowAt(top), rowAt(bottom), rowBytes)) ++bottom;
    forEachBoundRun(residency, rowAt(top), rowBytes, [&](uint64_t offset, uint64_t bytes) {
      visit({{rect.offset.x + static_cast<int32_t>(offset / texelBytes), rect.offset.y + static_cast<int32_t>(top)},
             {static_cast<uint32_t>(bytes / texelBytes), bottom - top}});
    });
    top = bottom;
  }
}

}  // namespace tuff
