// Appends commands that change the GraphicsState.
#pragma once

#include <array>
#include <type_traits>

#include "icd/pipeline/partial_state.h"

namespace tuff::icd {

void setStateBytes(VkCommandBuffer commands, StateRange range, const void* bytes);

template <class T>
void setState(VkCommandBuffer commands, T GraphicsState::* member, const std::type_identity_t<T>& value) {
  setStateBytes(commands, rangeOf(member), &value);
}

// Elements past the array's end are dropped.
template <class T, size_t kSize>
void setElements(VkCommandBuffer commands, std::array<T, kSize> GraphicsState::* member, uint32_t first, uint32_t count,
                 const T* values) {
  if (first >= kSize) return;
  constexpr uint32_t kBytes = sizeof(T);
  setStateBytes(commands, {rangeOf(member).offset + first * kBytes, std::min<uint32_t>(count, kSize - first) * kBytes},
                values);
}

}  // namespace tuff::icd
