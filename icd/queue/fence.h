#pragma once

#include <atomic>

#include "icd/core/object.h"

namespace tuff::icd {

class Fence : public Handled<Fence, VkFence, VK_OBJECT_TYPE_FENCE> {
 public:
  explicit Fence(const VkFenceCreateInfo& info) : signaled((info.flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0) {}

  std::atomic<bool> signaled;
};

}  // namespace tuff::icd
