#include "tools/client/buffer.h"

namespace tuff::client {
namespace {

constexpr auto kHostAllocation = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;

Owned<VkBuffer> createBuffer(VkDevice device, VkDeviceSize size, const BufferOptions& options) {
  const VkExternalMemoryBufferCreateInfo external{.sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
                                                  .handleTypes = kHostAllocation};
  return {device, vkCreateBuffer, vkDestroyBuffer,
          VkBufferCreateInfo{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                             .pNext = options.hostMemory ? &external : nullptr,
                             .size = size,
                             .usage = options.usage}};
}

Owned<VkDeviceMemory> allocateFor(const Device& device, VkBuffer buffer, const BufferOptions& options) {
  VkMemoryRequirements requirements;
  vkGetBufferMemoryRequirements(device, buffer, &requirements);
  const VkImportMemoryHostPointerInfoEXT import{.sType = VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT,
                                                .handleType = kHostAllocation,
                                                .pHostPointer = options.hostMemory};
  const bool addressed = options.usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                        .pNext = options.hostMemory ? &import : nullptr,
                                        .flags = addressed ? VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT : 0u};
  return device.allocate(requirements, true, &flags);
}

}  // namespace

Buffer::Buffer(const Device& device, VkDeviceSize size, const BufferOptions& options)
    : device_(device), size_(size), handle_(createBuffer(device, size, options)) {
  memory_ = allocateFor(device, handle_, options);
  check(vkBindBufferMemory(device, handle_, memory_, 0), "vkBindBufferMemory");
  check(vkMapMemory(device, memory_, 0, VK_WHOLE_SIZE, 0, &mapped_), "vkMapMemory");
  if (!options.hostMemory) std::memset(mapped_, 0, size);
}

VkDeviceAddress Buffer::deviceAddress() const {
  const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = handle_};
  return vkGetBufferDeviceAddress(device_, &info);
}

Owned<VkBufferView> Buffer::createView(VkFormat format, VkDeviceSize offset, VkDeviceSize range) const {
  return {device_, vkCreateBufferView, vkDestroyBufferView,
          VkBufferViewCreateInfo{.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                 .buffer = handle_,
                                 .format = format,
                                 .offset = offset,
                                 .range = range}};
}

}  // namespace tuff::client
