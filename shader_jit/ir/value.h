// Arithmetic on Values, so that code that emits reads like the code that it emits.
//
// An operator picks the float or the integer operation by its operands' type. Where the sign matters it takes integers
// as unsigned, and the signed forms have names. A number beside a Value becomes a constant of that Value's type.
#pragma once

#include <concepts>
#include <type_traits>

#include "shader_jit/ir/builder.h"

namespace tuff::ir {

// A Value or a number.
class Operand {
 public:
  Operand(Value value) : value_(value) {}
  template <class Number>
    requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
  Operand(Number number) : real_(static_cast<double>(number)) {
    if constexpr (!std::floating_point<Number>) bits_ = static_cast<uint64_t>(number);
  }

  // This operand if it is a Value, and otherwise `other`, which must then be one.
  Value valueOr(const Operand& other) const { return value_.exists() ? value_ : other.value_; }

  // As a Value, with the type of `sibling` if it is a number.
  Value like(Value sibling) const;

 private:
  Value value_;
  double real_ = 0;
  uint64_t bits_ = 0;
};

// A constant with the type of `sibling`.
inline Value constantLike(Value sibling, const Operand& number) { return number.like(sibling); }

Value unary(Op op, Value a);
Value binary(Op op, const Operand& a, const Operand& b);
Value convert(Op op, Type type, Value a);

Value operator+(const Operand& a, const Operand& b);
Value operator-(const Operand& a, const Operand& b);
Value operator*(const Operand& a, const Operand& b);
Value operator/(const Operand& a, const Operand& b);
Value operator%(const Operand& a, const Operand& b);
Value operator&(const Operand& a, const Operand& b);
Value operator|(const Operand& a, const Operand& b);
Value operator^(const Operand& a, const Operand& b);
Value operator<<(const Operand& a, const Operand& b);
Value operator>>(const Operand& a, const Operand& b);
Value operator-(Value a);
Value operator~(Value a);  // Of booleans too.

// Of floats these are as in C++: all false with a NaN, but for notEqual.
Value operator<(const Operand& a, const Operand& b);
Value operator<=(const Operand& a, const Operand& b);
Value operator>(const Operand& a, const Operand& b);
Value operator>=(const Operand& a, const Operand& b);
Value equal(const Operand& a, const Operand& b);
Value notEqual(const Operand& a, const Operand& b);

Value signedLess(const Operand& a, const Operand& b);
Value signedShiftRight(const Operand& a, const Operand& b);

// At least one of `a` and `b` is a Value.
Value select(Value condition, const Operand& a, const Operand& b);

// Where either float is NaN, min and max give `b`. So clamp gives `low` for a NaN.
Value min(const Operand& a, const Operand& b);
Value max(const Operand& a, const Operand& b);
Value clamp(Value a, const Operand& low, const Operand& high);

// a * b + c. At least one of `a` and `b` is a Value.
Value fma(const Operand& a, const Operand& b, const Operand& c);

// `a`, with a denormal made zero if the program flushes its type.
Value flushed(Value a);

Value bitcast(Type type, Value a);

// The integer `a` as a wider, a narrower or the same type.
Value resizeUnsigned(Type type, Value a);
Value resizeSigned(Type type, Value a);

}  // namespace tuff::ir
