// Gives each OpVariable its place, and its first value.
#pragma once

#include "shader_jit/spirv/entry_point.h"
#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

// Declares the module's variables that the entry point uses.
void declareGlobalVariables(Translator& translator, const EntryPoint& entryPoint);

void translateLocalVariable(Operation& op);

}  // namespace tuff::spirv
