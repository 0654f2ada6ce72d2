#pragma once

#include "shader_jit/ir/builder.h"

namespace tuff::ir {

// A simpler value that equals `op` on these operands, or no value.
//
// Sums are brought to the form `x + constant`, so that the accesses of an unrolled loop share one address and differ in
// their displacements. Float arithmetic is never reordered.
Value simplify(Builder& builder, Op op, Type type, std::span<const Value> operands);

}  // namespace tuff::ir
