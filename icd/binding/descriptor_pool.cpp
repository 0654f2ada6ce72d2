#include "icd/binding/descriptor_pool.h"

#include "icd/binding/descriptor_set_layout.h"
#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/report/reporter.h"
#include "runtime/checks/descriptor_notes.h"

namespace tuff::icd {

DescriptorPool::DescriptorPool(const VkDescriptorPoolCreateInfo& info, const Allocator& allocator)
    : allocator_(allocator),
      pool_(info.maxSets, {info.pPoolSizes, info.poolSizeCount},
            chainedOr(info.pNext, &VkDescriptorPoolInlineUniformBlockCreateInfo::maxInlineUniformBlockBindings, 0)) {}

bool DescriptorPool::allocate(const VkDescriptorSetAllocateInfo& info, VkDescriptorSet* out, DescriptorNotes* notes) {
  const auto* variable = findInChain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info.pNext);
  return sets_.add(std::span(out, info.descriptorSetCount), [&](size_t i) {
    const uint32_t variableCount = variable && i < variable->descriptorSetCount ? variable->pDescriptorCounts[i] : 0;
    std::optional<SetPool::Set> set =
        pool_.allocate(DescriptorSetLayout::from(info.pSetLayouts[i])->layout, variableCount);
    if (set && notes != nullptr) notes->clear(set->view.memory(), set->view.layout().bytes(variableCount));
    return set ? makeOwned<DescriptorSet>(allocator_, std::move(*set)) : nullptr;
  });
}

extern "C" {

VkResult vkCreateDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo* info,
                                const VkAllocationCallbacks* allocator, VkDescriptorPool* out) {
  return create<DescriptorPool>(device, allocator, out, *info,
                                Device::from(device)->allocator().overriddenBy(allocator));
}

void vkDestroyDescriptorPool(VkDevice device, VkDescriptorPool pool, const VkAllocationCallbacks* allocator) {
  destroy<DescriptorPool>(device, pool, allocator);
}

VkResult vkResetDescriptorPool(VkDevice, VkDescriptorPool pool, VkDescriptorPoolResetFlags) {
  DescriptorPool::from(pool)->reset();
  return VK_SUCCESS;
}

// Applications exhaust pools on purpose, so a full pool gets no message.
VkResult vkAllocateDescriptorSets(VkDevice device, const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* out) {
  DescriptorNotes* notes = descriptorNotesOf(*Device::from(device));
  return DescriptorPool::from(info->descriptorPool)->allocate(*info, out, notes) ? VK_SUCCESS
                                                                                 : VK_ERROR_OUT_OF_POOL_MEMORY;
}

VkResult vkFreeDescriptorSets(VkDevice, VkDescriptorPool pool, uint32_t count, const VkDescriptorSet* sets) {
  DescriptorPool::from(pool)->free({sets, count});
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
