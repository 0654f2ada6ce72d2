#include "descriptors/set_layout.h"

#include <algorithm>

#include "base/arithmetic.h"
#include "base/error.h"

namespace tuff {
namespace {

size_t bytesOf(const SetBinding& binding, size_t count, SetStorage storage) {
  if (binding.isInline()) return (storage == SetStorage::Set ? kRecordBytes : 0) + alignUp(count, kRecordBytes);
  return std::max<size_t>(count, 1) * binding.stride;
}

}  // namespace

SetLayout::SetLayout(std::vector<SetBinding> bindings, SetStorage storage)
    : bindings_(std::move(bindings)),
      storage_(storage),
      fixedBytes_(storage == SetStorage::Set ? sizeof(SetHeader) : 0) {
  // The bound on a variable-sized binding may be generous: only what is allocated has to fit.
  if (spareDescriptors(bindings_, false) < 0) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a descriptor set layout has more than ", kMaxSetDescriptors, " descriptors");
  }
  std::erase_if(bindings_, [](const SetBinding& binding) { return binding.count == 0; });
  std::ranges::sort(bindings_, {}, &SetBinding::number);

  for (const bool dynamic : {true, false}) {
    for (SetBinding& binding : bindings_) {
      if (binding.isDynamic() != dynamic) continue;
      binding.offset = static_cast<uint32_t>(fixedBytes_);
      if (!binding.isVariable()) fixedBytes_ += bytesOf(binding, binding.count, storage_);
      if (dynamic) dynamicCount_ += binding.count;
    }
  }
}

int64_t SetLayout::spareDescriptors(std::span<const SetBinding> bindings, bool withVariable) {
  int64_t spare = kMaxSetDescriptors;
  for (const SetBinding& binding : bindings) {
    if (binding.count == 0 || (binding.isVariable() && !withVariable)) continue;
    if (binding.isInline() && binding.count > kMaxInlineBlockBytes) return -1;
    spare -= static_cast<int64_t>(bytesOf(binding, binding.count, SetStorage::Set) / binding.stride);
  }
  return spare;
}

const SetBinding* SetLayout::bindingFrom(uint32_t number) const {
  if (number < bindings_.size() && bindings_[number].number == number) return &bindings_[number];
  const auto found = std::ranges::lower_bound(bindings_, number, {}, &SetBinding::number);
  return found == bindings_.end() ? nullptr : &*found;
}

size_t SetLayout::bytes(uint32_t variableCount) const {
  const bool variable = !bindings_.empty() && bindings_.back().isVariable();
  return fixedBytes_ + (variable ? bytesOf(bindings_.back(), variableCount, storage_) : 0);
}

void SetLayout::appendLocations(uint32_t set, std::vector<BindingLocation>& locations) const {
  const bool isInBuffer = storage_ == SetStorage::DescriptorBuffer;
  for (const SetBinding& binding : bindings_) {
    locations.push_back({
        .set = set,
        .binding = binding.number,
        .table = binding.isDynamic() ? kMaxDescriptorSets + set : set,
        .offset = binding.offset - (binding.isDynamic() ? uint32_t{sizeof(SetHeader)} : 0),
        .count = binding.isInline() ? 1 : binding.count,
        .variableCount = binding.isVariable() && !binding.isInline(),
        // A mutable record that no invocation uses may hold another type than the shader takes it for.
        .partiallyBound = (binding.flags & VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT) != 0 ||
                          binding.type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT || (isInBuffer && !binding.isInline()),
        .isInBuffer = isInBuffer,
        .stride = binding.stride,
        .inlineBytes = isInBuffer && binding.isInline() ? binding.count : 0,
    });
  }
}

}  // namespace tuff
