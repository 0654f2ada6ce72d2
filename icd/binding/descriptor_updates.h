// Turns the application's handles into records.
#pragma once

#include <vector>

#include "descriptors/set_view.h"
#include "icd/core/object.h"

namespace tuff {
class DescriptorNotes;
}

namespace tuff::icd {

// Ignores write.dstSet, which push descriptors do not have. `notes` is null unless shaders have probes.
void applyWrite(const SetView& set, const VkWriteDescriptorSet& write, DescriptorNotes* notes);

class DescriptorUpdateTemplate
    : public Handled<DescriptorUpdateTemplate, VkDescriptorUpdateTemplate, VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE> {
 public:
  explicit DescriptorUpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info);

  void apply(const SetView& set, const void* data, DescriptorNotes* notes) const;

  // Of a template for push descriptors.
  VkPipelineBindPoint bindPoint() const { return bindPoint_; }

 private:
  std::vector<VkDescriptorUpdateTemplateEntry> entries_;
  VkPipelineBindPoint bindPoint_;
};

}  // namespace tuff::icd
