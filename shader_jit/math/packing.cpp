#include "shader_jit/math/packing.h"

#include <cmath>

#include "shader_jit/math/integers.h"
#include "shader_jit/math/round_to_zero.h"

namespace tuff::math {
namespace {

using ir::Op;
using ir::Type;

// The integer that stands for one.
uint32_t unitOf(uint32_t bits, bool isSigned) { return (1u << (isSigned ? bits - 1 : bits)) - 1; }

// Quicker than a division. The head of the reciprocal is short enough for its product to be exact.
Value divideByUnit(Value whole, uint32_t unit) {
  const double scale = 1 << 23;
  const double head = std::floor(scale / unit) / scale;
  return fma(whole, head, whole * (1.0 / unit - head));
}

}  // namespace

Values reinterpret(Type type, const Values& components) {
  const uint32_t from = bitWidth(components[0].type());
  const uint32_t to = bitWidth(type);
  const Type integer = ir::integerType(to);
  Values results;
  for (size_t bit = 0; bit < from * components.size(); bit += to) {
    Value bits = resizeUnsigned(integer, bitsOf(components[bit / from]) >> bit % from);
    for (size_t at = from; at < to; at += from) {
      bits = bits | resizeUnsigned(integer, bitsOf(components[(bit + at) / from])) << at;
    }
    results.push_back(bitcast(type, bits));
  }
  return results;
}

Value packNormalized(const Values& components, bool isSigned) {
  const auto bits = static_cast<uint32_t>(32 / components.size());
  Value packed = components[0].builder().u32(0);
  for (size_t i = 0; i < components.size(); ++i) {
    const Value rounded = unary(Op::RoundToEven, clamp(components[i], isSigned ? -1 : 0, 1) * unitOf(bits, isSigned));
    packed = packed | (convert(Op::FloatToSigned, Type::I32, rounded) & unitOf(bits, false)) << i * bits;
  }
  return packed;
}

Values unpackNormalized(Value packed, uint32_t count, bool isSigned) {
  ir::Builder& builder = packed.builder();
  const uint32_t bits = 32 / count;
  Values components;
  for (uint32_t i = 0; i < count; ++i) {
    const Value field = extractBits(packed, builder.u32(i * bits), builder.u32(bits), isSigned);
    const Value number = divideByUnit(convert(Op::SignedToFloat, Type::F32, field), unitOf(bits, isSigned));
    components.push_back(isSigned ? max(number, -1) : number);
  }
  return components;
}

Value packHalves(const Values& components) {
  const auto narrow = [](Value x) {
    const bool truncates = x.builder().program().floatControls.roundToZero.has(Type::F16);
    return truncates ? narrowTowardZero(Type::F16, x) : toFloat(Type::F16, x);
  };
  return reinterpret(Type::I32, {narrow(components[0]), narrow(components[1])})[0];
}

Values unpackHalves(Value packed) {
  const Values halves = reinterpret(Type::F16, {packed});
  return {toFloat(Type::F32, flushed(halves[0])), toFloat(Type::F32, flushed(halves[1]))};
}

Value pick(const Values& components, Value index) {
  Value picked = components[0];
  for (size_t i = 1; i < components.size(); ++i) picked = select(equal(index, i), components[i], picked);
  return picked;
}

}  // namespace tuff::math
