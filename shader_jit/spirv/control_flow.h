// Turns a function's graph of blocks into nested Blocks, Loops and Ifs, at the place where it is called.
#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

void translateEntryPoint(Translator& translator, Id function);
void translateCall(Operation& op);

}  // namespace tuff::spirv
