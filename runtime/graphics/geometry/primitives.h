// What one geometry stage hands to the next: vertices as a shader left them, and primitives that refer to them.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/aligned_buffer.h"
#include "base/arithmetic.h"
#include "shader_jit/shader_call.h"

namespace tuff {

// An allocator with which a vector grows without filling what is about to be written.
template <class T>
struct Unfilled : std::allocator<T> {
  template <class Other>
  void construct(Other* place) {
    new (place) Other;
  }
};

using WordList = std::vector<uint32_t, Unfilled<uint32_t>>;

// Makes a list longer, and gives its new words.
inline uint32_t* extend(WordList& list, size_t count) {
  list.resize(list.size() + count);
  return list.data() + list.size() - count;
}

// Batches of slots. Vertex N is lane N % 16 of batch N / 16.
class ShadedVertices {
 public:
  void reset(uint32_t capacity, uint32_t stride) {
    slots_ =
        reinterpret_cast<Slot*>(memory_.reserve(size_t{divideRoundingUp(capacity, kLanes)} * stride * sizeof(Slot)));
    stride_ = stride;
    count = 0;
  }

  uint32_t stride() const { return stride_; }
  uint32_t batchCount() const { return divideRoundingUp(count, kLanes); }
  Slot* batch(uint32_t index) const { return slots_ + size_t{index} * stride_; }
  uint32_t& at(uint32_t vertex, uint32_t slot) const { return batch(vertex / kLanes)[slot].lanes[vertex % kLanes]; }
  float floatAt(uint32_t vertex, uint32_t slot) const { return std::bit_cast<float>(at(vertex, slot)); }

  uint32_t count = 0;

 private:
  AlignedBuffer memory_;
  Slot* slots_ = nullptr;
  uint32_t stride_ = 0;
};

// Corners are in winding order, with the provoking vertex first or last as the state says.
struct PrimitiveList {
  // Set in an ID where the primitive goes on from the one before it, in one strip.
  static constexpr uint32_t kContinues = 1U << 31;

  void reset(uint32_t cornersOfEach) {
    size = cornersOfEach;
    corners.clear();
    ids.clear();
  }

  uint32_t count() const { return static_cast<uint32_t>(ids.size()); }
  std::span<const uint32_t> cornersOf(uint32_t primitive) const { return {&corners[size_t{primitive} * size], size}; }
  uint32_t idOf(uint32_t primitive) const { return ids[primitive] & ~kContinues; }
  bool continues(uint32_t primitive) const { return (ids[primitive] & kContinues) != 0; }

  // What a primitive has in a slot of its own: an output of a mesh shader, and otherwise its ID.
  uint32_t ownValue(uint32_t primitive, uint32_t slot) const {
    return outputs != nullptr ? outputs->at(idOf(primitive), slot) : idOf(primitive);
  }

  uint32_t size = 0;
  WordList corners;
  WordList ids;
  // What a mesh shader wrote for each primitive. An ID is then a place in it.
  const ShadedVertices* outputs = nullptr;
};

// Where a stage sends its primitives, a list at a time.
class PrimitiveSink {
 public:
  virtual void take(const ShadedVertices& vertices, const PrimitiveList& primitives, uint32_t stream) = 0;

 protected:
  ~PrimitiveSink() = default;
};

// The first `count` lanes, or all of them.
inline BatchLanes firstLanes(uint32_t count) {
  const auto bits = static_cast<LaneBits>(count >= kLanes ? kAllLanes : (1U << count) - 1);
  return {bits, bits};
}

}  // namespace tuff
