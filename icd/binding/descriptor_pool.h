#pragma once

#include "descriptors/set_pool.h"
#include "icd/core/children.h"
#include "icd/core/object.h"

namespace tuff {
class DescriptorNotes;
}

namespace tuff::icd {

class DescriptorSet : public Handled<DescriptorSet, VkDescriptorSet, VK_OBJECT_TYPE_DESCRIPTOR_SET>, public Child {
 public:
  explicit DescriptorSet(SetPool::Set set) : set_(std::move(set)) {}

  const SetView& view() const { return set_.view; }

 private:
  SetPool::Set set_;
};

class DescriptorPool : public Handled<DescriptorPool, VkDescriptorPool, VK_OBJECT_TYPE_DESCRIPTOR_POOL> {
 public:
  DescriptorPool(const VkDescriptorPoolCreateInfo& info, const Allocator& allocator);

  // Returns whether there was room for all of them.
  bool allocate(const VkDescriptorSetAllocateInfo& info, VkDescriptorSet* out, DescriptorNotes* notes);
  void free(std::span<const VkDescriptorSet> sets) { sets_.remove(sets); }
  void reset() { sets_.clear(); }

 private:
  Allocator allocator_;
  SetPool pool_;
  Children<DescriptorSet> sets_;
};

}  // namespace tuff::icd
