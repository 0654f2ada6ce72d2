#pragma once

#include <cstddef>
#include <span>

namespace tuff {

// The linker's hash of the library or program that this code is in.
std::span<const std::byte> buildId();

}  // namespace tuff
