// What the files of handlers share.
#pragma once

#include "base/simd.h"
#include "shader_jit/interpreter/step.h"

namespace tuff::interpreter {

using ir::Op;
using ir::Type;
using simd::Vector;

// The step's operand as a vector of T, or as the bits of booleans.
template <class T>
TUFF_INLINE auto operand(const Step* step, const Machine& machine, size_t index) {
  const std::byte* place = machine.registers + step->operands[index];
  if constexpr (std::is_same_v<T, bool>) {
    return simd::load<LaneBits>(place);
  } else {
    return simd::load<Vector<T>>(place);
  }
}

// Lane 0 of it.
template <class T>
TUFF_INLINE T scalar(const Step* step, const Machine& machine, size_t index) {
  return simd::load<T>(machine.registers + step->operands[index]);
}

template <class Value>
TUFF_INLINE const Step* give(const Step* step, Machine& machine, Value value) {
  simd::store(machine.registers + step->result, value);
  return step + 1;
}

// Of what a comparison of any vectors gives.
template <class Mask>
TUFF_INLINE LaneBits bitsOf(Mask mask) {
  return simd::as<LaneBits>(simd::convert<Vector<bool>>(mask < 0));
}

// The lanes of `on` where `bits` are set, and the others of `off`. T is an integer.
template <class T>
TUFF_INLINE Vector<T> blend(LaneBits bits, Vector<T> on, Vector<T> off) {
  return simd::convert<Vector<std::make_signed_t<T>>>(simd::maskOf(bits)) ? on : off;
}

// Gives choose<T>() for the unsigned integer of the type's width.
template <class Choose>
Handler* forWidth(Type type, Choose choose) {
  switch (bitWidth(type)) {
    case 8: return choose.template operator()<uint8_t>();
    case 16: return choose.template operator()<uint16_t>();
    case 32: return choose.template operator()<uint32_t>();
    default: return choose.template operator()<uint64_t>();
  }
}

Handler* handlerOfArithmetic(Op op, Type type, Type from);
Handler* handlerOfMemory(Op op, Type type);
Handler* handlerOfAtomicAccess(Special special, Type type);
Handler* handlerOfUpdate(ir::AtomicOp op, Type type);

}  // namespace tuff::interpreter
