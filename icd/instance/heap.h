#pragma once

#include <atomic>
#include <cstdint>

namespace tuff::icd {

// Host memory, as much of it as device memory may take.
class Heap {
 public:
  // Every instance and device of the process has this one.
  static Heap& ofProcess();

  uint64_t size() const { return size_; }
  uint64_t used() const { return used_; }

  // A third of it in whole GiB, and at least 4 GiB. Linux provides a page only when it is touched, and ends a process
  // for which it then has none, so a program that sizes a few buffers by this limit must still fit.
  uint64_t largestAllocation() const;

  // What is in use, and a share of what the system still has to give. It asks the system each time.
  uint64_t budget() const;

  // Returns whether there was room.
  bool take(uint64_t bytes);
  void giveBack(uint64_t bytes) { used_ -= bytes; }

 private:
  Heap();

  uint64_t size_;
  std::atomic<uint64_t> used_ = 0;
};

}  // namespace tuff::icd
