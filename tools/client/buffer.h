#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include <vector>

#include "tools/client/device.h"

namespace tuff::client {

inline constexpr VkBufferUsageFlags kCommonBufferUsage =
    VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
    VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
    VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

struct BufferOptions {
  VkBufferUsageFlags usage = kCommonBufferUsage;
  void* hostMemory = nullptr;  // Imported through VK_EXT_external_memory_host, and left as it is.
};

// A buffer that stays mapped.
class Buffer {
 public:
  // Starts as zeros.
  Buffer(const Device& device, VkDeviceSize size, const BufferOptions& options = {});

  template <typename T>
  Buffer(const Device& device, const std::vector<T>& contents, const BufferOptions& options = {})
      : Buffer(device, contents.size() * sizeof(T), options) {
    std::memcpy(mapped_, contents.data(), size_);
  }

  operator VkBuffer() const { return handle_; }
  VkDeviceSize size() const { return size_; }

  // Needs VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT.
  VkDeviceAddress deviceAddress() const;

  template <typename T = uint32_t>
  std::span<T> mapped() const {
    return {static_cast<T*>(mapped_), size_ / sizeof(T)};
  }

  template <typename T = uint32_t>
  std::vector<T> read() const {
    const std::span<T> contents = mapped<T>();
    return {contents.begin(), contents.end()};
  }

  Owned<VkBufferView> createView(VkFormat format, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE) const;

 private:
  VkDevice device_;
  VkDeviceSize size_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkBuffer> handle_;
  void* mapped_ = nullptr;
};

}  // namespace tuff::client
