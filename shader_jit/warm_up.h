#pragma once

#include "shader_jit/llvm/code_generator.h"
#include "shader_jit/target.h"

namespace tuff {

// Generates the code of a small program, and throws it away. LLVM's first compile in a process costs about 5 ms more
// than a later one, for its tables and its pages, and this lets an idle core pay for that.
void warmUp(jit::CodeGenerator& generator, const Target& target) noexcept;

}  // namespace tuff
