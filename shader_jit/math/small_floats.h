// The floats of machine learning. They are stored and converted, but all arithmetic on them is that of F32s.
#pragma once

#include "shader_jit/ir/encoding.h"
#include "shader_jit/math/floats.h"

namespace tuff::math {

// The float that a value stands for: itself where its encoding is native, and otherwise an F32, which is exact.
Value decode(ir::Encoding encoding, Value x);

struct Narrowing {
  bool towardZero = false;  // And otherwise to the nearest.
  bool saturates = false;   // Of eight bits: what is out of range becomes the largest number.
};

// Any float, as a bfloat16 or as one of the floats of eight bits.
Value encode(ir::Encoding encoding, Value x, Narrowing narrowing = {});

}  // namespace tuff::math
