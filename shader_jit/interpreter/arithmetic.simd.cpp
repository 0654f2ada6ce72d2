// The handlers of the pure operations. They are written apart from the code generator and from constant folding, so
// each of the three checks the others.

#include <cmath>
#include <limits>

#include "shader_jit/interpreter/registers.h"

namespace tuff::interpreter {
namespace {

using simd::as;
using simd::convert;

template <class T>
using Signed = Vector<std::make_signed_t<T>>;

template <class T>
constexpr uint32_t kWidth = 8 * sizeof(T);

template <class T, class Function>
TUFF_INLINE Vector<T> eachLane(Vector<T> a, Vector<T> b, Function function) {
  for (uint32_t lane = 0; lane < kLanes; ++lane) a[lane] = static_cast<T>(function(a[lane], b[lane]));
  return a;
}

template <class T>
T signedQuotient(T a, T b) {
  const auto divisor = static_cast<std::make_signed_t<T>>(b);
  return divisor == -1 ? T{0} - a : static_cast<std::make_signed_t<T>>(a) / (divisor == 0 ? 1 : divisor);
}

template <Op kOp, class T>
TUFF_INLINE auto computeInteger(Vector<T> a, Vector<T> b) {
  const auto signedA = as<Signed<T>>(a);
  const auto signedB = as<Signed<T>>(b);
  const Vector<T> count = b & static_cast<T>(kWidth<T> - 1);
  const Vector<T> divisor = simd::max(b, Vector<T>(1));
  if constexpr (kOp == Op::Add) return a + b;
  if constexpr (kOp == Op::Sub) return a - b;
  if constexpr (kOp == Op::Mul) return a * b;
  if constexpr (kOp == Op::UDiv) return a / divisor;
  if constexpr (kOp == Op::URem) return a % divisor;
  if constexpr (kOp == Op::SDiv) return eachLane<T>(a, b, signedQuotient<T>);
  if constexpr (kOp == Op::SRem) return a - eachLane<T>(a, b, signedQuotient<T>) * divisor;
  if constexpr (kOp == Op::And) return a & b;
  if constexpr (kOp == Op::Or) return a | b;
  if constexpr (kOp == Op::Xor) return a ^ b;
  if constexpr (kOp == Op::Shl) return a << count;
  if constexpr (kOp == Op::LShr) return a >> count;
  if constexpr (kOp == Op::AShr) return signedA >> as<Signed<T>>(count);
  if constexpr (kOp == Op::SMin) return simd::min(signedA, signedB);
  if constexpr (kOp == Op::SMax) return simd::max(signedA, signedB);
  if constexpr (kOp == Op::UMin) return simd::min(a, b);
  if constexpr (kOp == Op::UMax) return simd::max(a, b);
  if constexpr (kOp == Op::PopCount) return eachLane<T>(a, b, [](T x, T) { return std::popcount(x); });
  if constexpr (kOp == Op::BitReverse) return __builtin_elementwise_bitreverse(a);
  if constexpr (kOp == Op::LeadingZeros) return eachLane<T>(a, b, [](T x, T) { return std::countl_zero(x); });
  if constexpr (kOp == Op::TrailingZeros) return eachLane<T>(a, b, [](T x, T) { return std::countr_zero(x); });
  if constexpr (kOp == Op::Equal) return bitsOf(a == b);
  if constexpr (kOp == Op::NotEqual) return bitsOf(a != b);
  if constexpr (kOp == Op::SLess) return bitsOf(signedA < signedB);
  if constexpr (kOp == Op::SLessEqual) return bitsOf(signedA <= signedB);
  if constexpr (kOp == Op::ULess) return bitsOf(a < b);
  if constexpr (kOp == Op::ULessEqual) return bitsOf(a <= b);
  // These work on the bits of a float.
  constexpr T kSign = T{1} << (kWidth<T> - 1);
  constexpr auto kExponent = static_cast<T>(sizeof(T) == 2 ? 0x7c00 : sizeof(T) == 4 ? 0x7f800000 : 0x7ffULL << 52);
  if constexpr (kOp == Op::FNeg) return a ^ kSign;
  if constexpr (kOp == Op::FAbs) return a & static_cast<T>(~kSign);
  if constexpr (kOp == Op::Flush) return (a & kExponent) == 0 ? a & kSign : a;
  if constexpr (kOp == Op::Bitcast) return a;
}

// A step has its first operand again in place of those that it lacks.
template <Op kOp, class T>
const Step* integer(const Step* step, Machine& machine) {
  return give(step, machine, computeInteger<kOp, T>(operand<T>(step, machine, 0), operand<T>(step, machine, 1)));
}

template <bool kFirstIsSigned, bool kSecondIsSigned>
const Step* dotBytes(const Step* step, Machine& machine) {
  const auto byte = [&](size_t index, uint32_t number, bool isSigned) {
    const simd::U32 raised = operand<uint32_t>(step, machine, index) << (24 - 8 * number);
    return isSigned ? as<simd::I32>(raised) >> 24 : as<simd::I32>(raised >> 24);
  };
  simd::I32 sum = 0;
  for (uint32_t number = 0; number < 4; ++number)
    sum += byte(0, number, kFirstIsSigned) * byte(1, number, kSecondIsSigned);
  return give(step, machine, sum);
}

// Halves are computed as floats, and rounded after each operation.
template <class T>
using Wide = std::conditional_t<sizeof(T) == 2, float, T>;

template <class T>
TUFF_INLINE Vector<Wide<T>> wideOperand(const Step* step, const Machine& machine, size_t index) {
  return convert<Vector<Wide<T>>>(operand<T>(step, machine, index));
}

template <Op kOp, class V>
TUFF_INLINE auto computeFloat(V a, V b, V c) {
  if constexpr (kOp == Op::FAdd) return a + b;
  if constexpr (kOp == Op::FSub) return a - b;
  if constexpr (kOp == Op::FMul) return a * b;
  if constexpr (kOp == Op::FDiv) return a / b;
  if constexpr (kOp == Op::Fma) return kThisCpu == Cpu::Baseline ? a * b + c : __builtin_elementwise_fma(a, b, c);
  if constexpr (kOp == Op::Sqrt) return __builtin_elementwise_sqrt(a);
  if constexpr (kOp == Op::Floor) return __builtin_elementwise_floor(a);
  if constexpr (kOp == Op::Ceil) return __builtin_elementwise_ceil(a);
  if constexpr (kOp == Op::RoundToZero) return __builtin_elementwise_trunc(a);
  if constexpr (kOp == Op::RoundToEven) return __builtin_elementwise_nearbyint(a);
  if constexpr (kOp == Op::FEqual) return bitsOf(a == b);
  if constexpr (kOp == Op::FNotEqual) return bitsOf((a < b) | (a > b));
  if constexpr (kOp == Op::FLess) return bitsOf(a < b);
  if constexpr (kOp == Op::FLessEqual) return bitsOf(a <= b);
  if constexpr (kOp == Op::FUnordered) return bitsOf(~((a <= b) | (a > b)));
}

template <Op kOp, class T>
const Step* real(const Step* step, Machine& machine) {
  const auto result = computeFloat<kOp>(wideOperand<T>(step, machine, 0), wideOperand<T>(step, machine, 1),
                                        wideOperand<T>(step, machine, 2));
  if constexpr (traits(kOp).is(ir::kComparison)) {
    return give(step, machine, result);
  } else {
    return give(step, machine, convert<Vector<T>>(result));
  }
}

template <Op kOp>
const Step* boolean(const Step* step, Machine& machine) {
  const LaneBits a = operand<bool>(step, machine, 0);
  const LaneBits b = operand<bool>(step, machine, 1);
  const LaneBits c = operand<bool>(step, machine, 2);
  switch (kOp) {
    case Op::And: return give<LaneBits>(step, machine, a & b);
    case Op::Or: return give<LaneBits>(step, machine, a | b);
    case Op::Equal: return give<LaneBits>(step, machine, ~(a ^ b));
    case Op::Select: return give<LaneBits>(step, machine, (a & b) | (~a & c));
    case Op::MaskBits: return give(step, machine, simd::U32(a));
    case Op::MaskOfBits: return give(step, machine, a);
    default: return give<LaneBits>(step, machine, a ^ b);
  }
}

template <class T>
const Step* select(const Step* step, Machine& machine) {
  return give(step, machine,
              blend<T>(operand<bool>(step, machine, 0), operand<T>(step, machine, 1), operand<T>(step, machine, 2)));
}

// A Shuffle's immediate is the size of its lane numbers, and the others' has one in each nibble.
template <class T, bool kIsShuffle>
const Step* pickLanes(const Step* step, Machine& machine) {
  const auto source = operand<T>(step, machine, 0);
  std::remove_const_t<decltype(source)> picked{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    const uint64_t number = kIsShuffle
                                ? static_cast<uint8_t>(machine.registers[step->operands[1] + lane * step->immediate])
                                : step->immediate >> 4 * lane;
    if constexpr (std::is_same_v<T, bool>) {
      picked |= (source >> number % kLanes & 1) << lane;
    } else {
      picked[lane] = source[number % kLanes];
    }
  }
  return give(step, machine, picked);
}

template <class From, class To>
const Step* conversion(const Step* step, Machine& machine) {
  if constexpr (std::is_same_v<From, bool>) {
    return give(step, machine, blend<To>(operand<bool>(step, machine, 0), 1, 0));
  } else if constexpr (std::is_integral_v<From> && std::is_same_v<To, _Float16>) {
    return give(step, machine, convert<Vector<To>>(convert<simd::F32>(operand<From>(step, machine, 0))));
  } else {
    return give(step, machine, convert<Vector<To>>(operand<From>(step, machine, 0)));
  }
}

template <class From, class To>
const Step* saturate(const Step* step, Machine& machine) {
  using Real = Vector<Wide<From>>;
  using Mask = Signed<To>;
  using Limits = std::numeric_limits<To>;
  const Real number = wideOperand<From>(step, machine, 0);
  const auto lowest = static_cast<Wide<From>>(Limits::min());
  constexpr auto kHalfEnd = Limits::max() / 2 + 1;
  const auto end = 2 * static_cast<Wide<From>>(kHalfEnd);
  const Real inside = ((number > lowest) & (number < end)) ? number : Real(0);
  const Vector<To> raised = convert<Mask>(number <= lowest) ? Vector<To>(Limits::min()) : convert<Vector<To>>(inside);
  return give(step, machine, convert<Mask>(number >= end) ? Vector<To>(Limits::max()) : raised);
}

template <class Choose>
Handler* forFloat(Type type, Choose choose) {
  if (type == Type::F16) return choose.template operator()<_Float16>();
  return type == Type::F32 ? choose.template operator()<float>() : choose.template operator()<double>();
}

template <class T, bool kIsSigned>
using Integer = std::conditional_t<kIsSigned, std::make_signed_t<T>, T>;

template <bool kIsSigned>
Handler* ofResize(Type to, Type from) {
  return forWidth(to, [=]<class To> {
    if (from == Type::Bool) return &conversion<bool, To>;
    return forWidth(from, []<class From> { return &conversion<Integer<From, kIsSigned>, To>; });
  });
}

template <bool kIsSigned>
Handler* ofIntegerToFloat(Type to, Type from) {
  return forFloat(to, [=]<class To> {
    return forWidth(from, []<class From> { return &conversion<Integer<From, kIsSigned>, To>; });
  });
}

template <bool kIsSigned>
Handler* ofFloatToInteger(Type to, Type from) {
  return forFloat(
      from, [=]<class From> { return forWidth(to, []<class To> { return &saturate<From, Integer<To, kIsSigned>>; }); });
}

template <bool kIsShuffle>
Handler* ofPick(Type type) {
  return type == Type::Bool ? &pickLanes<bool, kIsShuffle>
                            : forWidth(type, []<class T> { return &pickLanes<T, kIsShuffle>; });
}

// The handler of `op` if it is one of these, and otherwise null.
template <Op... kOps>
Handler* ofInteger(Op op, Type type) {
  Handler* found = nullptr;
  ((op == kOps && (found = forWidth(type, []<class T> { return &integer<kOps, T>; }))) || ...);
  return found;
}

template <Op... kOps>
Handler* ofFloat(Op op, Type type) {
  Handler* found = nullptr;
  ((op == kOps && (found = forFloat(type, []<class T> { return &real<kOps, T>; }))) || ...);
  return found;
}

Handler* ofBooleans(Op op) {
  switch (op) {
    case Op::And: return boolean<Op::And>;
    case Op::Or: return boolean<Op::Or>;
    case Op::Equal: return boolean<Op::Equal>;
    case Op::MaskBits: return boolean<Op::MaskBits>;
    default: return boolean<Op::Xor>;
  }
}

}  // namespace

Handler* handlerOfArithmetic(Op op, Type type, Type from) {
  using enum Op;
  switch (op) {
    case Select: return type == Type::Bool ? boolean<Select> : forWidth(type, []<class T> { return &select<T>; });
    case MaskOfBits: return boolean<MaskOfBits>;
    case SDot: return dotBytes<true, true>;
    case UDot: return dotBytes<false, false>;
    case SUDot: return dotBytes<true, false>;
    case Shuffle: return ofPick<true>(type);
    case Permute:
    case LaneZero: return ofPick<false>(type);
    case Truncate:
    case ZeroExtend: return ofResize<false>(type, from);
    case SignExtend: return ofResize<true>(type, from);
    case SignedToFloat: return ofIntegerToFloat<true>(type, from);
    case UnsignedToFloat: return ofIntegerToFloat<false>(type, from);
    case FloatToSigned: return ofFloatToInteger<true>(type, from);
    case FloatToUnsigned: return ofFloatToInteger<false>(type, from);
    case FloatToFloat:
      return forFloat(type, [=]<class To> { return forFloat(from, []<class From> { return &conversion<From, To>; }); });
    default: break;
  }
  if (from == Type::Bool) return ofBooleans(op);
  if (Handler* handler = ofFloat<FAdd, FMul, Fma, FSub, FDiv, Sqrt, Floor, Ceil, RoundToZero, RoundToEven, FEqual,
                                 FNotEqual, FLess, FLessEqual, FUnordered>(op, from))
    return handler;
  return ofInteger<Add, Sub, Mul, UDiv, URem, SDiv, SRem, And, Or, Xor, Shl, LShr, AShr, SMin, SMax, UMin, UMax,
                   PopCount, BitReverse, LeadingZeros, TrailingZeros, Equal, NotEqual, SLess, SLessEqual, ULess,
                   ULessEqual, FNeg, FAbs, Flush, Bitcast>(op, from);
}

}  // namespace tuff::interpreter
