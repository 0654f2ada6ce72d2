#pragma once

#include <string_view>

namespace tuff {

// Writes "tuff: message" to stderr as one line, which lines from other threads do not break into.
void logLine(std::string_view message) noexcept;

}  // namespace tuff
