#pragma once

#include <algorithm>
#include <span>
#include <string_view>

namespace tuff::icd {

// Fills a structure's array of characters, cutting the text short, between UTF-8 characters, if it does not fit.
inline void copyText(std::string_view text, std::span<char> array) {
  size_t length = std::min(text.size(), array.size() - 1);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;
  std::ranges::fill(array, '\0');
  text.copy(array.data(), length);
}

}  // namespace tuff::icd
