#pragma once

#include "icd/core/object.h"
#include "icd/device/resource_map.h"
#include "runtime/graphics/draw.h"

namespace tuff::icd {

class Device;

class Buffer : public Handled<Buffer, VkBuffer, VK_OBJECT_TYPE_BUFFER> {
 public:
  explicit Buffer(const VkBufferCreateInfo& info);

  void bind(Device& device, std::byte* memory);

  uint64_t size() const { return size_; }
  uint32_t alignment() const { return alignment_; }
  bool isBound() const { return data_ != nullptr; }
  std::byte* at(uint64_t offset) const { return data_ + offset; }

  // The part of the range that lies in the buffer, which for VK_WHOLE_SIZE is all the rest. Empty for a null handle.
  static BufferRange rangeOf(VkBuffer buffer, uint64_t offset, uint64_t size = VK_WHOLE_SIZE);

 private:
  uint64_t size_;
  uint32_t alignment_;
  bool hasDeviceAddress_;
  std::byte* data_ = nullptr;
  ResourceMap::Entry mapEntry_;
};

}  // namespace tuff::icd
