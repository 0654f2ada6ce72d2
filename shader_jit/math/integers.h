// Functions of integers of any width that our own form has no operation for.
#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

Value signedAbs(Value x);
Value signedSign(Value x);

// With the sign of `y`.
Value signedModulo(Value x, Value y);

// These give -1 where there is no such bit.
Value lowestBit(Value x);
Value highestBit(Value x);
Value highestBitUnlikeSign(Value x);

// The offset and the count have the type of `base`. The count may be zero, or the whole width.
Value insertBits(Value base, Value insert, Value offset, Value count);
Value extractBits(Value base, Value offset, Value count, bool isSigned);

Parts addWithCarry(Value a, Value b);
Parts subtractWithBorrow(Value a, Value b);

// The low half of the product, and the high one.
Parts multiplyWide(Value a, Value b, bool isSigned);

Value addSaturating(Value a, Value b, bool isSigned);

}  // namespace tuff::math
