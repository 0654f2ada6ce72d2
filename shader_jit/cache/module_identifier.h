#pragma once

#include <span>

#include "shader_jit/cache/shader_key.h"

namespace tuff {

// A hash of a module's words alone, which is the same in every build.
using ModuleIdentifier = std::array<uint64_t, 2>;

ModuleIdentifier identifierOf(std::span<const uint32_t> words);

// The key of a source whose words need not be at hand.
ShaderKey keyOf(const ModuleIdentifier& module, const ShaderSource& source, const ShaderOptions& options, Cpu cpu);

}  // namespace tuff
