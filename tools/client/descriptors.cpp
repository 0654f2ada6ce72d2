#include "tools/client/descriptors.h"

#include <algorithm>

namespace tuff::client {
namespace {

Descriptor imageDescriptor(VkDescriptorType type, VkImageView view, VkSampler sampler = VK_NULL_HANDLE) {
  return {.type = type, .image = {sampler, view, VK_IMAGE_LAYOUT_GENERAL}};
}

bool updatesAfterBind(const std::vector<Binding>& bindings) {
  return std::ranges::any_of(
      bindings, [](const Binding& binding) { return binding.flags & VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT; });
}

SetOptions oneBindingEach(const std::vector<Descriptor>& descriptors) {
  SetOptions options;
  for (const Descriptor& descriptor : descriptors) options.bindings.push_back({descriptor.type});
  return options;
}

Owned<VkDescriptorPool> createPool(VkDevice device, const std::vector<Binding>& bindings) {
  // A pool needs at least one size, even for a set with no binding.
  std::vector<VkDescriptorPoolSize> sizes{{VK_DESCRIPTOR_TYPE_SAMPLER, 1}};
  VkDescriptorPoolInlineUniformBlockCreateInfo inlineBlocks{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO};
  for (const Binding& binding : bindings) {
    if (binding.count) sizes.push_back({binding.type, binding.count});
    if (binding.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) ++inlineBlocks.maxInlineUniformBlockBindings;
  }
  return {device, vkCreateDescriptorPool, vkDestroyDescriptorPool,
          VkDescriptorPoolCreateInfo{
              .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
              .pNext = &inlineBlocks,
              .flags = updatesAfterBind(bindings) ? VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT : 0u,
              .maxSets = 1,
              .poolSizeCount = countOf(sizes),
              .pPoolSizes = sizes.data()}};
}

}  // namespace

VkWriteDescriptorSet Descriptor::asWrite(VkDescriptorSet set, uint32_t binding, uint32_t element) const {
  return {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
          .dstSet = set,
          .dstBinding = binding,
          .dstArrayElement = element,
          .descriptorCount = 1,
          .descriptorType = type,
          .pImageInfo = &image,
          .pBufferInfo = &buffer,
          .pTexelBufferView = &texels};
}

Descriptor storageBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize range) {
  return {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .buffer = {buffer, offset, range}};
}

Descriptor uniformBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize range) {
  return {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .buffer = {buffer, offset, range}};
}

Descriptor dynamic(Descriptor buffer) {
  buffer.type = buffer.type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC
                                                                 : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
  return buffer;
}

Descriptor storageTexelBuffer(VkBufferView view) {
  return {.type = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, .texels = view};
}

Descriptor uniformTexelBuffer(VkBufferView view) {
  return {.type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .texels = view};
}

Descriptor storageImage(VkImageView view) { return imageDescriptor(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, view); }
Descriptor sampledImage(VkImageView view) { return imageDescriptor(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, view); }
Descriptor inputAttachment(VkImageView view) { return imageDescriptor(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, view); }

Descriptor separateSampler(VkSampler sampler) {
  return imageDescriptor(VK_DESCRIPTOR_TYPE_SAMPLER, VK_NULL_HANDLE, sampler);
}

Descriptor combinedSampler(VkImageView view, VkSampler sampler) {
  return imageDescriptor(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, view, sampler);
}

Owned<VkDescriptorSetLayout> createSetLayout(const Device& device, const std::vector<Binding>& bindings,
                                             VkDescriptorSetLayoutCreateFlags flags) {
  std::vector<VkDescriptorSetLayoutBinding> entries;
  std::vector<VkDescriptorBindingFlags> entryFlags;
  std::vector<VkMutableDescriptorTypeListEXT> typeLists;
  bool anyMutable = false;
  for (const Binding& binding : bindings) {
    const VkShaderStageFlags stages =
        binding.type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
    entries.push_back({countOf(entries), binding.type, binding.count, stages, binding.immutableSamplers});
    entryFlags.push_back(binding.flags);
    typeLists.push_back({countOf(binding.mutableTypes), binding.mutableTypes.data()});
    anyMutable |= binding.type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
  }
  const VkMutableDescriptorTypeCreateInfoEXT mutableInfo{
      .sType = VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
      .mutableDescriptorTypeListCount = countOf(typeLists),
      .pMutableDescriptorTypeLists = typeLists.data()};
  const VkDescriptorSetLayoutBindingFlagsCreateInfo flagsInfo{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
      .pNext = anyMutable ? &mutableInfo : nullptr,
      .bindingCount = countOf(entryFlags),
      .pBindingFlags = entryFlags.data()};
  if (updatesAfterBind(bindings)) flags |= VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT;
  return {device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
          VkDescriptorSetLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                          .pNext = &flagsInfo,
                                          .flags = flags,
                                          .bindingCount = countOf(entries),
                                          .pBindings = entries.data()}};
}

DescriptorSet::DescriptorSet(const SetOptions& options, const Device& device)
    : device_(device), layout_(createSetLayout(device, options.bindings)), pool_(createPool(device, options.bindings)) {
  const VkDescriptorSetVariableDescriptorCountAllocateInfo counts{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO,
      .descriptorSetCount = 1,
      .pDescriptorCounts = &options.variableCount};
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .pNext = options.variableCount ? &counts : nullptr,
                                         .descriptorPool = pool_,
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = layout_.address()};
  check(vkAllocateDescriptorSets(device, &info, &handle_), "vkAllocateDescriptorSets");
}

DescriptorSet::DescriptorSet(const Device& device, const std::vector<Descriptor>& descriptors)
    : DescriptorSet(oneBindingEach(descriptors), device) {
  for (uint32_t binding = 0; binding < descriptors.size(); ++binding) write(binding, descriptors[binding]);
}

DescriptorSet DescriptorSet::unwritten(const Device& device, const SetOptions& options) { return {options, device}; }

void DescriptorSet::write(uint32_t binding, const Descriptor& descriptor, uint32_t element) const {
  const VkWriteDescriptorSet update = descriptor.asWrite(handle_, binding, element);
  vkUpdateDescriptorSets(device_, 1, &update, 0, nullptr);
}

}  // namespace tuff::client
