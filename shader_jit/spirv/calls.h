#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

// An OpFunctionCall, as a Call or as a copy of its function.
void translateCall(Operation& op);

// Makes the functions that the Calls so far need, and those that they need.
void translateCallees(Translator& translator);

}  // namespace tuff::spirv
