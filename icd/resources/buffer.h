#pragma once

#include <memory>

#include "descriptors/long_ranges.h"
#include "icd/core/object.h"
#include "icd/device/resource_map.h"
#include "icd/resources/sparse.h"
#include "runtime/graphics/draw.h"

namespace tuff::icd {

class Device;

class Buffer : public Handled<Buffer, VkBuffer, VK_OBJECT_TYPE_BUFFER> {
 public:
  Buffer(Device& device, const VkBufferCreateInfo& info);

  void bind(Device& device, std::byte* memory);

  uint64_t size() const { return extent_.bytes(); }
  const VkMemoryRequirements& requirements() const { return requirements_; }
  SparseRange* sparse() const { return sparse_.get(); }  // Null unless it is sparse.
  bool isBound() const { return data_ != nullptr; }
  std::byte* at(uint64_t offset) const { return data_ + offset; }

  // The part of the range that lies in the buffer, which for VK_WHOLE_SIZE is all the rest. Empty for a null handle.
  static BufferRange rangeOf(VkBuffer buffer, uint64_t offset, uint64_t size = VK_WHOLE_SIZE);

 private:
  BufferExtent extent_;
  VkMemoryRequirements requirements_;
  bool hasDeviceAddress_;
  std::byte* data_ = nullptr;
  std::unique_ptr<SparseRange> sparse_;
  ResourceMap::Entry mapEntry_;
};

}  // namespace tuff::icd
