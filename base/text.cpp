#include "base/text.h"

#include <array>
#include <charconv>

namespace tuff {

std::string hex(uint64_t value) {
  std::array<char, 16> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), value, 16).ptr;
  return "0x" + std::string(digits.begin(), end);
}

std::string quote(std::string_view name) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text = "\"";
  for (const unsigned char letter : name) {
    if (letter < ' ' || letter == 0x7f) {
      text += {'\\', 'x', kDigits[letter >> 4], kDigits[letter & 15]};
      continue;
    }
    if (letter == '"' || letter == '\\') text += '\\';
    text += static_cast<char>(letter);
  }
  return text + '"';
}

}  // namespace tuff
