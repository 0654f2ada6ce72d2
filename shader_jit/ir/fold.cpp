#include "shader_jit/ir/fold.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace tuff::ir {
namespace {

using Bits = std::array<uint64_t, 3>;

uint64_t dotBytes(Op op, uint64_t a, uint64_t b) {
  const auto byte = [](uint64_t bits, bool isSigned) { return isSigned ? signedOf(Type::I8, bits) : bits & 0xff; };
  uint64_t sum = 0;
  for (uint32_t shift = 0; shift < 32; shift += 8)
    sum += byte(a >> shift, op != Op::UDot) * byte(b >> shift, op == Op::SDot);
  return sum;
}

std::optional<uint64_t> foldInteger(Op op, Type type, const Bits& operands) {
  const uint64_t a = operands[0];
  const uint64_t b = operands[1];
  const int64_t signedA = signedOf(type, a);
  const int64_t signedB = signedOf(type, b);
  const uint32_t width = bitWidth(type);
  switch (op) {
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::SDiv: return signedB == -1 ? 0 - a : signedA / (b == 0 ? 1 : signedB);
    case Op::UDiv: return a / std::max<uint64_t>(b, 1);
    case Op::SRem: return signedB == -1 || b == 0 ? 0 : signedA % signedB;
    case Op::URem: return a % std::max<uint64_t>(b, 1);
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Shl: return a << b % width;
    case Op::LShr: return a >> b % width;
    case Op::AShr: return signedA >> b % width;
    case Op::SMin: return std::min(signedA, signedB);
    case Op::SMax: return std::max(signedA, signedB);
    case Op::UMin: return std::min(a, b);
    case Op::UMax: return std::max(a, b);
    case Op::PopCount: return std::popcount(a);
    case Op::BitReverse: return __builtin_bitreverse64(a) >> (64 - width);
    case Op::LeadingZeros: return width - std::bit_width(a);
    case Op::TrailingZeros: return std::min<uint32_t>(std::countr_zero(a), width);
    case Op::SDot:
    case Op::UDot:
    case Op::SUDot: return dotBytes(op, a, b);
    case Op::Equal: return a == b;
    case Op::NotEqual: return a != b;
    case Op::SLess: return signedA < signedB;
    case Op::SLessEqual: return signedA <= signedB;
    case Op::ULess: return a < b;
    case Op::ULessEqual: return a <= b;
    case Op::Truncate:
    case Op::ZeroExtend: return a;
    case Op::SignExtend: return signedA;
    default: return std::nullopt;
  }
}

uint64_t saturate(Type type, bool isSigned, double number) {
  const uint64_t highest = allBits(type) >> (isSigned ? 1 : 0);
  const double end = std::ldexp(1, std::bit_width(highest));
  if (number >= end) return highest;
  if (number > 0) return static_cast<uint64_t>(number);
  return isSigned && number < 0 ? static_cast<int64_t>(std::max(number, -end)) : 0;
}

// Whether an exact result is denormal even when it is rounded with no limit on its exponent, which is how a CPU that
// flushes tells.
bool isTiny(Type type, double number) {
  return std::abs(floatOf(type, bitsOfFloat(type, number * 2))) < 2 * smallestNormal(type);
}

// Narrower floats are computed as doubles, which are wide enough that rounding twice changes nothing but a fused sum.
std::optional<uint64_t> foldFloat(Op op, Type type, Type from, const Bits& operands, const FloatControls& controls) {
  const auto operand = [&](size_t index) {
    const double number = floatOf(from, operands[index]);
    const bool isFlushed = op == Op::Flush || controls.flushes(op, from);
    return isFlushed && std::abs(number) < smallestNormal(from) ? std::copysign(0, number) : number;
  };
  const auto result = [&](double number) {
    return bitsOfFloat(type, controls.flushes(op, type) && isTiny(type, number) ? std::copysign(0, number) : number);
  };
  const double a = operand(0);
  const double b = operand(1);
  const double c = operand(2);
  const uint64_t sign = uint64_t{1} << (bitWidth(from) - 1);
  switch (op) {
    case Op::FAdd: return result(a + b);
    case Op::FSub: return result(a - b);
    case Op::FMul: return result(a * b);
    case Op::FDiv: return result(a / b);
    case Op::Fma: return result(type == Type::F64 ? std::fma(a, b, c) : std::fmaf(a, b, c));
    case Op::FNeg: return operands[0] ^ sign;
    case Op::FAbs: return operands[0] & ~sign;
    case Op::Sqrt: return result(std::sqrt(a));
    case Op::Floor: return result(std::floor(a));
    case Op::Ceil: return result(std::ceil(a));
    case Op::RoundToZero: return result(std::trunc(a));
    case Op::RoundToEven: return result(std::nearbyint(a));
    case Op::Flush: return a == 0 ? operands[0] & sign : operands[0];
    case Op::FEqual: return a == b;
    case Op::FNotEqual: return std::islessgreater(a, b);
    case Op::FLess: return a < b;
    case Op::FLessEqual: return a <= b;
    case Op::FUnordered: return std::isunordered(a, b);
    case Op::FloatToFloat: return result(a);
    case Op::FloatToSigned: return saturate(type, true, a);
    case Op::FloatToUnsigned: return saturate(type, false, a);
    default: return std::nullopt;
  }
}

template <class Integer>
uint64_t roundToFloat(Type type, Integer number) {
  return bitsOfFloat(type, type == Type::F64 ? static_cast<double>(number) : static_cast<float>(number));
}

}  // namespace

double floatOf(Type type, uint64_t bits) {
  if (type == Type::F16) return std::bit_cast<_Float16>(static_cast<uint16_t>(bits));
  return type == Type::F32 ? std::bit_cast<float>(static_cast<uint32_t>(bits)) : std::bit_cast<double>(bits);
}

uint64_t bitsOfFloat(Type type, double number) {
  if (type == Type::F16) return std::bit_cast<uint16_t>(static_cast<_Float16>(number));
  return type == Type::F32 ? std::bit_cast<uint32_t>(static_cast<float>(number)) : std::bit_cast<uint64_t>(number);
}

double smallestNormal(Type type) { return type == Type::F16 ? 0x1p-14 : type == Type::F32 ? 0x1p-126 : 0x1p-1022; }

int64_t signedOf(Type type, uint64_t bits) {
  const uint32_t spare = 64 - bitWidth(type);
  return static_cast<int64_t>(bits << spare) >> spare;
}

std::optional<uint64_t> fold(Op op, Type type, Type from, std::span<const uint64_t> operands,
                             const FloatControls& controls) {
  Bits padded{};
  if (operands.empty() || operands.size() > padded.size()) return std::nullopt;
  std::ranges::copy(operands, padded.begin());
  std::optional<uint64_t> bits;
  switch (op) {
    case Op::Select: return padded[0] != 0 ? padded[1] : padded[2];
    case Op::Bitcast: return padded[0];
    case Op::SignedToFloat: return roundToFloat(type, signedOf(from, padded[0]));
    case Op::UnsignedToFloat: return roundToFloat(type, padded[0]);
    default: bits = isFloat(from) ? foldFloat(op, type, from, padded, controls) : foldInteger(op, from, padded);
  }
  return bits ? std::optional(*bits & allBits(type)) : std::nullopt;
}

}  // namespace tuff::ir
