#include "icd/queue/fence.h"

#include "icd/device/device.h"

namespace tuff::icd {
extern "C" {

VkResult vkCreateFence(VkDevice device, const VkFenceCreateInfo* info, const VkAllocationCallbacks* allocator,
                       VkFence* out) {
  return create<Fence>(device, allocator, out, *info);
}

void vkDestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* allocator) {
  destroy<Fence>(device, fence, allocator);
}

VkResult vkResetFences(VkDevice, uint32_t count, const VkFence* fences) {
  for (const VkFence fence : std::span(fences, count)) Fence::from(fence)->signaled = false;
  return VK_SUCCESS;
}

VkResult vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 waitAll, uint64_t timeout) {
  return Device::from(device)->wait(timeout, [=] {
    const auto signaled =
        std::count_if(fences, fences + count, [](VkFence fence) { return Fence::from(fence)->signaled.load(); });
    return signaled >= (waitAll ? count : 1);
  });
}

VkResult vkGetFenceStatus(VkDevice device, VkFence fence) {
  const VkResult result = vkWaitForFences(device, 1, &fence, VK_TRUE, 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

}  // extern "C"
}  // namespace tuff::icd
