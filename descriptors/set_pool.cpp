#include "descriptors/set_pool.h"

#include <cstdlib>
#include <new>

namespace tuff {
namespace {

// A set's header, and the record that an empty variable-sized binding keeps.
constexpr size_t kSetOverhead = sizeof(SetHeader) + kRecordBytes;

// An inline uniform block's record, and the rounding of its bytes.
constexpr size_t kInlineOverhead = 2 * size_t{kRecordBytes};

}  // namespace

SetPool::SetPool(uint32_t maxSets, std::span<const VkDescriptorPoolSize> sizes, uint32_t maxInlineBlocks)
    : setsLeft_(maxSets), bytesLeft_(maxSets * kSetOverhead + maxInlineBlocks * kInlineOverhead) {
  for (const VkDescriptorPoolSize& size : sizes) {
    const bool inlineBytes = size.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    bytesLeft_ += size_t{size.descriptorCount} * (inlineBytes ? 1 : kRecordBytes);
  }
}

std::optional<SetPool::Set> SetPool::allocate(std::shared_ptr<const SetLayout> layout, uint32_t variableCount) {
  const size_t bytes = layout->bytes(variableCount);
  if (setsLeft_ == 0 || bytes > bytesLeft_ || bytes > kMaxResourceBytes) return std::nullopt;

  // calloc leaves the pages of a large set untouched until they are written. A shader may load a whole vector from
  // the end of an inline uniform block.
  auto* memory = static_cast<std::byte*>(std::calloc(bytes + kMemoryPadding, 1));
  if (memory == nullptr) throw std::bad_alloc();
  --setsLeft_;
  bytesLeft_ -= bytes;
  const SetView view(*layout, memory, variableCount);
  return Set{std::move(layout), {memory, Refund{this, bytes}}, view};
}

void SetPool::Refund::operator()(std::byte* memory) const {
  std::free(memory);
  ++pool->setsLeft_;
  pool->bytesLeft_ += bytes;
}

}  // namespace tuff
