// Powers, logarithms and the hyperbolic functions, of F32s. A denormal argument or result counts as zero.
#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

Value exp2(Value x);
Value exp(Value x);
Value log2(Value x);
Value log(Value x);
Value pow(Value x, Value y);

Value sinh(Value x);
Value cosh(Value x);
Value tanh(Value x);
Value asinh(Value x);
Value acosh(Value x);
Value atanh(Value x);

}  // namespace tuff::math
