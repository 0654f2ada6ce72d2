#pragma once

#include <array>
#include <cstdint>

#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"

namespace tuff {

// A 128-bit hash of all that shapes a shader's code in one build, on one CPU.
using ShaderKey = std::array<uint64_t, 2>;

ShaderKey keyOf(const ShaderSource& source, const ShaderOptions& options);

}  // namespace tuff
