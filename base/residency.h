// Which parts of a sparse resource are bound.
//
// Unbound bytes are zeroed pages that can be read like any other, so readers need not know that a resource is sparse.
// It is for writers to leave those bytes alone. They find a resource's Residency by address, since a device address
// says nothing more.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>

#include "base/function_ref.h"

namespace tuff {

inline constexpr uint32_t kSparseBlockBytes = 65536;

// The addresses between which every Residency of the process lies. Shaders read it too.
struct ResidencyBounds {
  std::atomic<uintptr_t> lowest = 0;
  std::atomic<uintptr_t> end = 0;
  std::atomic<uint32_t> writtenByShaders = 0;  // How many of them a shader may write.
};

extern ResidencyBounds residencyBounds;

// Any thread may ask about some granules while another binds others.
class Residency {
 public:
  // Everything starts unbound. A granule is a power of two, and `start` is a multiple of it.
  Residency(std::byte* start, uint64_t bytes, uint32_t granuleBytes, bool shadersMayWrite);
  ~Residency();
  Residency(const Residency&) = delete;
  Residency& operator=(const Residency&) = delete;

  // Null in a resource that must be wholly bound.
  static Residency* at(const void* address) {
    const auto number = reinterpret_cast<uintptr_t>(address);
    if (number >= residencyBounds.end.load(std::memory_order_relaxed)) return nullptr;
    return number >= residencyBounds.lowest.load(std::memory_order_relaxed) ? find(number) : nullptr;
  }

  std::byte* start() const { return start_; }
  uint64_t bytes() const { return bytes_; }
  bool contains(const std::byte* address) const { return offsetOf(address) < bytes_; }

  // What lies outside the resource counts as bound.
  bool isBound(const std::byte* address) const {
    return !contains(address) || granules_[offsetOf(address) >> granuleShift_] != 0;
  }

  // How many of the `bytes` bytes from `first` are bound as the first one is.
  uint64_t runFrom(const std::byte* first, uint64_t bytes) const;

  // Of every granule that the range touches.
  void setBound(const std::byte* first, uint64_t bytes, bool isBound);

  // An image says so when every block is bound, which spares a look at its many granules.
  bool isComplete() const { return isComplete_.load(std::memory_order_relaxed); }
  void setComplete(bool isComplete) { isComplete_ = isComplete; }

  // A writer calls this first.
  void noteWrite() {
    if (!isWritten_) isWritten_ = true;
  }
  bool isWritten() const { return isWritten_; }
  // Whether there was a write since the last call.
  bool takeWrite() { return isWritten_.exchange(false); }

 private:
  struct Free {
    void operator()(uint8_t* memory) const { std::free(memory); }
  };

  static Residency* find(uintptr_t address);
  uint64_t offsetOf(const std::byte* address) const {
    return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(start_);
  }

  std::byte* start_;
  uint64_t bytes_;
  uint32_t granuleShift_;
  bool shadersMayWrite_;
  std::unique_ptr<uint8_t[], Free> granules_;  // 1 where bound. From calloc, so that what is never bound costs nothing.
  std::atomic<bool> isComplete_ = false;
  std::atomic<bool> isWritten_ = false;
};

// Calls visit(offset, bytes) for each bound part of a range of the resource.
void forEachBoundRun(const Residency& residency, const std::byte* first, uint64_t bytes,
                     FunctionRef<void(uint64_t, uint64_t)> visit);

// Calls write(offset, bytes) for each part of a range of any resource that may be written.
template <class Write>
void forEachWritableRun(const std::byte* first, uint64_t bytes, const Write& write) {
  Residency* residency = Residency::at(first);
  if (residency == nullptr) return write(0, bytes);
  residency->noteWrite();
  forEachBoundRun(*residency, first, bytes, write);
}

// A memcpy() into any resource.
void copyToResource(std::byte* destination, const void* source, uint64_t bytes);

// Zeroes the unbound parts of a range of a buffer again, after a write that did not look.
void undoUnboundWrites(std::byte* first, uint64_t bytes);

}  // namespace tuff
