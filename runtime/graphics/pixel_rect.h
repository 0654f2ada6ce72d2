#pragma once

#include <algorithm>
#include <cstdint>

#include "base/limits.h"
#include "base/vulkan.h"

namespace tuff {

// The pixels from (left, top) up to but not including (right, bottom).
struct PixelRect {
  int32_t left = 0;
  int32_t top = 0;
  int32_t right = 0;
  int32_t bottom = 0;

  // The part of `rect` that a framebuffer can have.
  static PixelRect of(const VkRect2D& rect) {
    const auto limit = [](int64_t edge) { return static_cast<int32_t>(std::clamp<int64_t>(edge, 0, kMaxImageExtent)); };
    return {limit(rect.offset.x), limit(rect.offset.y), limit(int64_t{rect.offset.x} + rect.extent.width),
            limit(int64_t{rect.offset.y} + rect.extent.height)};
  }

  bool empty() const { return left >= right || top >= bottom; }

  VkRect2D toVulkan() const {
    return {{left, top}, {static_cast<uint32_t>(right - left), static_cast<uint32_t>(bottom - top)}};
  }

  PixelRect intersect(const PixelRect& other) const {
    return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
            std::min(bottom, other.bottom)};
  }

  PixelRect unite(const PixelRect& other) const {
    if (empty()) return other;
    return {std::min(left, other.left), std::min(top, other.top), std::max(right, other.right),
            std::max(bottom, other.bottom)};
  }

  PixelRect moved(int32_t x, int32_t y) const { return {left + x, top + y, right + x, bottom + y}; }

  bool operator==(const PixelRect&) const = default;
};

}  // namespace tuff
