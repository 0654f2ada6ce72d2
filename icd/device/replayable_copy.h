// Descriptors that can be captured and replayed. A record holds the address of a sampler, or the distance to a texture,
// so a later run gets the same bits only if it puts them in the same place. They go on pages of their own, in ranges of
// addresses that Linux leaves free.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tuff::icd {

// A copy of some bytes, at the address that is wanted if that is free, and otherwise anywhere.
class ReplayableCopy {
 public:
  // Throws an Error when there is no memory.
  ReplayableCopy(std::span<const std::byte> contents, uintptr_t wanted);
  ~ReplayableCopy();
  ReplayableCopy(const ReplayableCopy&) = delete;
  ReplayableCopy& operator=(const ReplayableCopy&) = delete;

  const void* data() const { return data_; }
  uintptr_t address() const { return reinterpret_cast<uintptr_t>(data_); }

  // Throws the Error of a failed replay unless it lies there.
  void requireAt(uintptr_t wanted, const char* what) const;

 private:
  void* data_;
  size_t bytes_;
};

// The same in every run.
uint64_t stableHash(std::span<const std::byte> bytes);

// A number that another run is unlikely to use. Each is one more than the last.
uint64_t nextCaptureNumber();

}  // namespace tuff::icd
