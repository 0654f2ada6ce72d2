// Resources with sparse residency. Each bind waits for the queue.
#pragma once

#include <vector>

#include "tools/client/image.h"

namespace tuff::client {

inline constexpr VkDeviceSize kSparseBlock = 65536;

// A block of memory, or with no memory none.
struct MemoryBlock {
  VkDeviceMemory memory = VK_NULL_HANDLE;
  uint32_t index = 0;
};

// Gives the result of vkQueueBindSparse, once the queue is idle. The structure's type is filled in.
VkResult bindSparse(const Device& device, VkBindSparseInfo info);

// It starts unbound, and has a device address.
class SparseBuffer {
 public:
  SparseBuffer(const Device& device, VkDeviceSize blocks, VkBufferUsageFlags usage = kCommonBufferUsage);

  operator VkBuffer() const { return handle_; }
  VkDeviceAddress deviceAddress() const;

  Owned<VkDeviceMemory> allocate(uint32_t blocks) const;
  void bind(uint32_t block, MemoryBlock memory) const;
  std::vector<uint32_t> read() const;

 private:
  const Device* device_;
  VkDeviceSize size_;
  Owned<VkBuffer> handle_;
};

// It starts unbound, and is in the general layout. It has one aspect, and its options must name their usage.
class SparseImage {
 public:
  SparseImage(const Device& device, const ImageOptions& options);

  operator VkImage() const { return handle_; }
  VkImageView view() const { return view_; }
  const VkSparseImageMemoryRequirements& requirements() const { return requirements_; }

  Owned<VkDeviceMemory> allocate(uint32_t blocks) const;
  // `block` counts blocks.
  void bind(VkOffset3D block, MemoryBlock memory, uint32_t level = 0, uint32_t layer = 0) const;
  void bindMipTail(MemoryBlock memory, uint32_t layer = 0) const;
  // Binds every block to new memory.
  Owned<VkDeviceMemory> bindAll() const;

  // One layer of one level, of a format with four bytes a texel.
  void write(const std::vector<uint32_t>& texels, uint32_t level = 0, uint32_t layer = 0) const;
  std::vector<uint32_t> read(uint32_t level = 0, uint32_t layer = 0) const;

 private:
  VkBufferImageCopy regionOf(uint32_t level, uint32_t layer) const;
  void bindOpaque(const VkSparseMemoryBind& bind) const;

  const Device* device_;
  ImageOptions options_;
  Owned<VkImage> handle_;
  Owned<VkImageView> view_;
  VkSparseImageMemoryRequirements requirements_{};
};

}  // namespace tuff::client
