#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/vulkan.h"
#include "descriptors/records.h"

namespace tuff {

inline constexpr uint32_t kMaxSetDescriptors = 1 << 22;
inline constexpr uint32_t kMaxInlineBlockBytes = 65536;

// The size of a descriptor in a descriptor buffer. A sampled image is its record and then a null one. That gives a
// mutable descriptor room for two, which vkd3d-proton needs to give each buffer view both a typed and a raw descriptor.
constexpr uint32_t bytesInDescriptorBuffer(VkDescriptorType type) {
  const bool isSampled = type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  return isSampled ? 2 * kRecordBytes : kRecordBytes;
}

enum class SetStorage : uint8_t { Set, DescriptorBuffer };

struct SetBinding {
  uint32_t number = 0;
  VkDescriptorType type = VK_DESCRIPTOR_TYPE_SAMPLER;
  uint32_t count = 0;  // Of an inline uniform block, its bytes. Of a variable-sized binding, the most that it may have.
  VkDescriptorBindingFlags flags = 0;
  std::vector<const Sampler*> immutableSamplers;  // One for each element, or none.
  uint32_t offset = 0;                            // From the start of the set. SetLayout assigns it.
  uint32_t stride = kRecordBytes;                 // Only in a descriptor buffer can it be more.

  bool isDynamic() const {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
  }
  bool isInline() const { return type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK; }
  bool isVariable() const { return (flags & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) != 0; }
};

// Where each binding lies in a set: after the header come the dynamic buffers, so that binding the set copies one run
// of records, and then the other bindings by number, which leaves the variable-sized one at the end. In a
// descriptor buffer there is no header, and an inline uniform block has no record.
class SetLayout {
 public:
  // Throws an Error when the bindings do not fit in one set.
  explicit SetLayout(std::vector<SetBinding> bindings, SetStorage storage = SetStorage::Set);

  // How many more descriptors a set of these bindings could hold, which is negative when they do not fit. A
  // variable-sized binding counts as empty unless `withVariable` is set.
  static int64_t spareDescriptors(std::span<const SetBinding> bindings, bool withVariable);

  // By number, without those that are empty.
  std::span<const SetBinding> bindings() const { return bindings_; }

  // The binding of that number, or the next one where it is empty. Null past the last.
  const SetBinding* bindingFrom(uint32_t number) const;

  uint32_t dynamicCount() const { return dynamicCount_; }

  // The size of a set whose variable-sized binding, if there is one, has that length.
  size_t bytes(uint32_t variableCount) const;

  // Tells the compiler where the bindings lie when this is set number `set`.
  void appendLocations(uint32_t set, std::vector<BindingLocation>& locations) const;

 private:
  std::vector<SetBinding> bindings_;
  SetStorage storage_;
  uint32_t dynamicCount_ = 0;
  size_t fixedBytes_;
};

}  // namespace tuff
