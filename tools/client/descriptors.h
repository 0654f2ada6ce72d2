#pragma once

#include <vector>

#include "tools/client/device.h"

namespace tuff::client {

// What one descriptor refers to. A null handle makes a null descriptor.
struct Descriptor {
  VkDescriptorType type;
  VkDescriptorBufferInfo buffer{};
  VkDescriptorImageInfo image{};
  VkBufferView texels = VK_NULL_HANDLE;

  // The result points into this object.
  VkWriteDescriptorSet asWrite(VkDescriptorSet set, uint32_t binding, uint32_t element = 0) const;
};

Descriptor storageBuffer(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE);
Descriptor uniformBuffer(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE);
Descriptor dynamic(Descriptor buffer);
Descriptor storageTexelBuffer(VkBufferView view);
Descriptor uniformTexelBuffer(VkBufferView view);
Descriptor storageImage(VkImageView view);
Descriptor sampledImage(VkImageView view);
Descriptor inputAttachment(VkImageView view);
Descriptor separateSampler(VkSampler sampler);
Descriptor combinedSampler(VkImageView view, VkSampler sampler);

struct Binding {
  VkDescriptorType type;
  uint32_t count = 1;
  VkDescriptorBindingFlags flags = 0;
  std::vector<VkDescriptorType> mutableTypes;
  const VkSampler* immutableSamplers = nullptr;
};

// Bindings are numbered from zero, and every stage sees them.
Owned<VkDescriptorSetLayout> createSetLayout(const Device& device, const std::vector<Binding>& bindings,
                                             VkDescriptorSetLayoutCreateFlags flags = 0);

struct SetOptions {
  std::vector<Binding> bindings;
  uint32_t variableCount = 0;  // For a last binding with VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT.
};

// A set with a layout and a pool of its own.
class DescriptorSet {
 public:
  // One descriptor a binding, already written.
  DescriptorSet(const Device& device, const std::vector<Descriptor>& descriptors);

  static DescriptorSet unwritten(const Device& device, const SetOptions& options);

  operator VkDescriptorSet() const { return handle_; }
  VkDescriptorSetLayout layout() const { return layout_; }
  void write(uint32_t binding, const Descriptor& descriptor, uint32_t element = 0) const;

 private:
  DescriptorSet(const SetOptions& options, const Device& device);

  VkDevice device_;
  Owned<VkDescriptorSetLayout> layout_;
  Owned<VkDescriptorPool> pool_;
  VkDescriptorSet handle_ = VK_NULL_HANDLE;
};

}  // namespace tuff::client
