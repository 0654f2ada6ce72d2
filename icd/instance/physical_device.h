#pragma once

#include <cstdint>

#include "icd/core/object.h"

namespace tuff::icd {

class Instance;

// The first memory type has every property that host memory has. The second is for transient attachments, which may
// live in a tile and never touch their pages.
inline constexpr uint32_t kOrdinaryMemory = 1 << 0;
inline constexpr uint32_t kLazyMemory = 1 << 1;
// The third is like the first, but for sparse resources. Its pages can be mapped twice, and are slower to get.
inline constexpr uint32_t kSparseMemory = 1 << 2;

class PhysicalDevice : public Handled<PhysicalDevice, VkPhysicalDevice, VK_OBJECT_TYPE_PHYSICAL_DEVICE> {
 public:
  explicit PhysicalDevice(Instance& instance) : instance_(instance) {}

  Instance& instance() const { return instance_; }

 private:
  Instance& instance_;
};

}  // namespace tuff::icd
