#pragma once

#include <cstddef>
#include <memory>
#include <new>

namespace tuff {

// Uninitialized working memory that starts on a cache line.
class AlignedBuffer {
 public:
  // At least `bytes` bytes. Growing forgets the contents.
  std::byte* reserve(size_t bytes) {
    if (bytes > capacity_) {
      data_.reset(static_cast<std::byte*>(operator new(bytes, kAlignment)));
      capacity_ = bytes;
    }
    return data_.get();
  }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Free {
    void operator()(std::byte* data) const { operator delete(data, kAlignment); }
  };

  std::unique_ptr<std::byte, Free> data_;
  size_t capacity_ = 0;
};

}  // namespace tuff
