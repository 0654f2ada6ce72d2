// Memory beside the application's. It is zero at first, and the system provides a page only when it is written.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

namespace tuff {

// Null where the system refuses.
void* mapZeros(size_t bytes);
void unmapZeros(void* zeros, size_t bytes);

template <class T>
struct Unmap {
  void operator()(T* zeros) const { unmapZeros(zeros, sizeof(T)); }
};

template <class T>
using Zeroed = std::unique_ptr<T, Unmap<T>>;

template <class T>
Zeroed<T> makeZeroed() {
  Zeroed<T> zeroed(static_cast<T*>(mapZeros(sizeof(T))));
  if (!zeroed) throw std::bad_alloc();
  return zeroed;
}

// An array that any thread may add to.
template <class T, uint32_t kCapacity>
class SharedList {
 public:
  // The first of `count` elements, which hold anything. Null where there is no room.
  T* add(uint32_t count = 1) {
    const uint64_t first = size_.fetch_add(count, std::memory_order_relaxed);
    return first + count <= kCapacity ? &(*elements_)[first] : nullptr;
  }

  uint32_t size() const { return std::min<uint64_t>(size_.load(std::memory_order_relaxed), kCapacity); }
  T* data() const { return elements_->data(); }
  void clear() { size_ = 0; }

 private:
  Zeroed<std::array<T, kCapacity>> elements_ = makeZeroed<std::array<T, kCapacity>>();
  alignas(64) std::atomic<uint64_t> size_ = 0;
};

inline constexpr uint32_t kChunkShift = 22;
inline constexpr uint64_t kChunkBytes = uint64_t{1} << kChunkShift;
inline constexpr uint32_t kChunkWords = kChunkBytes / 4;

// Has a Chunk for each kChunkBytes of addresses that it was asked to. Any thread may find or add one.
template <class Chunk>
class AddressTable {
 public:
  AddressTable() = default;
  AddressTable(const AddressTable&) = delete;
  AddressTable& operator=(const AddressTable&) = delete;
  ~AddressTable() { clear(); }

  Chunk* find(uint64_t address) const {
    const Directory* directory = (*root_)[rootIndex(address)].load(std::memory_order_acquire);
    return directory != nullptr ? (*directory)[directoryIndex(address)].load(std::memory_order_acquire) : nullptr;
  }

  // Null where the system has no more to give.
  Chunk* findOrAdd(uint64_t address) {
    Directory* directory = fill((*root_)[rootIndex(address)]);
    return directory != nullptr ? fill((*directory)[directoryIndex(address)]) : nullptr;
  }

  // No other thread may be using it.
  void clear() {
    for (std::atomic<Directory*>& entry : *root_) {
      if (entry.load() == nullptr) continue;
      const Zeroed<Directory> directory(entry.exchange(nullptr));
      for (const std::atomic<Chunk*>& chunk : *directory) {
        if (chunk.load() != nullptr) unmapZeros(chunk.load(), sizeof(Chunk));
      }
    }
  }

 private:
  // Two levels cover 48 bits.
  static constexpr uint32_t kLevelBits = 13;
  static constexpr uint32_t kEntries = 1 << kLevelBits;
  using Directory = std::array<std::atomic<Chunk*>, kEntries>;
  using Root = std::array<std::atomic<Directory*>, kEntries>;

  static size_t rootIndex(uint64_t address) { return (address >> (kChunkShift + kLevelBits)) % kEntries; }
  static size_t directoryIndex(uint64_t address) { return (address >> kChunkShift) % kEntries; }

  template <class T>
  static T* fill(std::atomic<T*>& entry) {
    T* present = entry.load(std::memory_order_acquire);
    if (present != nullptr) return present;
    Zeroed<T> fresh(static_cast<T*>(mapZeros(sizeof(T))));
    return entry.compare_exchange_strong(present, fresh.get()) ? fresh.release() : present;
  }

  Zeroed<Root> root_ = makeZeroed<Root>();
};

}  // namespace tuff
