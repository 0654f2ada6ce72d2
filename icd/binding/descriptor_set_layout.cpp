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

// A mutable binding's list of types is not needed, since every record can hold every type.
std::vector<SetBinding> bindingsOf(const VkDescriptorSetLayoutCreateInfo& info) {
  const auto* flags = findInChain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
  std::vector<SetBinding> bindings(info.bindingCount);
  for (uint32_t i = 0; i < info.bindingCount; ++i) {
    const VkDescriptorSetLayoutBinding& given = info.pBindings[i];
    bindings[i] = {.number = given.binding,
                   .type = given.descriptorType,
                   .count = given.descriptorCount,
                   .flags = flags && i < flags->bindingCount ? flags->pBindingFlags[i] : 0};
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
    : layout(std::make_shared<const SetLayout>(bindingsOf(info))) {}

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

}  // extern "C"
}  // namespace tuff::icd
