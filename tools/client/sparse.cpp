#include "tools/client/sparse.h"

#include <algorithm>

#include "tools/client/commands.h"

namespace tuff::client {

VkResult bindSparse(const Device& device, VkBindSparseInfo info) {
  info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
  const VkResult result = vkQueueBindSparse(device.queue(), 1, &info, VK_NULL_HANDLE);
  check(vkQueueWaitIdle(device.queue()), "vkQueueWaitIdle");
  return result;
}

SparseBuffer::SparseBuffer(const Device& device, VkDeviceSize blocks, VkBufferUsageFlags usage)
    : device_(&device),
      size_(blocks * kSparseBlock),
      handle_(device, vkCreateBuffer, vkDestroyBuffer,
              VkBufferCreateInfo{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                 .flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT |
                                          VK_BUFFER_CREATE_SPARSE_ALIASED_BIT,
                                 .size = size_,
                                 .usage = usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT}) {}

VkDeviceAddress SparseBuffer::deviceAddress() const {
  const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = handle_};
  return vkGetBufferDeviceAddress(*device_, &info);
}

Owned<VkDeviceMemory> SparseBuffer::allocate(uint32_t blocks) const {
  VkMemoryRequirements needs;
  vkGetBufferMemoryRequirements(*device_, handle_, &needs);
  needs.size = blocks * kSparseBlock;
  const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  return device_->allocate(needs, false, &flags);
}

void SparseBuffer::bind(uint32_t block, MemoryBlock memory) const {
  const VkSparseMemoryBind bind{block * kSparseBlock, kSparseBlock, memory.memory, memory.index * kSparseBlock};
  const VkSparseBufferMemoryBindInfo list{handle_, 1, &bind};
  check(bindSparse(*device_, {.bufferBindCount = 1, .pBufferBinds = &list}), "vkQueueBindSparse");
}

std::vector<uint32_t> SparseBuffer::read() const {
  const Buffer copy(*device_, size_);
  const VkBufferCopy region{0, 0, size_};
  run(*device_, [&](Commands& commands) { vkCmdCopyBuffer(commands, handle_, copy, 1, &region); });
  return copy.read();
}

SparseImage::SparseImage(const Device& device, const ImageOptions& options)
    : device_(&device),
      options_(options),
      handle_(
          device, vkCreateImage, vkDestroyImage,
          VkImageCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                            .flags = options.flags | VK_IMAGE_CREATE_SPARSE_BINDING_BIT |
                                     VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT,
                            .imageType = options.type == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
                            .format = options.format,
                            .extent = {options.width, options.height, options.depth},
                            .mipLevels = options.levels,
                            .arrayLayers = options.layers,
                            .samples = options.samples,
                            .usage = options.usage}) {
  uint32_t count = 0;
  vkGetImageSparseMemoryRequirements(device, handle_, &count, nullptr);
  count = 1;
  vkGetImageSparseMemoryRequirements(device, handle_, &count, &requirements_);

  const VkImageSubresourceRange range{aspectsOf(options.format), 0, options.levels, 0, options.layers};
  view_ = {device, vkCreateImageView, vkDestroyImageView,
           VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                 .image = handle_,
                                 .viewType = options.type,
                                 .format = options.format,
                                 .subresourceRange = range}};
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .image = handle_,
                                     .subresourceRange = range};
  run(device, [&](Commands& commands) {
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                         0, nullptr, 1, &barrier);
  });
}

Owned<VkDeviceMemory> SparseImage::allocate(uint32_t blocks) const {
  VkMemoryRequirements needs;
  vkGetImageMemoryRequirements(*device_, handle_, &needs);
  needs.size = blocks * kSparseBlock;
  return device_->allocate(needs, false);
}

void SparseImage::bind(VkOffset3D block, MemoryBlock memory, uint32_t level, uint32_t layer) const {
  const VkExtent3D shape = requirements_.formatProperties.imageGranularity;
  const VkExtent3D size = regionOf(level, layer).imageExtent;
  const VkOffset3D offset{block.x * static_cast<int32_t>(shape.width), block.y * static_cast<int32_t>(shape.height),
                          block.z * static_cast<int32_t>(shape.depth)};
  const VkSparseImageMemoryBind bind{
      {aspectsOf(options_.format), level, layer},
      offset,
      {std::min(shape.width, size.width - offset.x), std::min(shape.height, size.height - offset.y),
       std::min(shape.depth, size.depth - offset.z)},
      memory.memory,
      memory.index * kSparseBlock};
  const VkSparseImageMemoryBindInfo list{handle_, 1, &bind};
  check(bindSparse(*device_, {.imageBindCount = 1, .pImageBinds = &list}), "vkQueueBindSparse");
}

void SparseImage::bindMipTail(MemoryBlock memory, uint32_t layer) const {
  bindOpaque({requirements_.imageMipTailOffset + layer * requirements_.imageMipTailStride,
              requirements_.imageMipTailSize, memory.memory, memory.index * kSparseBlock});
}

Owned<VkDeviceMemory> SparseImage::bindAll() const {
  VkMemoryRequirements needs;
  vkGetImageMemoryRequirements(*device_, handle_, &needs);
  Owned<VkDeviceMemory> memory = device_->allocate(needs, false);
  bindOpaque({0, needs.size, memory, 0});
  return memory;
}

void SparseImage::write(const std::vector<uint32_t>& texels, uint32_t level, uint32_t layer) const {
  const Buffer source(*device_, texels);
  const VkBufferImageCopy region = regionOf(level, layer);
  run(*device_, [&](Commands& commands) {
    vkCmdCopyBufferToImage(commands, source, handle_, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
  });
}

std::vector<uint32_t> SparseImage::read(uint32_t level, uint32_t layer) const {
  const VkBufferImageCopy region = regionOf(level, layer);
  const VkExtent3D size = region.imageExtent;
  const Buffer copy(*device_, sizeof(uint32_t) * size.width * size.height * size.depth);
  run(*device_, [&](Commands& commands) {
    vkCmdCopyImageToBuffer(commands, handle_, VK_IMAGE_LAYOUT_GENERAL, copy, 1, &region);
  });
  return copy.read();
}

VkBufferImageCopy SparseImage::regionOf(uint32_t level, uint32_t layer) const {
  return {.imageSubresource = {aspectsOf(options_.format), level, layer, 1},
          .imageExtent = {std::max(options_.width >> level, 1U), std::max(options_.height >> level, 1U),
                          std::max(options_.depth >> level, 1U)}};
}

void SparseImage::bindOpaque(const VkSparseMemoryBind& bind) const {
  const VkSparseImageOpaqueMemoryBindInfo list{handle_, 1, &bind};
  check(bindSparse(*device_, {.imageOpaqueBindCount = 1, .pImageOpaqueBinds = &list}), "vkQueueBindSparse");
}

}  // namespace tuff::client
