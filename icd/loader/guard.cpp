#include "icd/loader/guard.h"

#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/instance/instance.h"
#include "icd/queue/queue.h"

namespace tuff::icd {

VkResult handleException(VkInstance instance) noexcept {
  return instance ? Instance::from(instance)->messengers().tellOfException() : Messengers().tellOfException();
}

VkResult handleException(VkPhysicalDevice device) noexcept {
  return PhysicalDevice::from(device)->instance().messengers().tellOfException();
}

VkResult handleException(VkDevice device) noexcept { return Device::from(device)->messengers().tellOfException(); }

VkResult handleException(VkQueue queue) noexcept { return Queue::from(queue)->device().messengers().tellOfException(); }

VkResult handleException(VkCommandBuffer handle) noexcept {
  CommandBuffer& commands = *CommandBuffer::from(handle);
  const VkResult result = commands.device().messengers().tellOfException();
  commands.spoil(result);
  return result;
}

VkResult handleException(const void*) noexcept { return Messengers().tellOfException(); }

}  // namespace tuff::icd
