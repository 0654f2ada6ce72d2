#include "shader_jit/passes/texel_codec.h"

#include "shader_jit/ir/value.h"

namespace tuff::ir {
namespace {

bool isSigned(Numeric numeric) { return numeric == Numeric::Snorm || numeric == Numeric::Sint; }

uint32_t lowBits(uint32_t count) { return UINT32_MAX >> (32 - count); }
uint32_t highestOf(Numeric numeric, uint32_t bits) { return lowBits(isSigned(numeric) ? bits - 1 : bits); }

// A product with the reciprocal in two parts rounds as the division would, and is quicker.
Value divideExactly(Value number, uint32_t divisor) {
  if (!number.builder().program().target->hasFma) return number / divisor;
  const double reciprocal = 1.0 / divisor;
  const auto high = static_cast<float>(reciprocal);
  return fma(number, high, number * (reciprocal - high));
}

Value decodeChannel(Numeric numeric, Channel channel, Value word) {
  const uint32_t shift = channel.shift % 32;
  const Value bits = isSigned(numeric) ? signedShiftRight(word << (32 - shift - channel.bits), 32 - channel.bits)
                                       : word >> shift & lowBits(channel.bits);
  const auto normalized = [&] {
    return divideExactly(convert(Op::SignedToFloat, Type::F32, bits), highestOf(numeric, channel.bits));
  };
  switch (numeric) {
    case Numeric::Unorm: return normalized();
    case Numeric::Snorm: return max(normalized(), -1);
    case Numeric::Sfloat:
      if (channel.bits == 32) return bitcast(Type::F32, bits);
      return convert(Op::FloatToFloat, Type::F32, bitcast(Type::F16, resizeUnsigned(Type::I16, bits)));
    default: return bits;
  }
}

// The channel's bits are the low ones of the result.
Value encodeChannel(Numeric numeric, uint32_t bits, Value value) {
  // Adding this leaves the nearest integer in the low bits of a float. The product is rounded first, as it is by a
  // texture's routine.
  constexpr float kRounder = 0x1.8p23F;
  const uint32_t highest = highestOf(numeric, bits);
  const auto normalized = [&](Value clamped) { return bitcast(Type::I32, clamped * highest + kRounder); };
  switch (numeric) {
    case Numeric::Unorm: return normalized(clamp(value, 0, 1));
    case Numeric::Snorm: return normalized(select(equal(value, value), clamp(value, -1, 1), 0));
    case Numeric::Uint: return min(value, highest);
    case Numeric::Sint: return bits == 32 ? value : binary(Op::SMax, binary(Op::SMin, value, highest), ~highest);
    default:
      if (bits == 32) return bitcast(Type::I32, value);
      return resizeUnsigned(Type::I32, bitcast(Type::I16, convert(Op::FloatToFloat, Type::F16, value)));
  }
}

}  // namespace

bool canConvert(const Format& format, Type type) {
  if (format.bytes == 0) return false;
  if (format.isInteger()) return type == (format.channels[0].bits == 64 ? Type::I64 : Type::I32);
  return type == Type::F32 &&
         (format.numeric == Numeric::Unorm || format.numeric == Numeric::Snorm || format.numeric == Numeric::Sfloat);
}

Type wordTypeOf(const Format& format) {
  return format.channels[0].bits == 64 ? Type::I64 : integerType(format.bytes * 8 < 32 ? format.bytes * 8 : 32);
}

Values decodeTexel(const Format& format, const Values& words, Type type) {
  Builder& builder = words[0].builder();
  Values components;
  for (const Channel& channel : format.channels) {
    if (channel.bits == 0) {
      components.push_back(constantLike(builder.constant(type, 0), components.size() == 3 ? 1 : 0));
    } else if (type == Type::I64) {
      components.push_back(words[0]);
    } else {
      components.push_back(
          decodeChannel(format.numeric, channel, resizeUnsigned(Type::I32, words[channel.shift / 32])));
    }
  }
  return components;
}

Values encodeTexel(const Format& format, const Values& components) {
  const Type type = wordTypeOf(format);
  if (type == Type::I64) return {components[0]};
  Values words(format.bytes / byteWidth(type), components[0].builder().u32(0));
  for (size_t i = 0; i < format.channels.size(); ++i) {
    const auto [shift, bits] = format.channels[i];
    if (bits == 0) continue;
    words[shift / 32] = words[shift / 32] | (encodeChannel(format.numeric, bits, components[i]) & lowBits(bits))
                                                << shift % 32;
  }
  words[0] = resizeUnsigned(type, words[0]);
  return words;
}

}  // namespace tuff::ir
