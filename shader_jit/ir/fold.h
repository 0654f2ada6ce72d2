#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "shader_jit/ir/float_controls.h"

namespace tuff::ir {

// The number that a float type's bits stand for, and the bits of the nearest float to a number.
double floatOf(Type type, uint64_t bits);
uint64_t bitsOfFloat(Type type, double number);

// The magnitude below which a float of this type is denormal.
double smallestNormal(Type type);

// An integer type's bits as a signed number.
int64_t signedOf(Type type, uint64_t bits);

// What `op` gives for constant operands, the first of which has type `from`. Empty when it depends on more than those.
std::optional<uint64_t> fold(Op op, Type type, Type from, std::span<const uint64_t> operands,
                             const FloatControls& controls = {});

}  // namespace tuff::ir
