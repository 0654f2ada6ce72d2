#pragma once

#include <cstdint>

namespace tuff::ir {

// What the bits of a number mean, where its Type does not say. All but the first are held as integers.
enum class Encoding : uint8_t { Native, BFloat16, Float8E4M3, Float8E5M2, Signed, Unsigned };

}  // namespace tuff::ir
