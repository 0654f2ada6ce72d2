#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "base/cpu.h"

namespace tuff {

struct ShaderOptions;
struct ShaderSource;

// A 128-bit hash of all that shapes a shader's code, the driver's build included.
using ShaderKey = std::array<uint64_t, 2>;

ShaderKey keyOf(const ShaderSource& source, const ShaderOptions& options, Cpu cpu);

// 32 hexadecimal digits.
std::string nameOf(const ShaderKey& key);

}  // namespace tuff
