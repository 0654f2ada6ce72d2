#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

namespace tuff {

// Joins strings and integers: concat("binding ", 3).
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  const auto append = [&text]<class Part>(const Part& part) {
    if constexpr (std::is_enum_v<Part>) {
      text += std::to_string(static_cast<int64_t>(part));
    } else if constexpr (std::is_integral_v<Part>) {
      text += std::to_string(part);
    } else {
      text += part;
    }
  };
  (append(parts), ...);
  return text;
}

// "0x1f".
std::string hex(uint64_t value);

// A name from the application, in quotes and with control characters escaped, so that it stays text in a message.
std::string quote(std::string_view name);

}  // namespace tuff
