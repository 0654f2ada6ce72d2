#include "icd/execution/arena.h"

#include <algorithm>

namespace tuff::icd {
namespace {

constexpr size_t kFirstChunkBytes = 4 << 10;
constexpr size_t kLargestChunkBytes = 96 << 10;  // Larger ones would each cost a system call.

}  // namespace

void Arena::grow(size_t bytes) {
  Chunk*& next = current_ ? current_->next : first_;
  if (next == nullptr || next->bytes < bytes) {
    const size_t size =
        std::max(bytes, current_ ? std::min(2 * current_->bytes, kLargestChunkBytes) : kFirstChunkBytes);
    auto* chunk = new (allocator_.allocate(sizeof(Chunk) + size)) Chunk{next ? next->next : nullptr, size};
    // One that was too small is replaced, so that recording again and again does not add chunks for ever.
    if (next != nullptr) allocator_.free(next);
    next = chunk;
  }
  current_ = next;
  free_ = {reinterpret_cast<std::byte*>(current_ + 1), current_->bytes};
}

void Arena::rewind() {
  current_ = nullptr;
  free_ = {};
}

void Arena::release() {
  rewind();
  while (first_ != nullptr) allocator_.free(std::exchange(first_, first_->next));
}

}  // namespace tuff::icd
