#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace tuff {

// A list whose items never move, and which keeps its memory when it is cleared.
template <class T>
class StableList {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  template <class... Arguments>
  const T& add(Arguments&&... arguments) {
    if (size_ == blocks_.size() * kPerBlock) blocks_.push_back(std::make_unique_for_overwrite<Block>());
    const T* item = new (place(size_)) T(std::forward<Arguments>(arguments)...);
    ++size_;
    return *item;
  }

  size_t size() const { return size_; }
  const T& operator[](size_t index) const { return *std::launder(static_cast<const T*>(place(index))); }
  void clear() { size_ = 0; }

 private:
  static constexpr size_t kPerBlock = 32;
  struct Block {
    alignas(T) std::byte items[kPerBlock][sizeof(T)];
  };

  void* place(size_t index) const { return blocks_[index / kPerBlock]->items[index % kPerBlock]; }

  std::vector<std::unique_ptr<Block>> blocks_;
  size_t size_ = 0;
};

}  // namespace tuff
