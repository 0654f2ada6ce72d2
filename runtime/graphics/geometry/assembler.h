#pragma once

#include <array>
#include <cstdint>

#include "runtime/graphics/geometry/primitives.h"
#include "runtime/graphics/work.h"

namespace tuff {

// Makes a segment's primitives, and lists the vertices that they need, each about once.
class Assembler {
 public:
  void assemble(const Segment& segment, std::span<const StripPart> parts);

  // Adjacent vertices are left out unless there is a geometry shader.
  const PrimitiveList& primitives() const { return primitives_; }

  uint32_t vertexCount() const { return vertexCount_; }
  // Both repeat their last value up to a whole batch.
  const uint32_t* vertexIndices() const { return vertexIndices_.data(); }
  const uint32_t* instanceIndices() const { return instanceIndices_.data(); }

 private:
  static constexpr uint32_t kCacheBits = 12;

  void addPart(const QueuedDraw& queued, const StripPart& part);
  void addVertices(const QueuedDraw& queued, uint32_t position, uint32_t count, uint32_t* vertices);
  void shareVertices(uint32_t vertexOffset, uint32_t count, uint32_t* vertices);
  bool shareByRange(uint32_t vertexOffset, uint32_t count, uint32_t* vertices);
  void repeatInstances(uint32_t firstInstance, uint32_t count);

  PrimitiveList primitives_;
  uint32_t vertexCount_ = 0;
  WordList vertexIndices_;
  WordList instanceIndices_;
  WordList window_;  // The vertex at each position of a part.
  // By a hash of its index, the vertex that last had it: the index in the high half, and in the low one a serial
  // number, which is firstSerial_ for this segment's first vertex. So the entries of earlier segments need no clearing.
  std::array<uint64_t, 1 << kCacheBits> cache_{};
  uint32_t firstSerial_ = 1;

  // For each index of a short range: whether the segment has it, and its vertex.
  bool usesRange_ = false;
  std::vector<uint8_t> isUsed_;
  WordList vertexOfIndex_;
};

}  // namespace tuff
