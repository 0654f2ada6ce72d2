// Reading a draw's indices. Those past the end of the bound range are zero, in every robustness mode.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "runtime/graphics/draw.h"

namespace tuff {

// How many of the draw's indices lie inside the range.
inline uint32_t readableIndices(const Draw& draw) {
  const uint64_t inBuffer = draw.indices.address != nullptr ? draw.indices.size / draw.indexBytes : 0;
  return static_cast<uint32_t>(std::min<uint64_t>(inBuffer - std::min<uint64_t>(inBuffer, draw.first), draw.count));
}

// A draw's indices, of one size.
template <class Index>
class IndexArray {
 public:
  explicit IndexArray(const Draw& draw)
      : readable_(readableIndices(draw)),
        first_(readable_ != 0 ? draw.indices.address + uint64_t{draw.first} * sizeof(Index) : nullptr) {}

  uint32_t readable() const { return readable_; }

  // `position` is below readable().
  Index operator[](size_t position) const {
    Index index;
    std::memcpy(&index, first_ + position * sizeof(Index), sizeof index);
    return index;
  }

 private:
  uint32_t readable_;
  const std::byte* first_;
};

// Calls visit() with the IndexArray of an indexed draw.
template <class Visit>
auto visitIndices(const Draw& draw, Visit visit) {
  if (draw.indexBytes == 1) return visit(IndexArray<uint8_t>(draw));
  if (draw.indexBytes == 2) return visit(IndexArray<uint16_t>(draw));
  return visit(IndexArray<uint32_t>(draw));
}

}  // namespace tuff
