#pragma once

#include "shader_jit/ir/ops.h"

namespace tuff::ir {

class TypeSet {
 public:
  bool has(Type type) const { return (bits_ & bitOf(type)) != 0; }
  bool empty() const { return bits_ == 0; }
  void add(Type type) { bits_ |= bitOf(type); }
  void remove(Type type) { bits_ &= ~bitOf(type); }

 private:
  static uint32_t bitOf(Type type) { return 1U << static_cast<uint32_t>(type); }

  uint32_t bits_ = 0;
};

// Where a program's arithmetic departs from IEEE's defaults.
struct FloatControls {
  TypeSet flushToZero;  // Arithmetic takes a denormal operand as zero, and gives zero for a denormal result.
  TypeSet roundToZero;  // The rounding of the instructions that have Attributes::roundsToZero.

  // Whether `op` flushes its operands, or its result, of this type. A half is converted as it is, because that is how
  // it is loaded from an input and stored to an output.
  bool flushes(Op op, Type type) const {
    return flushToZero.has(type) && traits(op).is(kFloatArithmetic) && !(op == Op::FloatToFloat && type == Type::F16);
  }
};

}  // namespace tuff::ir
