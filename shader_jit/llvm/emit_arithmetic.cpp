// The operations that work on each lane alone. None may give LLVM's poison, which would let it drop a bounds check, or
// let two CPUs disagree.
#include <cmath>

#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {
namespace {

using ir::Type;
namespace Intrinsic = llvm::Intrinsic;

llvm::Type* shapedLike(Value* model, llvm::Type* element) { return model->getType()->getWithNewType(element); }

Value* divide(LaneBuilder& b, Op op, Value* dividend, Value* divisor) {
  llvm::Type* type = dividend->getType();
  const uint32_t bits = type->getScalarSizeInBits();
  const bool isSigned = op == Op::SDiv || op == Op::SRem;
  const bool isRemainder = op == Op::SRem || op == Op::URem;

  Value* traps = b.CreateIsNull(divisor);
  Value* isMinusOne = b.CreateICmpEQ(divisor, llvm::Constant::getAllOnesValue(type));
  if (isSigned && (!llvm::isa<llvm::Constant>(divisor) || LaneBuilder::isAllOn(isMinusOne))) {
    Value* isLowest = b.CreateICmpEQ(dividend, llvm::ConstantInt::get(type, llvm::APInt::getSignedMinValue(bits)));
    traps = b.CreateOr(traps, b.CreateAnd(isMinusOne, isLowest));
  }
  divisor = b.CreateSelect(traps, llvm::ConstantInt::get(type, 1), divisor);

  if (!type->isVectorTy() || bits == 64 || llvm::isa<llvm::Constant>(divisor)) {
    if (isRemainder) return isSigned ? b.CreateSRem(dividend, divisor) : b.CreateURem(dividend, divisor);
    return isSigned ? b.CreateSDiv(dividend, divisor) : b.CreateUDiv(dividend, divisor);
  }
  // There is no vector division of integers, but that of wide enough floats is exact.
  llvm::Type* real = shapedLike(dividend, bits == 32 ? b.getDoubleTy() : b.getFloatTy());
  Value* exact = isSigned ? b.CreateFDiv(b.CreateSIToFP(dividend, real), b.CreateSIToFP(divisor, real))
                          : b.CreateFDiv(b.CreateUIToFP(dividend, real), b.CreateUIToFP(divisor, real));
  Value* quotient = isSigned ? b.CreateFPToSI(exact, type) : b.CreateFPToUI(exact, type);
  return isRemainder ? b.CreateSub(dividend, b.CreateMul(quotient, divisor)) : quotient;
}

// LLVM's saturating intrinsics would convert a vector lane by lane, except where they are one instruction of Arm's.
Value* saturate(LaneBuilder& b, bool isSigned, Value* number, llvm::Type* type) {
  if (b.target().isArm() && type->getScalarSizeInBits() == number->getType()->getScalarSizeInBits())
    return b.CreateIntrinsic(type, isSigned ? Intrinsic::fptosi_sat : Intrinsic::fptoui_sat, {number});
  const int bits = static_cast<int>(type->getScalarSizeInBits());
  const double end = std::ldexp(1, isSigned ? bits - 1 : bits);
  const auto real = [&](double value) { return llvm::ConstantFP::get(number->getType(), value); };
  Value* lowest = real(isSigned ? -end : 0);
  Value* raised = b.CreateSelect(b.CreateFCmpOGT(number, lowest), number, lowest);
  Value* highest =
      llvm::ConstantInt::get(type, isSigned ? llvm::APInt::getSignedMaxValue(bits) : llvm::APInt::getMaxValue(bits));
  Value* converted = isSigned ? b.CreateFPToSI(raised, type) : b.CreateFPToUI(raised, type);
  Value* capped = b.CreateSelect(b.CreateFCmpOGE(number, real(end)), highest, converted);
  return isSigned ? b.CreateSelect(b.CreateFCmpORD(number, number), capped, llvm::Constant::getNullValue(type))
                  : capped;
}

Value* flush(LaneBuilder& b, Value* number) {
  const llvm::fltSemantics& format = number->getType()->getScalarType()->getFltSemantics();
  Value* bits = b.CreateBitCast(number, shapedLike(number, b.getIntNTy(number->getType()->getScalarSizeInBits())));
  Value* exponent = b.CreateAnd(bits, llvm::APFloat::getInf(format).bitcastToAPInt());
  Value* sign = b.CreateAnd(bits, llvm::APFloat::getZero(format, true).bitcastToAPInt());
  return b.CreateBitCast(b.CreateSelect(b.CreateIsNull(exponent), sign, bits), number->getType());
}

llvm::CmpInst::Predicate predicateOf(Op op) {
  using enum llvm::CmpInst::Predicate;
  switch (op) {
    case Op::Equal: return ICMP_EQ;
    case Op::NotEqual: return ICMP_NE;
    case Op::SLess: return ICMP_SLT;
    case Op::SLessEqual: return ICMP_SLE;
    case Op::ULess: return ICMP_ULT;
    case Op::ULessEqual: return ICMP_ULE;
    case Op::FEqual: return FCMP_OEQ;
    case Op::FNotEqual: return FCMP_ONE;
    case Op::FLess: return FCMP_OLT;
    case Op::FLessEqual: return FCMP_OLE;
    default: return FCMP_UNO;
  }
}

Value* computeUnary(LaneBuilder& b, Op op, llvm::Type* type, Value* x) {
  switch (op) {
    case Op::PopCount: return b.CreateUnaryIntrinsic(Intrinsic::ctpop, x);
    case Op::BitReverse: return b.CreateUnaryIntrinsic(Intrinsic::bitreverse, x);
    case Op::LeadingZeros: return b.CreateBinaryIntrinsic(Intrinsic::ctlz, x, b.getFalse());
    case Op::TrailingZeros: return b.CreateBinaryIntrinsic(Intrinsic::cttz, x, b.getFalse());
    case Op::FNeg: return b.CreateFNeg(x);
    case Op::FAbs: return b.CreateUnaryIntrinsic(Intrinsic::fabs, x);
    case Op::Sqrt: return b.CreateUnaryIntrinsic(Intrinsic::sqrt, x);
    case Op::Floor: return b.CreateUnaryIntrinsic(Intrinsic::floor, x);
    case Op::Ceil: return b.CreateUnaryIntrinsic(Intrinsic::ceil, x);
    case Op::RoundToZero: return b.CreateUnaryIntrinsic(Intrinsic::trunc, x);
    case Op::RoundToEven: return b.CreateUnaryIntrinsic(Intrinsic::nearbyint, x);
    case Op::Flush: return flush(b, x);
    case Op::Truncate: return b.CreateTrunc(x, type);
    case Op::ZeroExtend: return b.CreateZExt(x, type);
    case Op::SignExtend: return b.CreateSExt(x, type);
    case Op::FloatToFloat: return b.CreateFPCast(x, type);
    case Op::SignedToFloat: return b.CreateSIToFP(x, type);
    case Op::UnsignedToFloat: return b.CreateUIToFP(x, type);
    case Op::FloatToSigned:
    case Op::FloatToUnsigned: return saturate(b, op == Op::FloatToSigned, x, type);
    default: return b.CreateBitCast(x, type);
  }
}

Value* computeBinary(LaneBuilder& b, Op op, Value* x, Value* y) {
  const auto count = [&] { return b.CreateAnd(y, y->getType()->getScalarSizeInBits() - 1); };
  switch (op) {
    case Op::Add: return b.CreateAdd(x, y);
    case Op::Sub: return b.CreateSub(x, y);
    case Op::Mul: return b.CreateMul(x, y);
    case Op::SDiv:
    case Op::UDiv:
    case Op::SRem:
    case Op::URem: return divide(b, op, x, y);
    case Op::And: return b.CreateAnd(x, y);
    case Op::Or: return b.CreateOr(x, y);
    case Op::Xor: return b.CreateXor(x, y);
    case Op::Shl: return b.CreateShl(x, count());
    case Op::LShr: return b.CreateLShr(x, count());
    case Op::AShr: return b.CreateAShr(x, count());
    case Op::SMin: return b.CreateBinaryIntrinsic(Intrinsic::smin, x, y);
    case Op::SMax: return b.CreateBinaryIntrinsic(Intrinsic::smax, x, y);
    case Op::UMin: return b.CreateBinaryIntrinsic(Intrinsic::umin, x, y);
    case Op::UMax: return b.CreateBinaryIntrinsic(Intrinsic::umax, x, y);
    case Op::FAdd: return b.CreateFAdd(x, y);
    case Op::FSub: return b.CreateFSub(x, y);
    case Op::FMul: return b.CreateFMul(x, y);
    case Op::FDiv: return b.CreateFDiv(x, y);
    default: return b.toMask(b.CreateCmp(predicateOf(op), x, y));
  }
}

// Whether the CPU's instruction for halves gives what computeWithHalves() does. Rounding twice changes no sum, product,
// quotient or root, since a float has over twice the digits of a half; but it does change a multiply-add.
bool computesHalves(const Target& target, Op op) {
  return target.hasHalfArithmetic && traits(op).is(ir::kFloatArithmetic) && op != Op::Fma && op != Op::FloatToFloat;
}

// Halves are computed as floats, and rounded after each operation.
Value* computeWithHalves(LaneBuilder& b, Op op, Type type, Type from, llvm::ArrayRef<Value*> operands) {
  const auto widened = [](Type narrow) { return narrow == Type::F16 ? Type::F32 : narrow; };
  Values wide;
  for (Value* operand : operands)
    wide.push_back(from == Type::F16 ? b.CreateFPExt(operand, shapedLike(operand, b.getFloatTy())) : operand);
  Value* result = compute(b, op, widened(type), widened(from), wide);
  return type == Type::F16 ? b.CreateFPTrunc(result, shapedLike(result, b.getHalfTy())) : result;
}

}  // namespace

Value* compute(LaneBuilder& b, Op op, Type type, Type from, llvm::ArrayRef<Value*> operands) {
  Value* x = operands[0];
  if (op == Op::Select) return b.select(b.toCondition(x), operands[1], operands[2]);
  const bool rounds = op != Op::Bitcast && op != Op::FNeg && op != Op::FAbs && op != Op::Flush &&
                      (op != Op::FloatToFloat || from == Type::F16);
  if (rounds && (type == Type::F16 || from == Type::F16) && !computesHalves(b.target(), op))
    return computeWithHalves(b, op, type, from, operands);
  if (op == Op::Fma) {
    if (!b.target().hasFma) return b.CreateFAdd(b.CreateFMul(x, operands[1]), operands[2]);
    return b.CreateIntrinsic(Intrinsic::fma, {x->getType()}, operands);
  }
  if (operands.size() == 2) return computeBinary(b, op, x, operands[1]);
  Value* result = computeUnary(b, op, shapedLike(x, b.scalarType(type)), from == Type::Bool ? b.toCondition(x) : x);
  return type == Type::Bool ? b.toMask(result) : result;
}

Value* emitArithmetic(Emitter& e, const Instruction& instruction) {
  Values operands;
  for (const Instruction* operand : instruction.operands) operands.push_back(e.like(&instruction, operand));
  const Type from = instruction.operands[0]->type;
  // Signed conversions are one instruction on every CPU.
  const bool isPositive = instruction.operands[0]->shape.max <= allBits(from) / 2;
  const Op op = instruction.op == Op::UnsignedToFloat && isPositive ? Op::SignedToFloat : instruction.op;
  // LLVM would drop an operation that changes nothing but denormals, such as adding -0.
  const llvm::IRBuilderBase::FastMathFlagGuard restore(e);
  if (instruction.isA(ir::kRounds) && operands.size() == 2 && e.program.floatControls.flushes(op, from)) {
    e.setIsFPConstrained(true);
    e.setDefaultConstrainedExcept(llvm::fp::ebIgnore);
  }
  return compute(e, op, instruction.type, from, operands);
}

}  // namespace tuff::jit
