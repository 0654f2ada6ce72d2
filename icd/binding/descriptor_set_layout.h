#pragma once

#include <memory>

#include "descriptors/set_layout.h"
#include "icd/core/object.h"

namespace tuff::icd {

class DescriptorSetLayout
    : public Handled<DescriptorSetLayout, VkDescriptorSetLayout, VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT> {
 public:
  explicit DescriptorSetLayout(const VkDescriptorSetLayoutCreateInfo& info);

  // Shared, because sets and pipeline layouts may outlive the handle.
  const std::shared_ptr<const SetLayout> layout;
};

}  // namespace tuff::icd
