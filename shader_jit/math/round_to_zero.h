// Arithmetic that rounds toward zero, on a CPU that rounds to nearest.
#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

// For as long as it lives, float arithmetic rounds to nearest, whatever the program's mode.
class RoundToNearest {
 public:
  explicit RoundToNearest(ir::Builder& builder) : builder_(builder), wasDirected_(builder.setDirectedRounding(false)) {}
  RoundToNearest(const RoundToNearest&) = delete;
  RoundToNearest& operator=(const RoundToNearest&) = delete;
  ~RoundToNearest() { builder_.setDirectedRounding(wasDirected_); }

 private:
  ir::Builder& builder_;
  bool wasDirected_;
};

Value addTowardZero(Value a, Value b);
Value multiplyTowardZero(Value a, Value b);
Value divideTowardZero(Value a, Value b);
Value sqrtTowardZero(Value x);

// `x` as a narrower float.
Value narrowTowardZero(ir::Type type, Value x);

// An integer as a float.
Value convertTowardZero(ir::Type type, Value integer, bool isSigned);

}  // namespace tuff::math
