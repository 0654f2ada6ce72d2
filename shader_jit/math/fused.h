#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

// a * b + c, rounded once in the program's mode, whether or not the CPU has such an instruction.
Value fusedMultiplyAdd(Value a, Value b, Value c);

}  // namespace tuff::math
