#pragma once

#include <cstddef>

#include "shader_jit/ir/program.h"

namespace llvm {
class Module;
}

namespace tuff::jit {

// Adds the flat program to `module`, with a MachineCode::Entry as its first function.
void emitShader(const ir::Program& program, llvm::Module& module);

}  // namespace tuff::jit
