#pragma once

#include "icd/core/object.h"
#include "icd/sync/sync_object.h"

namespace tuff::icd {

// A binary semaphore is a timeline too: it counts its signals, and a wait is for the one submitted last.
class Semaphore : public Handled<Semaphore, VkSemaphore, VK_OBJECT_TYPE_SEMAPHORE>, public SyncObject {
 public:
  explicit Semaphore(const VkSemaphoreCreateInfo& info);
};

}  // namespace tuff::icd
