#include "tools/client/descriptor_memory.h"

#include <algorithm>

#define LOAD(device, name) (device).function<decltype(&(name))>(#name)

namespace tuff::client {
namespace {

constexpr VkBufferUsageFlags kDescriptorBufferUsage = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT |
                                                      VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT |
                                                      VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
constexpr BufferOptions kHeap{VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};

VkPhysicalDeviceDescriptorBufferPropertiesEXT descriptorBufferProperties(const Device& device) {
  return device.properties<VkPhysicalDeviceDescriptorBufferPropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT);
}

// It takes the sizes with robustness to be those without.
size_t descriptorBytes(const Device& device, VkDescriptorType type) {
  const VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes = descriptorBufferProperties(device);
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER: return sizes.samplerDescriptorSize;
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: return sizes.combinedImageSamplerDescriptorSize;
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE: return sizes.sampledImageDescriptorSize;
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: return sizes.storageImageDescriptorSize;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: return sizes.uniformTexelBufferDescriptorSize;
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return sizes.storageTexelBufferDescriptorSize;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER: return sizes.uniformBufferDescriptorSize;
    default: return sizes.storageBufferDescriptorSize;
  }
}

VkDeviceSize setBytes(const Device& device, VkDescriptorSetLayout layout) {
  VkDeviceSize bytes = 0;
  LOAD(device, vkGetDescriptorSetLayoutSizeEXT)(device, layout, &bytes);
  const VkDeviceSize alignment = descriptorBufferProperties(device).descriptorBufferOffsetAlignment;
  return (bytes + alignment - 1) / alignment * alignment;
}

// The reserved range is at the end.
VkBindHeapInfoEXT bindingOf(const Buffer& heap, VkDeviceSize reserved) {
  return {VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT,
          nullptr,
          {heap.deviceAddress(), heap.size()},
          heap.size() - reserved,
          reserved};
}

}  // namespace

Resource resourceOf(VkDescriptorType type, const Buffer& buffer, VkFormat format) {
  return {type, {buffer.deviceAddress(), buffer.size()}, format};
}

Resource resourceOf(VkDescriptorType type, const Image& image, VkSampler sampler) {
  return {.type = type, .image = &image, .sampler = sampler};
}

DescriptorBuffer::DescriptorBuffer(const Device& device, const std::vector<Binding>& bindings, uint32_t sets)
    : device_(&device),
      layout_(createSetLayout(device, bindings, VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT)),
      setBytes_(setBytes(device, layout_)),
      memory_(device, setBytes_ * sets, {kDescriptorBufferUsage}) {}

void DescriptorBuffer::write(uint32_t binding, const Resource& resource, uint32_t element, uint32_t set) const {
  const VkDescriptorAddressInfoEXT buffer{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr,
                                          resource.range.address, resource.range.size, resource.format};
  const VkDescriptorImageInfo image{resource.sampler, resource.image != nullptr ? resource.image->view() : nullptr,
                                    VK_IMAGE_LAYOUT_GENERAL};
  VkDescriptorGetInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, resource.type};
  if (resource.range.address != 0) info.data.pStorageBuffer = &buffer;
  if (resource.sampler != VK_NULL_HANDLE) info.data.pSampler = &resource.sampler;
  if (resource.image != nullptr) info.data.pSampledImage = &image;

  VkDeviceSize offset = 0;
  LOAD(*device_, vkGetDescriptorSetLayoutBindingOffsetEXT)(*device_, layout_, binding, &offset);
  const size_t bytes = descriptorBytes(*device_, resource.type);
  std::byte* place = &memory_.mapped<std::byte>()[set * setBytes_ + offset + element * bytes];
  LOAD(*device_, vkGetDescriptorEXT)(*device_, &info, bytes, place);
}

void DescriptorBuffer::bind(Commands& commands) const {
  const VkDescriptorBufferBindingInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                              memory_.deviceAddress(), kDescriptorBufferUsage};
  LOAD(*device_, vkCmdBindDescriptorBuffersEXT)(commands, 1, &info);
}

void DescriptorBuffer::select(Commands& commands, const Pipeline& pipeline, uint32_t set) const {
  const uint32_t buffer = 0;
  const VkDeviceSize offset = set * setBytes_;
  LOAD(*device_, vkCmdSetDescriptorBufferOffsetsEXT)(commands, pipeline.bindPoint(), pipeline.layout(), 0, 1, &buffer,
                                                     &offset);
}

DescriptorHeaps::DescriptorHeaps(const Device& device, uint32_t slots)
    : device_(&device),
      properties_(device.properties<VkPhysicalDeviceDescriptorHeapPropertiesEXT>(
          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_PROPERTIES_EXT)),
      slotBytes_(static_cast<uint32_t>(std::max(
          {properties_.bufferDescriptorSize, properties_.imageDescriptorSize, properties_.samplerDescriptorSize}))),
      resources_(device, VkDeviceSize{slots} * slotBytes_ + properties_.minResourceHeapReservedRange, kHeap),
      samplers_(device, VkDeviceSize{slots} * slotBytes_ + properties_.minSamplerHeapReservedRangeWithEmbedded, kHeap) {
}

void DescriptorHeaps::write(uint32_t slot, const Resource& resource) const {
  const VkTexelBufferDescriptorInfoEXT texels{VK_STRUCTURE_TYPE_TEXEL_BUFFER_DESCRIPTOR_INFO_EXT, nullptr,
                                              resource.format, resource.range};
  VkImageViewCreateInfo view{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO};
  const VkImageDescriptorInfoEXT image{VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT, nullptr, &view,
                                       VK_IMAGE_LAYOUT_GENERAL};
  VkResourceDescriptorInfoEXT info{VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, resource.type};
  if (resource.range.address != 0) info.data.pAddressRange = &resource.range;
  if (resource.format != VK_FORMAT_UNDEFINED) info.data.pTexelBuffer = &texels;
  if (resource.image != nullptr) {
    view.image = *resource.image;
    view.viewType = resource.image->options().type;
    view.format = resource.image->options().format;
    view.subresourceRange = resource.image->wholeRange();
    info.data.pImage = &image;
  }
  const VkHostAddressRangeEXT place{&resources_.mapped<std::byte>()[size_t{slot} * slotBytes_], slotBytes_};
  check(LOAD(*device_, vkWriteResourceDescriptorsEXT)(*device_, 1, &info, &place), "vkWriteResourceDescriptorsEXT");
}

void DescriptorHeaps::write(uint32_t slot, const VkSamplerCreateInfo& sampler) const {
  const VkHostAddressRangeEXT place{&samplers_.mapped<std::byte>()[size_t{slot} * slotBytes_], slotBytes_};
  check(LOAD(*device_, vkWriteSamplerDescriptorsEXT)(*device_, 1, &sampler, &place), "vkWriteSamplerDescriptorsEXT");
}

void DescriptorHeaps::bind(Commands& commands) const {
  const VkBindHeapInfoEXT resources = bindingOf(resources_, properties_.minResourceHeapReservedRange);
  const VkBindHeapInfoEXT samplers = bindingOf(samplers_, properties_.minSamplerHeapReservedRangeWithEmbedded);
  LOAD(*device_, vkCmdBindResourceHeapEXT)(commands, &resources);
  LOAD(*device_, vkCmdBindSamplerHeapEXT)(commands, &samplers);
}

void DescriptorHeaps::push(Commands& commands, const std::vector<uint32_t>& words) const {
  const VkPushDataInfoEXT info{VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, nullptr, 0, {words.data(), words.size() * 4}};
  LOAD(*device_, vkCmdPushDataEXT)(commands, &info);
}

VkDescriptorSetAndBindingMappingEXT mappingOf(uint32_t binding, VkDescriptorMappingSourceEXT source,
                                              const VkDescriptorMappingSourceDataEXT& data) {
  return {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
          .firstBinding = binding,
          .bindingCount = 1,
          .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
          .source = source,
          .sourceData = data};
}

VkShaderDescriptorSetAndBindingMappingInfoEXT mappingInfo(
    std::span<const VkDescriptorSetAndBindingMappingEXT> mappings) {
  return {VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, countOf(mappings),
          mappings.data()};
}

}  // namespace tuff::client
