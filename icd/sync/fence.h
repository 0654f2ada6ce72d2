#pragma once

#include "icd/core/object.h"
#include "icd/sync/sync_object.h"

namespace tuff::icd {

class Fence : public Handled<Fence, VkFence, VK_OBJECT_TYPE_FENCE>, public SyncObject {
 public:
  explicit Fence(const VkFenceCreateInfo& info);

  void reset() { unsignal(); }
};

}  // namespace tuff::icd
