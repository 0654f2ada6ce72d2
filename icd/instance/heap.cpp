#include "icd/instance/heap.h"

#include <unistd.h>

#include <algorithm>

#include "base/cgroup.h"
#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

// The application and the driver need some for themselves.
uint64_t deviceShareOf(uint64_t bytes) { return bytes / 4 * 3; }

}  // namespace

Heap::Heap() {
  const uint64_t machine = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  size_ = deviceShareOf(std::min(machine, cgroupLimits().memoryBytes.value_or(machine)));
}

Heap& Heap::ofProcess() {
  static Heap heap;
  return heap;
}

uint64_t Heap::largestAllocation() const {
  constexpr uint64_t kGibibyte = 1 << 30;
  return std::clamp(size_ / 3 / kGibibyte * kGibibyte, 4 * kGibibyte, kMaxBufferBytes);
}

// Vulkan does not allow a budget of zero.
uint64_t Heap::budget() const {
  const std::optional<uint64_t> available = availableMemoryBytes();
  if (!available) return size_;
  return std::min(size_, std::max<uint64_t>(used_ + deviceShareOf(*available), kPageBytes));
}

bool Heap::take(uint64_t bytes) {
  uint64_t used = used_;
  do {
    if (bytes > size_ - used) return false;
  } while (!used_.compare_exchange_weak(used, used + bytes));
  return true;
}

}  // namespace tuff::icd
