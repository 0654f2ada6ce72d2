#include "icd/binding/pipeline_layout.h"

#include "base/error.h"
#include "icd/binding/descriptor_set_layout.h"
#include "icd/device/device.h"

namespace tuff::icd {

BindingLocations locateBindings(std::span<const VkDescriptorSetLayout> sets) {
  if (sets.size() > kMaxDescriptorSets) {
    fail(VK_ERROR_UNKNOWN, "a layout of ", sets.size(), " descriptor sets is over the limit of ", kMaxDescriptorSets);
  }
  auto locations = std::make_shared<std::vector<BindingLocation>>();
  for (uint32_t number = 0; number < sets.size(); ++number) {
    if (const auto* set = DescriptorSetLayout::from(sets[number])) set->layout->appendLocations(number, *locations);
  }
  return locations;
}

PipelineLayout::PipelineLayout(const VkPipelineLayoutCreateInfo& info)
    : locations_(locateBindings({info.pSetLayouts, info.setLayoutCount})) {
  for (uint32_t number = 0; number < info.setLayoutCount; ++number) {
    if (const auto* set = DescriptorSetLayout::from(info.pSetLayouts[number])) sets_[number] = set->layout;
  }
}

extern "C" {

VkResult vkCreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo* info,
                                const VkAllocationCallbacks* allocator, VkPipelineLayout* out) {
  return create<PipelineLayout>(device, allocator, out, *info);
}

void vkDestroyPipelineLayout(VkDevice device, VkPipelineLayout layout, const VkAllocationCallbacks* allocator) {
  destroy<PipelineLayout>(device, layout, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
