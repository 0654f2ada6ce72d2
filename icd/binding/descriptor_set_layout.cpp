#include "icd/binding/descriptor_set_layout.h"

#include <algorithm>

#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/resources/sampler.h"

namespace tuff::icd {
namespace {

bool hasImmutableSamplers(const VkDescriptorSetLayoutBinding& binding) {
  return (binding.descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER ||
          binding.descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) &&
         binding.pImmutableSamplers != nullptr;
}

// Push descriptors and embedded samplers lie in the command buffer, as sets.
SetStorage storageOf(const VkDescriptorSetLayoutCreateInfo& info) {
  constexpr VkDescriptorSetLayoutCreateFlags kNeedsNoBuffer =
      VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR |
      VK_DESCRIPTOR_SET_LAYOUT_CREATE_EMBEDDED_IMMUTABLE_SAMPLERS_BIT_EXT;
  const bool isForBuffers = (info.flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT) != 0;
  return isForBuffers && (info.flags & kNeedsNoBuffer) == 0 ? SetStorage::DescriptorBuffer : SetStorage::Set;
}

// In a set, every record can hold every type. In a descriptor buffer, a mutable descriptor has its largest type's size.
uint32_t strideOf(const VkDescriptorSetLayoutCreateInfo& info, uint32_t index) {
  if (storageOf(info) == SetStorage::Set) return kRecordBytes;
  const VkDescriptorType type = info.pBindings[index].descriptorType;
  uint32_t stride = bytesInDescriptorBuffer(type);
  const auto* lists = findInChain<VkMutableDescriptorTypeCreateInfoEXT>(info.pNext);
  if (type != VK_DESCRIPTOR_TYPE_MUTABLE_EXT || lists == nullptr || index >= lists->mutableDescriptorTypeListCount)
    return stride;
  const VkMutableDescriptorTypeListEXT& list = lists->pMutableDescriptorTypeLists[index];
  for (const VkDescriptorType held : std::span(list.pDescriptorTypes, list.descriptorTypeCount))
    stride = std::max(stride, bytesInDescriptorBuffer(held));
  return stride;
}

std::vector<SetBinding> bindingsOf(const VkDescriptorSetLayoutCreateInfo& info) {
  const auto* flags = findInChain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
  std::vector<SetBinding> bindings(info.bindingCount);
  for (uint32_t i = 0; i < info.bindingCount; ++i) {
    const VkDescriptorSetLayoutBinding& given = info.pBindings[i];
    bindings[i] = {.number = given.binding,
                   .type = given.descriptorType,
                   .count = given.descriptorCount,
                   .flags = flags && i < flags->bindingCount ? flags->pBindingFlags[i] : 0,
                   .stride = strideOf(info, i)};
    if (!hasImmutableSamplers(given)) continue;
    for (const VkSampler sampler : std::span(given.pImmutableSamplers, given.descriptorCount)) {
      bindings[i].immutableSamplers.push_back(Sampler::stateOf(sampler));
    }
  }
  return bindings;
}

uint32_t maxVariableCount(std::span<const SetBinding> bindings) {
  const auto variable = std::ranges::find_if(bindings, &SetBinding::isVariable);
  if (variable == bindings.end()) return 0;
  const auto spare = static_cast<uint32_t>(std::max<int64_t>(SetLayout::spareDescriptors(bindings, false), 0));
  return variable->isInline() ? std::min(spare, kMaxInlineBlockBytes) : spare;
}

}  // namespace

DescriptorSetLayout::DescriptorSetLayout(const VkDescriptorSetLayoutCreateInfo& info)
    : layout(std::make_shared<const SetLayout>(bindingsOf(info), storageOf(info))) {}

extern "C" {

VkResult vkCreateDescriptorSetLayout(VkDevice device, const VkDescriptorSetLayoutCreateInfo* info,
                                     const VkAllocationCallbacks* allocator, VkDescriptorSetLayout* out) {
  return create<DescriptorSetLayout>(device, allocator, out, *info);
}

void vkDestroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout layout,
                                  const VkAllocationCallbacks* allocator) {
  destroy<DescriptorSetLayout>(device, layout, allocator);
}

void vkGetDescriptorSetLayoutSupport(VkDevice, const VkDescriptorSetLayoutCreateInfo* info,
                                     VkDescriptorSetLayoutSupport* support) {
  const std::vector<SetBinding> bindings = bindingsOf(*info);
  support->supported = SetLayout::spareDescriptors(bindings, true) >= 0;
  fillInChain<VkDescriptorSetVariableDescriptorCountLayoutSupport>(
      support->pNext, {.maxVariableDescriptorCount = maxVariableCount(bindings)});
}

void vkGetDescriptorSetLayoutSizeEXT(VkDevice, VkDescriptorSetLayout handle, VkDeviceSize* bytes) {
  const SetLayout& layout = *DescriptorSetLayout::from(handle)->layout;
  *bytes = layout.bytes(layout.bindings().empty() ? 0 : layout.bindings().back().count);
}

void vkGetDescriptorSetLayoutBindingOffsetEXT(VkDevice, VkDescriptorSetLayout handle, uint32_t number,
                                              VkDeviceSize* offset) {
  const SetLayout& layout = *DescriptorSetLayout::from(handle)->layout;
  const SetBinding* binding = layout.bindingFrom(number);
  *offset = binding != nullptr ? binding->offset : layout.bytes(0);
}

}  // extern "C"
}  // namespace tuff::icd
