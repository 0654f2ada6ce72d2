#pragma once

#include <concepts>
#include <type_traits>

namespace tuff {

template <std::unsigned_integral T>
constexpr T divideRoundingUp(T value, std::type_identity_t<T> divisor) {
  return value / divisor + (value % divisor != 0);
}

template <std::unsigned_integral T>
constexpr T alignUp(T value, std::type_identity_t<T> alignment) {
  return divideRoundingUp(value, alignment) * alignment;
}

}  // namespace tuff
