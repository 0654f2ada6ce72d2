#pragma once

#include "shader_jit/ir/program.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"
#include "shader_jit/spirv/stack_budget.h"

namespace tuff::spirv {

// Translates one entry point into the IR. A value may still be used outside the body that defines it, where
// SPIR-V's dominance allows that: the first pass mends it.
//
// Throws an Error that names the instruction when the module is malformed or uses something unsupported, and
// StackExhausted when it nests too deeply for `stackBytes`.
ir::Program read(const ShaderSource& source, const ShaderOptions& options = {},
                 const Target& target = targetOf(bestCpu()), size_t stackBytes = StackBudget::kUnlimited);

}  // namespace tuff::spirv
