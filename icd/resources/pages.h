#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace tuff::icd {

// What an application asks of the capture and replay of an address.
struct Replay {
  bool isPossible = false;  // A later run may ask for the same address.
  uint64_t address = 0;     // Of an earlier run, or zero.
};

// Resources with sparse residency keep apart from the others, so that a comparison tells the two kinds of address
// apart.
enum class AddressChoice : bool { Anywhere, Apart };

// A mapping that can be read and written.
class Pages {
 public:
  // `flags` and `file` are those of mmap. Throws an Error.
  Pages(size_t bytes, int flags, int file, Replay replay, AddressChoice choice = AddressChoice::Anywhere);
  ~Pages();
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;

  std::byte* data() const { return data_; }
  uint64_t address() const { return reinterpret_cast<uintptr_t>(data_); }

 private:
  std::shared_ptr<void> place_;  // Counts it among the mappings of its zone of addresses, if it has one.
  std::byte* data_;
  size_t bytes_;
};

}  // namespace tuff::icd
