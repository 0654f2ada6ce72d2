#include "descriptors/set_view.h"

#include <algorithm>
#include <cstring>

namespace tuff {
namespace {

template <class Record>
Record& recordAt(std::byte* address) {
  return *reinterpret_cast<Record*>(address);
}

}  // namespace

SetCursor::SetCursor(const SetLayout& layout, std::byte* memory, uint32_t binding, uint32_t element)
    : memory_(memory), binding_(layout.bindingFrom(binding)), end_(std::to_address(layout.bindings().end())) {
  if (binding_ == nullptr) binding_ = end_;
  advance(element);
}

uint32_t SetCursor::length() const {
  return binding_->isVariable() ? recordAt<SetHeader>(memory_).variableCount : binding_->count;
}

std::byte* SetCursor::address() const {
  return memory_ + binding_->offset +
         (binding_->isInline() ? kRecordBytes + element_ : size_t{element_} * kRecordBytes);
}

void SetCursor::advance(uint32_t count) {
  element_ += count;
  for (; binding_ != end_ && element_ >= length(); ++binding_) element_ -= length();
}

// The elements must fit in the current binding.
void SetCursor::put(const void* elements, uint32_t count) {
  std::memmove(address(), elements, binding_->isInline() ? count : size_t{count} * kRecordBytes);
  if (hasImmutableSampler()) {
    for (uint32_t i = 0; i < count; ++i) {
      auto& record = recordAt<ImageRecord>(address() + size_t{i} * kRecordBytes);
      record = ImageRecord::of(&record.texture(), binding_->immutableSamplers[element_ + i]);
    }
  }
  advance(count);
}

void SetCursor::putRecord(const void* record) {
  if (left() != 0) put(record, 1);
}

void SetCursor::writeBuffer(std::byte* address, uint64_t size) {
  const BufferRecord record(address, size);
  putRecord(&record);
}

void SetCursor::writeImage(const Texture* texture, const Sampler* sampler) {
  const ImageRecord record = ImageRecord::of(texture, sampler);
  putRecord(&record);
}

void SetCursor::writeStructure(std::byte* address) {
  const BufferRecord record = accelerationStructureRecord(address);
  putRecord(&record);
}

void SetCursor::writeBytes(std::span<const std::byte> bytes) {
  while (!bytes.empty() && left() != 0 && binding_->isInline()) {
    const auto run = static_cast<uint32_t>(std::min<size_t>(bytes.size(), left()));
    put(bytes.data(), run);
    bytes = bytes.subspan(run);
  }
}

void SetCursor::copy(SetCursor source, uint32_t count) {
  while (const uint32_t run = std::min({count, left(), source.left()})) {
    put(source.address(), run);
    source.advance(run);
    count -= run;
  }
}

SetView::SetView(const SetLayout& layout, std::byte* zeroed, uint32_t variableCount)
    : layout_(&layout), memory_(zeroed) {
  for (const SetBinding& binding : layout.bindings()) {
    const uint32_t count = binding.isVariable() ? std::min(variableCount, binding.count) : binding.count;
    if (binding.isVariable()) recordAt<SetHeader>(memory_).variableCount = count;

    std::byte* first = memory_ + binding.offset;
    if (binding.isInline()) recordAt<BufferRecord>(first) = {first + kRecordBytes, count};
    if (binding.immutableSamplers.empty()) continue;
    for (size_t i = 0; i < count; ++i) {
      recordAt<ImageRecord>(first + i * kRecordBytes) = ImageRecord::of(nullptr, binding.immutableSamplers[i]);
    }
  }
}

void SetView::bindDynamicBuffers(std::span<const uint32_t> offsets, std::span<BufferRecord> table) const {
  for (size_t i = 0; i < table.size(); ++i) {
    table[i] = recordAt<BufferRecord>(memory_ + sizeof(SetHeader) + i * kRecordBytes);
    if (table[i].address != nullptr) table[i].address += offsets[i];
  }
}

}  // namespace tuff
