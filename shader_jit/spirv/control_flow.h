// Turns a function's graph of blocks into nested Blocks, Loops and Ifs, at the place where it is called.
#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

void translateEntryPoint(Translator& translator, Id function);

// Gives what the function returns.
Values translateBody(Translator& translator, Id function, std::vector<Object> arguments);

}  // namespace tuff::spirv
