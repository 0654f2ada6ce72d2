// Descriptors in the application's own memory: descriptor buffers and heaps.
#pragma once

#include <vector>

#include "base/vulkan_descriptors.h"
#include "tools/client/commands.h"

namespace tuff::client {

inline constexpr BufferOptions kBufferWithAddress{kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};

// What one such descriptor refers to. With only a type, it is a null descriptor.
struct Resource {
  VkDescriptorType type;
  VkDeviceAddressRangeEXT range{};
  VkFormat format = VK_FORMAT_UNDEFINED;  // Of a texel buffer.
  const Image* image = nullptr;
  VkSampler sampler = VK_NULL_HANDLE;  // Not for a heap.
};

// All of a buffer that has an address.
Resource resourceOf(VkDescriptorType type, const Buffer& buffer, VkFormat format = VK_FORMAT_UNDEFINED);
Resource resourceOf(VkDescriptorType type, const Image& image, VkSampler sampler = VK_NULL_HANDLE);

// A buffer of some sets of one layout.
class DescriptorBuffer {
 public:
  DescriptorBuffer(const Device& device, const std::vector<Binding>& bindings, uint32_t sets = 1);

  VkDescriptorSetLayout layout() const { return layout_; }
  const Buffer& memory() const { return memory_; }

  void write(uint32_t binding, const Resource& resource, uint32_t element = 0, uint32_t set = 0) const;
  void bind(Commands& commands) const;
  // Makes one of its sets the pipeline's set 0. The buffer must be bound.
  void select(Commands& commands, const Pipeline& pipeline, uint32_t set = 0) const;

 private:
  const Device* device_;
  Owned<VkDescriptorSetLayout> layout_;
  VkDeviceSize setBytes_;
  Buffer memory_;
};

// A resource heap and a sampler heap, with slots of one size that holds any descriptor.
class DescriptorHeaps {
 public:
  DescriptorHeaps(const Device& device, uint32_t slots);

  uint32_t slotBytes() const { return slotBytes_; }
  const Buffer& resources() const { return resources_; }
  const Buffer& samplers() const { return samplers_; }

  void write(uint32_t slot, const Resource& resource) const;
  void write(uint32_t slot, const VkSamplerCreateInfo& sampler) const;
  void bind(Commands& commands) const;
  void push(Commands& commands, const std::vector<uint32_t>& words) const;

 private:
  const Device* device_;
  VkPhysicalDeviceDescriptorHeapPropertiesEXT properties_;
  uint32_t slotBytes_;
  Buffer resources_;
  Buffer samplers_;
};

// Of one binding of set 0.
VkDescriptorSetAndBindingMappingEXT mappingOf(uint32_t binding, VkDescriptorMappingSourceEXT source,
                                              const VkDescriptorMappingSourceDataEXT& data);

// For a stage's chain. It points into `mappings`.
VkShaderDescriptorSetAndBindingMappingInfoEXT mappingInfo(
    std::span<const VkDescriptorSetAndBindingMappingEXT> mappings);

// For the chain of a pipeline that uses heaps.
constexpr VkPipelineCreateFlags2CreateInfo heapFlags(const void* next = nullptr) {
  return {VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, next, VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
}

}  // namespace tuff::client
