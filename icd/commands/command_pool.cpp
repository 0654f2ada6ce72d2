#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"

namespace tuff::icd {
namespace {

class CommandPool : public Handled<CommandPool, VkCommandPool, VK_OBJECT_TYPE_COMMAND_POOL> {
 public:
  CommandPool(Device& device, const VkAllocationCallbacks* callbacks)
      : device_(device), allocator_(device.allocator().overriddenBy(callbacks)) {}

  void allocate(std::span<VkCommandBuffer> out) {
    buffers_.add(out, [this](size_t) { return makeOwned<CommandBuffer>(allocator_, device_, allocator_); });
  }

  Children<CommandBuffer>& buffers() { return buffers_; }

 private:
  Device& device_;
  Allocator allocator_;
  Children<CommandBuffer> buffers_;
};

}  // namespace

extern "C" {

VkResult vkCreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo*, const VkAllocationCallbacks* allocator,
                             VkCommandPool* out) {
  return create<CommandPool>(device, allocator, out, allocator);
}

void vkDestroyCommandPool(VkDevice device, VkCommandPool pool, const VkAllocationCallbacks* allocator) {
  destroy<CommandPool>(device, pool, allocator);
}

VkResult vkResetCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolResetFlags flags) {
  for (const Owned<CommandBuffer>& commands : CommandPool::from(pool)->buffers().all()) {
    commands->reset((flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT) != 0);
  }
  return VK_SUCCESS;
}

void vkTrimCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolTrimFlags) {
  for (const Owned<CommandBuffer>& commands : CommandPool::from(pool)->buffers().all()) commands->trim();
}

VkResult vkAllocateCommandBuffers(VkDevice, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* out) {
  CommandPool::from(info->commandPool)->allocate({out, info->commandBufferCount});
  return VK_SUCCESS;
}

void vkFreeCommandBuffers(VkDevice, VkCommandPool pool, uint32_t count, const VkCommandBuffer* buffers) {
  CommandPool::from(pool)->buffers().remove(std::span(buffers, count));
}

}  // extern "C"
}  // namespace tuff::icd
