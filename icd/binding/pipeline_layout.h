#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "descriptors/set_layout.h"
#include "icd/core/object.h"

namespace tuff::icd {

using BindingLocations = std::shared_ptr<const std::vector<BindingLocation>>;

// No set's locations depend on another's, so layouts may have gaps and libraries may be linked in any way.
BindingLocations locateBindings(std::span<const VkDescriptorSetLayout> sets);

class PipelineLayout : public Handled<PipelineLayout, VkPipelineLayout, VK_OBJECT_TYPE_PIPELINE_LAYOUT> {
 public:
  explicit PipelineLayout(const VkPipelineLayoutCreateInfo& info);

  const BindingLocations& locations() const { return locations_; }
  const SetLayout& set(uint32_t number) const { return *sets_[number]; }

 private:
  BindingLocations locations_;
  std::array<std::shared_ptr<const SetLayout>, kMaxDescriptorSets> sets_;
};

}  // namespace tuff::icd
