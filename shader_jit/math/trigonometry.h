// The circular functions, of F32s.
#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

Value sin(Value x);
Value cos(Value x);
Value tan(Value x);
Value asin(Value x);
Value acos(Value x);
Value atan(Value x);
Value atan2(Value y, Value x);

}  // namespace tuff::math
