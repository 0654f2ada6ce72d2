#pragma once

#include <cstddef>

#include "shader_jit/ir/program.h"

namespace llvm {
class Module;
}

namespace tuff::jit {

// Adds the program to `module` as a Shader::Entry. Returns how much scratch memory it needs.
size_t emitShader(const ir::Program& program, llvm::Module& module);

}  // namespace tuff::jit
