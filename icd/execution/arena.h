#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

#include "base/arithmetic.h"
#include "icd/core/allocator.h"

namespace tuff::icd {

// Memory that is handed out in order and taken back all at once. Nothing in it moves, and nothing is destroyed.
class Arena {
 public:
  explicit Arena(const Allocator& allocator) : allocator_(allocator) {}
  ~Arena() { release(); }
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  // Uninitialized.
  template <class T>
  std::span<T> allocate(size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    const size_t bytes = alignUp(count * sizeof(T), kAlignment);
    if (bytes > free_.size()) grow(bytes);
    T* first = reinterpret_cast<T*>(free_.data());
    free_ = free_.subspan(bytes);
    return {first, count};
  }

  template <class T>
  std::span<const T> copy(const T* values, size_t count) {
    const std::span<T> copies = allocate<T>(count);
    std::uninitialized_copy_n(values, count, copies.begin());
    return copies;
  }

  // Takes everything back, and keeps the memory for next time.
  void rewind();
  void release();

 private:
  static constexpr size_t kAlignment = 8;

  // Its bytes follow it.
  struct Chunk {
    Chunk* next;
    size_t bytes;
  };

  void grow(size_t bytes);

  const Allocator& allocator_;
  Chunk* first_ = nullptr;
  Chunk* current_ = nullptr;
  std::span<std::byte> free_;
};

}  // namespace tuff::icd
