#include "base/log.h"

#include <cstdio>

namespace tuff {

void logLine(std::string_view message) noexcept {
  std::fprintf(stderr, "tuff: %.*s\n", static_cast<int>(message.size()), message.data());
}

}  // namespace tuff
