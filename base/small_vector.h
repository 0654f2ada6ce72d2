#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <type_traits>

namespace tuff {

// A vector of plain values, with inline storage for the first few.
template <class T, uint32_t kInline>
class SmallVector {
 public:
  using value_type = T;

  SmallVector() {}  // NOLINT(modernize-use-equals-default): that would zero the storage.
  explicit SmallVector(size_t count, const T& value = {}) { resize(count, value); }
  SmallVector(std::initializer_list<T> values) : SmallVector(values.begin(), values.end()) {}
  template <std::forward_iterator Iterator>
  SmallVector(Iterator first, Iterator last) {
    append(first, last);
  }
  SmallVector(const SmallVector& other) : SmallVector(other.begin(), other.end()) {}
  SmallVector(SmallVector&& other) noexcept { take(other); }
  ~SmallVector() { release(); }

  SmallVector& operator=(SmallVector other) noexcept {
    release();
    take(other);
    return *this;
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](size_t index) { return data_[index]; }
  const T& operator[](size_t index) const { return data_[index]; }
  T& back() { return data_[size_ - 1]; }
  const T& back() const { return data_[size_ - 1]; }
  bool operator==(const SmallVector& other) const { return std::ranges::equal(*this, other); }

  void reserve(size_t count) {
    if (count <= capacity_) return;
    const size_t capacity = std::max<size_t>(count, 2 * capacity_);
    T* larger = static_cast<T*>(operator new(capacity * sizeof(T)));
    std::ranges::copy(*this, larger);
    release();
    data_ = larger;
    capacity_ = capacity;
  }

  void push_back(T value) {
    reserve(size_ + 1);
    data_[size_++] = value;
  }

  template <std::forward_iterator Iterator>
  void append(Iterator first, Iterator last) {
    reserve(size_ + std::distance(first, last));
    size_ = std::copy(first, last, end()) - data_;
  }

  void resize(size_t count, T value = {}) {
    reserve(count);
    if (count > size_) std::fill(end(), data_ + count, value);
    size_ = count;
  }

  void clear() { size_ = 0; }

  // Removes each element that equals `value`.
  void erase(const T& value) { size_ = std::remove(begin(), end(), value) - data_; }

 private:
  static_assert(std::is_trivially_copyable_v<T>);

  T* inlineData() { return reinterpret_cast<T*>(storage_.data()); }

  void release() {
    if (data_ != inlineData()) operator delete(data_);
  }

  void take(SmallVector& other) {
    const bool isInline = other.data_ == other.inlineData();
    if (isInline) storage_ = other.storage_;
    data_ = isInline ? inlineData() : other.data_;
    size_ = other.size_;
    capacity_ = other.capacity_;
    other.data_ = other.inlineData();
    other.size_ = 0;
    other.capacity_ = kInline;
  }

  alignas(T) std::array<std::byte, kInline * sizeof(T)> storage_;
  T* data_ = inlineData();
  uint32_t size_ = 0;
  uint32_t capacity_ = kInline;
};

}  // namespace tuff
