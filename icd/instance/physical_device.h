#pragma once

#include <atomic>
#include <cstdint>

#include "icd/core/object.h"

namespace tuff::icd {

class Instance;

// The first memory type has every property that host memory has. The second is for transient attachments, which may
// live in a tile and never touch their pages.
inline constexpr uint32_t kOrdinaryMemory = 1 << 0;
inline constexpr uint32_t kLazyMemory = 1 << 1;

// Host memory, as much of it as device memory may take.
class Heap {
 public:
  Heap();

  uint64_t size() const { return size_; }
  uint64_t used() const { return used_; }

  // Returns whether there was room.
  bool take(uint64_t bytes);
  void giveBack(uint64_t bytes) { used_ -= bytes; }

 private:
  uint64_t size_;
  std::atomic<uint64_t> used_ = 0;
};

class PhysicalDevice : public Handled<PhysicalDevice, VkPhysicalDevice, VK_OBJECT_TYPE_PHYSICAL_DEVICE> {
 public:
  explicit PhysicalDevice(Instance& instance) : instance_(instance) {}

  Instance& instance() const { return instance_; }
  Heap& heap() { return heap_; }

 private:
  Instance& instance_;
  Heap heap_;
};

}  // namespace tuff::icd
