#pragma once

#include <functional>

#include "base/vulkan.h"
#include "icd/sync/payload.h"

namespace tuff::icd {

// A wait for all of some points, or for any of them.
struct SyncWait {
  size_t count;
  std::function<SyncPoint(size_t)> pointAt;
  bool any = false;

  bool isSatisfied() const;

  // Returns whether it was satisfied before the time ran out or the device was lost. Throws an Error where a signal
  // will never come.
  bool run(Device& device, uint64_t nanoseconds) const;

  // The same for an entry point. A signal that will never come loses the device.
  VkResult runOnHost(Device& device, uint64_t nanoseconds) const;
};

}  // namespace tuff::icd
