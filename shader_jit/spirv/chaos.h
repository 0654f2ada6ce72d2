// The freedoms that TUFF_CHAOS takes with a module's values. Without it, each of these changes nothing.
#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

// What the instruction leaves in a value that it does not define: garbage in numbers and booleans, or else zeros.
Values undefinedValue(Operation& op, const Type& type);

// Gives garbage to a new Function or Private variable that has no initializer.
void spoilVariable(Operation& op, const Pointer& variable);

// Cuts the results of RelaxedPrecision arithmetic to 16 bits.
void relaxPrecision(const Operation& op, Values& results);

}  // namespace tuff::spirv
