// Moving numbers into and out of the bits of others. The first component always lies in the lowest bits.
#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

// The same bits as components of another type. They must fill a whole number of those.
Values reinterpret(ir::Type type, const Values& components);

// Two or four F32s, as normalized integers in one I32.
Value packNormalized(const Values& components, bool isSigned);
Values unpackNormalized(Value packed, uint32_t count, bool isSigned);

Value packHalves(const Values& components);
Values unpackHalves(Value packed);

// The component that an integer names, or the first where it names none.
Value pick(const Values& components, Value index);

}  // namespace tuff::math
