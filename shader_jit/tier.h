#pragma once

#include <cstdint>

namespace tuff {

// How a shader runs: at first in the interpreter, and as machine code once it has run for long enough to repay that.
enum class Tier : uint8_t { Interpreted, Compiled };

}  // namespace tuff
