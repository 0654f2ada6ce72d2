#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "descriptors/set_layout.h"

namespace tuff {

// A place in a set. Each write moves it on, from the end of one binding into the next. Past the last binding, writes
// are dropped.
class SetCursor {
 public:
  SetCursor(const SetLayout& layout, std::byte* memory, uint32_t binding, uint32_t element);

  // A null address gives a null descriptor.
  void writeBuffer(std::byte* address, uint64_t size);

  // Either may be null. An immutable sampler stays, whatever is passed.
  void writeImage(const Texture* texture, const Sampler* sampler);

  void writeTexelBuffer(const TexelBufferRecord& record) { putRecord(&record); }

  // Null gives a null descriptor.
  void writeStructure(std::byte* address);

  // Into an inline uniform block, where an element is a byte.
  void writeBytes(std::span<const std::byte> bytes);

  // Copies descriptors, or the bytes of an inline uniform block. A mutable descriptor takes on its source's type.
  void copy(SetCursor source, uint32_t count);

  // Whether the next descriptor has an immutable sampler, in which case the application's handle may be anything.
  bool hasImmutableSampler() const { return binding_ != end_ && !binding_->immutableSamplers.empty(); }

  // The next descriptor's record. Null past the last binding, and in an inline uniform block.
  const std::byte* record() const { return left() == 0 || binding_->isInline() ? nullptr : address(); }
  void skip() { advance(1); }

 private:
  uint32_t length() const;
  uint32_t left() const { return binding_ == end_ ? 0 : length() - element_; }
  std::byte* address() const;
  void advance(uint32_t count);
  void put(const void* elements, uint32_t count);
  void putRecord(const void* record);

  std::byte* memory_;
  const SetBinding* binding_;
  const SetBinding* end_;
  uint32_t element_ = 0;
};

// A set in memory that someone else owns: a pool, or a command buffer for push descriptors.
class SetView {
 public:
  // Makes a new set of null descriptors in `zeroed`, which has layout.bytes(variableCount) bytes.
  SetView(const SetLayout& layout, std::byte* zeroed, uint32_t variableCount);

  const SetLayout& layout() const { return *layout_; }
  const std::byte* memory() const { return memory_; }

  SetCursor at(uint32_t binding, uint32_t element) const { return {*layout_, memory_, binding, element}; }

  // Makes the table of dynamic buffers. Both spans have layout().dynamicCount() elements.
  void bindDynamicBuffers(std::span<const uint32_t> offsets, std::span<BufferRecord> table) const;

 private:
  const SetLayout* layout_;
  std::byte* memory_;
};

}  // namespace tuff
