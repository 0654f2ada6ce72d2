#pragma once

#include "base/settings.h"
#include "icd/core/allocator.h"
#include "icd/instance/extensions.h"
#include "icd/instance/messengers.h"
#include "icd/instance/physical_device.h"

namespace tuff::icd {

class Instance : public Handled<Instance, VkInstance, VK_OBJECT_TYPE_INSTANCE> {
 public:
  Instance(const VkInstanceCreateInfo& info, const Allocator& allocator);

  const Allocator& allocator() const { return allocator_; }
  const Settings& settings() const { return settings_; }
  const EnabledApi& api() const { return api_; }
  Messengers& messengers() { return messengers_; }
  PhysicalDevice& physicalDevice() { return physicalDevice_; }

 private:
  Allocator allocator_;
  Settings settings_;
  EnabledApi api_;
  Messengers messengers_;
  PhysicalDevice physicalDevice_;
};

}  // namespace tuff::icd
