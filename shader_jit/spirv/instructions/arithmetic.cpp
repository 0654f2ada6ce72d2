// Arithmetic, bit operations, logic and comparisons, component by component.
#include "shader_jit/math/fused.h"
#include "shader_jit/math/integers.h"
#include "shader_jit/math/linear_algebra.h"
#include "shader_jit/math/packing.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::Op;

template <const Accepted& kAccepted, Op kOp>
void direct(Operation& op) {
  op.map(kAccepted, kOp);
}

// The comparison `kOp`, of the operands in the other order if kSwap is set, and negated if kNegate is.
enum Variation : uint8_t { kSwap = 1, kNegate = 2 };

template <const Accepted& kAccepted, Op kOp, int kVariation>
void compare(Operation& op) {
  op.map(kAccepted, [](Value a, Value b) {
    const Value holds = (kVariation & kSwap) != 0 ? binary(kOp, b, a) : binary(kOp, a, b);
    return (kVariation & kNegate) != 0 ? ~holds : holds;
  });
}

void shift(Operation& op, Op direction) {
  Values results = op.vector(0, kIntegers);
  const Values& counts = op.vector(1, kIntegers, results.size());
  for (size_t i = 0; i < results.size(); ++i) {
    results[i] = binary(direction, results[i], resizeUnsigned(results[i].type(), counts[i]));
  }
  op.define(std::move(results));
}

// The result is a structure of two vectors.
void withTwoResults(Operation& op, math::Parts (*function)(Value, Value)) {
  const Values& a = op.vector(0, kIntegers);
  const Values& b = op.like(1, a);
  Values results(2 * a.size());
  for (size_t i = 0; i < a.size(); ++i) {
    const math::Parts parts = function(a[i], b[i]);
    results[i] = parts.first;
    results[a.size() + i] = parts.second;
  }
  op.define(std::move(results));
}

template <bool kIsSigned>
void multiplyExtended(Operation& op) {
  withTwoResults(op, [](Value a, Value b) { return math::multiplyWide(a, b, kIsSigned); });
}

void insertBitField(Operation& op) {
  Values results = op.vector(0, kIntegers);
  const Values& inserts = op.like(1, results);
  const Value offset = resizeUnsigned(results[0].type(), op.scalar(2, kIntegers));
  const Value count = resizeUnsigned(results[0].type(), op.scalar(3, kIntegers));
  for (size_t i = 0; i < results.size(); ++i) results[i] = math::insertBits(results[i], inserts[i], offset, count);
  op.define(std::move(results));
}

template <bool kIsSigned>
void extractBitField(Operation& op) {
  const Values& bases = op.vector(0, kIntegers);
  const Value offset = resizeUnsigned(bases[0].type(), op.scalar(1, kIntegers));
  const Value count = resizeUnsigned(bases[0].type(), op.scalar(2, kIntegers));
  op.define(each(bases, [&](Value base) { return math::extractBits(base, offset, count, kIsSigned); }));
}

void countBits(Operation& op) {
  const ir::Type type = op.resultScalar(kIntegers);
  op.define(each(op.vector(0, kIntegers), [&](Value x) { return resizeUnsigned(type, unary(Op::PopCount, x)); }));
}

void combineBooleans(Operation& op, Op combination) {
  const Values& components = op.vector(0, kBooleans);
  Value result = components[0];
  for (const Value component : components) result = binary(combination, result, component);
  op.define(result);
}

// A scalar operand is four packed bytes, and then the instruction ends with the format's name.
Values dotOperand(Operation& op, size_t index) {
  const Values& components = op.vector(index, kIntegers);
  if (components.size() != 1) return components;
  op.literal(op.count() - 1);
  return math::reinterpret(ir::Type::I8, {op.scalar(index, kIntegers32)});
}

Value packedBytes(Operation& op, size_t index) {
  Values components = op.vector(index, kIntegers);
  if (components.size() == 1) return components[0];
  while (components.size() < 4) components.push_back(constantLike(components[0], 0));
  return math::reinterpret(ir::Type::I32, components)[0];
}

// `dot` names the signs of the operands.
Value sumOfProducts(Operation& op, Op dot) {
  const ir::Type type = op.resultScalar(kIntegers);
  const Values a = dotOperand(op, 0);
  const Values b = dotOperand(op, 1);
  if (a.size() != b.size() || a[0].type() != b[0].type()) refuse("its vectors differ in type");
  const auto resize = [type](Value x, bool isSigned) {
    return isSigned ? resizeSigned(type, x) : resizeUnsigned(type, x);
  };
  if (a[0].type() == ir::Type::I8) return resize(binary(dot, packedBytes(op, 0), packedBytes(op, 1)), true);
  return math::dot(each(a, [&](Value x) { return resize(x, dot != Op::UDot); }),
                   each(b, [&](Value x) { return resize(x, dot == Op::SDot); }));
}

template <Op kDot, bool kAccumulates>
void integerDot(Operation& op) {
  const Value sum = sumOfProducts(op, kDot);
  op.define(kAccumulates ? math::addSaturating(sum, op.like(2, sum), kDot != Op::UDot) : sum);
}

constexpr Rule kRules[] = {
    {OpSNegate, [](Operation& op) { op.map(kIntegers, [](Value x) { return -x; }); }},
    {OpIAdd, direct<kIntegers, Op::Add>},
    {OpISub, direct<kIntegers, Op::Sub>},
    {OpIMul, direct<kIntegers, Op::Mul>},
    {OpUDiv, direct<kIntegers, Op::UDiv>},
    {OpSDiv, direct<kIntegers, Op::SDiv>},
    {OpUMod, direct<kIntegers, Op::URem>},
    {OpSRem, direct<kIntegers, Op::SRem>},
    {OpSMod, [](Operation& op) { op.map(kIntegers, math::signedModulo); }},
    {OpIAddCarry, [](Operation& op) { withTwoResults(op, math::addWithCarry); }},
    {OpISubBorrow, [](Operation& op) { withTwoResults(op, math::subtractWithBorrow); }},
    {OpUMulExtended, multiplyExtended<false>},
    {OpSMulExtended, multiplyExtended<true>},
    {OpUDot, integerDot<Op::UDot, false>},
    {OpSDot, integerDot<Op::SDot, false>},
    {OpSUDot, integerDot<Op::SUDot, false>},
    {OpUDotAccSat, integerDot<Op::UDot, true>},
    {OpSDotAccSat, integerDot<Op::SDot, true>},
    {OpSUDotAccSat, integerDot<Op::SUDot, true>},

    {OpFNegate, [](Operation& op) { op.map(kFloats, [](Value x) { return -x; }); }},
    {OpFAdd, direct<kFloats, Op::FAdd>},
    {OpFSub, direct<kFloats, Op::FSub>},
    {OpFMul, direct<kFloats, Op::FMul>},
    {OpFDiv, direct<kFloats, Op::FDiv>},
    {kOpFma, [](Operation& op) { op.map(kFloats, math::fusedMultiplyAdd); }},
    {OpFRem, [](Operation& op) { op.map(kFloats, math::remainder); }},
    {OpFMod, [](Operation& op) { op.map(kFloats, math::modulo); }},
    {OpIsNan, [](Operation& op) { op.map(kFloats, math::isNan); }},
    {OpIsInf, [](Operation& op) { op.map(kFloats, math::isInfinite); }},

    {OpNot, [](Operation& op) { op.map(kIntegers, [](Value x) { return ~x; }); }},
    {OpBitwiseAnd, direct<kIntegers, Op::And>},
    {OpBitwiseOr, direct<kIntegers, Op::Or>},
    {OpBitwiseXor, direct<kIntegers, Op::Xor>},
    {OpShiftLeftLogical, [](Operation& op) { shift(op, Op::Shl); }},
    {OpShiftRightLogical, [](Operation& op) { shift(op, Op::LShr); }},
    {OpShiftRightArithmetic, [](Operation& op) { shift(op, Op::AShr); }},
    {OpBitFieldInsert, insertBitField},
    {OpBitFieldSExtract, extractBitField<true>},
    {OpBitFieldUExtract, extractBitField<false>},
    {OpBitReverse, [](Operation& op) { op.map(kIntegers, [](Value x) { return unary(Op::BitReverse, x); }); }},
    {OpBitCount, countBits},

    {OpLogicalNot, [](Operation& op) { op.map(kBooleans, [](Value x) { return ~x; }); }},
    {OpLogicalAnd, direct<kBooleans, Op::And>},
    {OpLogicalOr, direct<kBooleans, Op::Or>},
    {OpLogicalEqual, direct<kBooleans, Op::Equal>},
    {OpLogicalNotEqual, direct<kBooleans, Op::NotEqual>},
    {OpAny, [](Operation& op) { combineBooleans(op, Op::Or); }},
    {OpAll, [](Operation& op) { combineBooleans(op, Op::And); }},

    {OpIEqual, direct<kIntegers, Op::Equal>},
    {OpINotEqual, direct<kIntegers, Op::NotEqual>},
    {OpULessThan, direct<kIntegers, Op::ULess>},
    {OpSLessThan, direct<kIntegers, Op::SLess>},
    {OpULessThanEqual, direct<kIntegers, Op::ULessEqual>},
    {OpSLessThanEqual, direct<kIntegers, Op::SLessEqual>},
    {OpUGreaterThan, compare<kIntegers, Op::ULess, kSwap>},
    {OpSGreaterThan, compare<kIntegers, Op::SLess, kSwap>},
    {OpUGreaterThanEqual, compare<kIntegers, Op::ULessEqual, kSwap>},
    {OpSGreaterThanEqual, compare<kIntegers, Op::SLessEqual, kSwap>},

    // An unordered comparison is the negation of the opposite ordered one.
    {OpFOrdEqual, direct<kFloats, Op::FEqual>},
    {OpFOrdNotEqual, direct<kFloats, Op::FNotEqual>},
    {OpFOrdLessThan, direct<kFloats, Op::FLess>},
    {OpFOrdLessThanEqual, direct<kFloats, Op::FLessEqual>},
    {OpFOrdGreaterThan, compare<kFloats, Op::FLess, kSwap>},
    {OpFOrdGreaterThanEqual, compare<kFloats, Op::FLessEqual, kSwap>},
    {OpFUnordEqual, compare<kFloats, Op::FNotEqual, kNegate>},
    {OpFUnordNotEqual, compare<kFloats, Op::FEqual, kNegate>},
    {OpFUnordLessThan, compare<kFloats, Op::FLessEqual, kSwap | kNegate>},
    {OpFUnordLessThanEqual, compare<kFloats, Op::FLess, kSwap | kNegate>},
    {OpFUnordGreaterThan, compare<kFloats, Op::FLessEqual, kNegate>},
    {OpFUnordGreaterThanEqual, compare<kFloats, Op::FLess, kNegate>},
};

}  // namespace

Rules arithmeticRules() { return kRules; }

}  // namespace tuff::spirv
