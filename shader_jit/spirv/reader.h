#pragma once

#include "shader_jit/ir/program.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"

namespace tuff::spirv {

// Translates one entry point into our own form. A value may still be used outside the body that defines it, where
// SPIR-V's dominance allows that: the first pass mends it.
//
// Throws an Error that names the instruction when the module is malformed or uses something unsupported.
ir::Program read(const ShaderSource& source, const ShaderOptions& options = {},
                 const Target& target = targetOf(bestCpu()));

}  // namespace tuff::spirv
