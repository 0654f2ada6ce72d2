// Vulkan's way of returning a list: the count alone, or as many elements as the caller has room for.
#pragma once

#include <algorithm>
#include <iterator>

#include "base/vulkan.h"

namespace tuff::icd {

// Calls fill(element, value) for each value that fits.
template <class Values, class Element, class Fill>
VkResult enumerate(const Values& values, uint32_t* count, Element* elements, Fill fill) {
  const auto total = static_cast<uint32_t>(std::size(values));
  *count = elements ? std::min(*count, total) : total;
  for (uint32_t i = 0; elements != nullptr && i < *count; ++i) fill(elements[i], values[i]);
  return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

template <class Values, class Element>
VkResult enumerate(const Values& values, uint32_t* count, Element* elements) {
  return enumerate(values, count, elements, [](Element& element, const Element& value) { element = value; });
}

}  // namespace tuff::icd
