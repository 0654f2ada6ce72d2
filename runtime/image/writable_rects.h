// The parts of a rectangle that may be written: all of it, unless the image is sparse.
#pragma once

#include "base/residency.h"
#include "base/vulkan.h"
#include "runtime/image/surface.h"

namespace tuff {

void forEachBoundRect(const Residency& residency, const Surface& surface, const VkRect2D& rect, uint32_t layer,
                      uint32_t sample, FunctionRef<void(const VkRect2D&)> visit);

// Calls write(part) for each. The surface is not compressed.
template <class Write>
void forEachWritableRect(const Surface& surface, const VkRect2D& rect, uint32_t layer, uint32_t sample,
                         const Write& write) {
  Residency* residency = Residency::at(surface.data);
  if (residency == nullptr) [[likely]]
    return write(rect);
  residency->noteWrite();
  forEachBoundRect(*residency, surface, rect, layer, sample, write);
}

}  // namespace tuff
