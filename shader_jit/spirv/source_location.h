#pragma once

#include "shader_jit/access_monitor.h"
#include "shader_jit/spirv/module.h"

namespace tuff::spirv {

// Where an instruction stands in the module and in its source. `variable` is what it accesses, or zero.
SourceLocation locate(const Module& module, const Instruction& instruction, Id variable);

}  // namespace tuff::spirv
