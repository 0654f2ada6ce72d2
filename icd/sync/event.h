#pragma once

#include <atomic>

#include "icd/core/object.h"

namespace tuff::icd {

class Device;

class Event : public Handled<Event, VkEvent, VK_OBJECT_TYPE_EVENT> {
 public:
  Event() = default;

  bool isSet() const;
  void set(Device& device);
  void reset() { set_ = false; }

 private:
  std::atomic<bool> set_ = false;
};

}  // namespace tuff::icd
