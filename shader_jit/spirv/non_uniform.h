#pragma once

#include "shader_jit/spirv/module.h"

namespace tuff::spirv {

// Whether an instruction accesses a descriptor, and nothing on the way from its variable has the NonUniform
// decoration. Vulkan asks for it on the last operand, but compilers have put it on any step, and drivers take that.
bool lacksNonUniform(const Module& module, const Instruction& access);

}  // namespace tuff::spirv
