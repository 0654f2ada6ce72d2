#include "icd/sync/event.h"

#include "base/thread_sanitizer.h"
#include "icd/device/device.h"

namespace tuff::icd {

bool Event::isSet() const {
  const bool isSet = set_;
  thread_sanitizer::acquire(this);
  return isSet;
}

void Event::set(Device& device) {
  thread_sanitizer::release(this);
  set_ = true;
  device.wakeWaiters();
}

extern "C" {

VkResult vkCreateEvent(VkDevice device, const VkEventCreateInfo*, const VkAllocationCallbacks* allocator,
                       VkEvent* out) {
  return create<Event>(device, allocator, out);
}

void vkDestroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks* allocator) {
  destroy<Event>(device, event, allocator);
}

VkResult vkGetEventStatus(VkDevice device, VkEvent event) {
  if (const VkResult status = Device::from(device)->status(); status != VK_SUCCESS) return status;
  return Event::from(event)->isSet() ? VK_EVENT_SET : VK_EVENT_RESET;
}

VkResult vkSetEvent(VkDevice device, VkEvent event) {
  Event::from(event)->set(*Device::from(device));
  return VK_SUCCESS;
}

VkResult vkResetEvent(VkDevice, VkEvent event) {
  Event::from(event)->reset();
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
