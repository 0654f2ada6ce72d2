// Transform feedback, in three steps that may be far apart: a list of primitives is captured, is given its place in the
// buffers, and is written. Only the second must follow primitive order.
#pragma once

#include <vector>

#include "runtime/graphics/draw.h"
#include "runtime/graphics/geometry/packed_vertices.h"
#include "shader_jit/shader_info.h"

namespace tuff {

// Moves the targets' offsets past `count` primitives of a stream, or as many as all of its buffers have room for. Gives
// how many.
uint32_t reserveFeedback(const FeedbackInfo& info, uint32_t stream, uint32_t corners, uint32_t count,
                         FeedbackTargets& targets);

class CapturedList {
 public:
  // Keeps all that it needs of both. For *.simd.cpp files.
  void capture(uint32_t segment, const FeedbackInfo& info, uint32_t stream, const ShadedVertices& vertices,
               const PrimitiveList& primitives) {
    describe(segment, info, stream, vertices, primitives);
    vertices_.pack(vertices, rowSlots_);
  }

  // Takes the next place in `targets`, and counts its primitives.
  void place(FeedbackTargets& targets, DrawCounters& counters);
  void write() const;

  uint32_t segment() const { return segment_; }
  uint64_t bytes() const { return bytes_; }

 private:
  // Up to four words that lie side by side in a buffer. They are one row of a packed vertex.
  struct Run {
    uint32_t buffer;
    uint32_t offset;
    uint32_t words;
  };

  void describe(uint32_t segment, const FeedbackInfo& info, uint32_t stream, const ShadedVertices& vertices,
                const PrimitiveList& primitives);

  uint32_t segment_ = 0;
  const FeedbackInfo* info_ = nullptr;
  uint32_t stream_ = 0;
  uint32_t cornersOfEach_ = 0;
  uint64_t bytes_ = 0;
  std::vector<Run> runs_;
  std::vector<RowSlots> rowSlots_;
  PackedVertices vertices_;
  WordList corners_;       // Once it is placed, only those that fit.
  FeedbackTargets place_;  // With the offsets of its first vertex.
};

// What one worker has captured, while the segments before its own may still be running.
class CapturedLists {
 public:
  CapturedList& add() {
    if (count_ == lists_.size()) lists_.emplace_back();
    return lists_[count_++];
  }

  std::span<CapturedList> all() { return {lists_.data(), count_}; }
  void clear() {
    count_ = 0;
    bytes = 0;
  }

  uint64_t bytes = 0;

 private:
  std::vector<CapturedList> lists_;  // Those past the count are kept for their memory.
  size_t count_ = 0;
};

}  // namespace tuff
