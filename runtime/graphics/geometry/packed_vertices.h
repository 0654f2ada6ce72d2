#pragma once

#include <array>
#include <span>

#include "runtime/graphics/geometry/primitives.h"

namespace tuff {

// The slots of one row.
using RowSlots = std::array<uint8_t, 4>;

// Some slots of vertices, as rows of four words. A stage that takes vertices in any order loads a row where it would
// gather four times.
class PackedVertices {
 public:
  static constexpr size_t kRowBytes = 16;

  // A slot that the vertices do not have is zero. For *.simd.cpp files.
  void pack(const ShadedVertices& vertices, std::span<const RowSlots> rows);

  const std::byte* row(uint32_t index) const { return first_ + index * kRowBytes; }  // Of vertex 0.
  uint32_t vertexBytes() const { return vertexBytes_; }

 private:
  AlignedBuffer memory_;
  std::byte* first_ = nullptr;
  uint32_t vertexBytes_ = 0;
};

}  // namespace tuff
