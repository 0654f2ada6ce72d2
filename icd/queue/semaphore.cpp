#include "icd/queue/semaphore.h"

#include "icd/core/chain.h"
#include "icd/device/device.h"

namespace tuff::icd {

bool SemaphorePoint::isReached() const { return semaphore->value() >= value; }

Semaphore::Semaphore(const VkSemaphoreCreateInfo& info)
    : timeline_(chainedOr(info.pNext, &VkSemaphoreTypeCreateInfo::semaphoreType, {}) == VK_SEMAPHORE_TYPE_TIMELINE),
      value_(timeline_ ? chainedOr(info.pNext, &VkSemaphoreTypeCreateInfo::initialValue, 0) : 0) {}

// One batch may signal several values, in any order.
void Semaphore::advanceTo(uint64_t value) {
  uint64_t current = value_;
  while (current < value && !value_.compare_exchange_weak(current, value)) {
  }
}

extern "C" {

VkResult vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkSemaphore* out) {
  return create<Semaphore>(device, allocator, out, *info);
}

void vkDestroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* allocator) {
  destroy<Semaphore>(device, semaphore, allocator);
}

VkResult vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
  *value = Semaphore::from(semaphore)->value();
  return Device::from(device)->status();
}

VkResult vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
  Semaphore::from(info->semaphore)->advanceTo(info->value);
  Device::from(device)->wakeWaiters();
  return VK_SUCCESS;
}

VkResult vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeout) {
  return Device::from(device)->wait(timeout, [info] {
    uint32_t reached = 0;
    for (uint32_t i = 0; i < info->semaphoreCount; ++i) {
      reached += Semaphore::from(info->pSemaphores[i])->value() >= info->pValues[i] ? 1 : 0;
    }
    return reached >= ((info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) != 0 ? 1 : info->semaphoreCount);
  });
}

}  // extern "C"
}  // namespace tuff::icd
