// Binds images to memory. It is among the window systems because the memory may be a swapchain's.
#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/resources/device_memory.h"
#include "icd/resources/image.h"
#include "icd/wsi/swapchain.h"

namespace tuff::icd {
namespace {

std::byte* memoryToBind(const VkBindImageMemoryInfo& info) {
  const auto* alias = findInChain<VkBindImageMemorySwapchainInfoKHR>(info.pNext);
  if (alias != nullptr && alias->swapchain != VK_NULL_HANDLE) {
    return Swapchain::from(alias->swapchain)->memoryOf(alias->imageIndex);
  }
  return DeviceMemory::from(info.memory)->data() + info.memoryOffset;
}

}  // namespace

extern "C" {

VkResult vkBindImageMemory2(VkDevice device, uint32_t count, const VkBindImageMemoryInfo* infos) {
  for (const VkBindImageMemoryInfo& info : std::span(infos, count)) {
    Image::from(info.image)
        ->bind(*Device::from(device), chainedOr(info.pNext, &VkBindImagePlaneMemoryInfo::planeAspect, {}),
               memoryToBind(info));
    confirmBind(info.pNext);
  }
  return VK_SUCCESS;
}

VkResult vkBindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize offset) {
  const VkBindImageMemoryInfo info{.image = image, .memory = memory, .memoryOffset = offset};
  return vkBindImageMemory2(device, 1, &info);
}

}  // extern "C"
}  // namespace tuff::icd
