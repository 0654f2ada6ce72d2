// Dot products of packed bytes.
#include <llvm/Analysis/VectorUtils.h>
#include <llvm/IR/IntrinsicsX86.h>

#include <llvm/IR/IntrinsicsAArch64.h>
#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {
namespace {

constexpr uint32_t kSignBits = 0x80808080;

// In the form that LLVM knows as a multiplication of pairs of 16-bit numbers.
Value* dotInPairs(Emitter& e, Op op, Value* a, Value* b) {
  llvm::Type* halves = llvm::FixedVectorType::get(e.getInt16Ty(), 2 * kLanes);
  const auto bytes = [&](Value* words, bool isSigned, bool isOdd) {
    Value* raised = e.CreateBitCast(words, halves);
    if (!isOdd) raised = e.CreateShl(raised, 8);
    return e.CreateSExt(isSigned ? e.CreateAShr(raised, 8) : e.CreateLShr(raised, 8), halves->getWithNewBitWidth(32));
  };
  const auto sumOf = [&](bool isOdd) {
    Value* products = e.CreateMul(bytes(a, op != Op::UDot, isOdd), bytes(b, op == Op::SDot, isOdd));
    return e.CreateAdd(e.CreateShuffleVector(products, llvm::createStrideMask(0, 2, kLanes)),
                       e.CreateShuffleVector(products, llvm::createStrideMask(1, 2, kLanes)));
  };
  return e.CreateAdd(sumOf(false), sumOf(true));
}

// Calls an intrinsic that adds the products of bytes to sums, for as many lanes at a time as it takes.
Value* sumProducts(Emitter& e, llvm::Intrinsic::ID id, llvm::ArrayRef<llvm::Type*> overloads, Value* a, Value* b) {
  const uint32_t lanes = e.target().byteDotLanes;
  llvm::FunctionType* type = llvm::Intrinsic::getType(e.getContext(), id, overloads);
  Values parts;
  for (uint32_t first = 0; first < kLanes; first += lanes) {
    const auto part = [&](Value* whole) {
      return e.CreateBitCast(e.CreateShuffleVector(whole, llvm::createSequentialMask(first, lanes, 0)),
                             type->getParamType(1));
    };
    parts.push_back(e.CreateIntrinsic(type->getReturnType(), id,
                                      {llvm::Constant::getNullValue(type->getReturnType()), part(a), part(b)}));
  }
  return parts.size() == 1 ? parts[0] : llvm::concatenateVectors(e, parts);
}

// The one instruction that x86 has.
Value* unsignedTimesSigned(Emitter& e, Value* a, Value* b) {
  const bool isWide = e.target().byteDotLanes == kLanes;
  return sumProducts(e, isWide ? llvm::Intrinsic::x86_avx512_vpdpbusd_512 : llvm::Intrinsic::x86_avx512_vpdpbusd_256,
                     {}, a, b);
}

// Quantized weights of fewer than eight bits are masked, and so mean the same with either sign.
bool hasNoSignBits(const Instruction& value, int depth = 3) {
  if (value.isConstant()) return (value.immediate & kSignBits) == 0;
  if (depth == 0 || (value.op != Op::And && value.op != Op::Or)) return false;
  const bool first = hasNoSignBits(*value.operands[0], depth - 1);
  const bool second = hasNoSignBits(*value.operands[1], depth - 1);
  return value.op == Op::And ? first || second : first && second;
}

// Flipping a byte's sign bit moves it by 128, which a second product takes out again.
Value* dotOnX86(Emitter& e, const Instruction& dot, Value* a, Value* b) {
  if (dot.op == Op::SUDot) return unsignedTimesSigned(e, b, a);
  const bool isSigned = dot.op == Op::SDot;
  if (hasNoSignBits(*dot.operands[isSigned ? 0 : 1])) return unsignedTimesSigned(e, a, b);
  if (hasNoSignBits(*dot.operands[isSigned ? 1 : 0])) return unsignedTimesSigned(e, b, a);
  Value* signs = e.splat(e.getInt32(kSignBits));
  if (isSigned) return e.CreateSub(unsignedTimesSigned(e, e.CreateXor(a, signs), b), unsignedTimesSigned(e, signs, b));
  return e.CreateSub(unsignedTimesSigned(e, a, e.CreateXor(b, signs)), unsignedTimesSigned(e, a, signs));
}

// Arm has the two products of equal signs.
Value* dotOnArm(Emitter& e, const Instruction& dot, Value* a, Value* b) {
  const std::array<llvm::Type*, 2> types{llvm::FixedVectorType::get(e.getInt32Ty(), 4),
                                         llvm::FixedVectorType::get(e.getInt8Ty(), 16)};
  const auto id = dot.op == Op::UDot ? llvm::Intrinsic::aarch64_neon_udot : llvm::Intrinsic::aarch64_neon_sdot;
  if (dot.op != Op::SUDot || hasNoSignBits(*dot.operands[1])) return sumProducts(e, id, types, a, b);
  Value* signs = e.splat(e.getInt32(kSignBits));
  return e.CreateSub(sumProducts(e, id, types, a, e.CreateXor(b, signs)), sumProducts(e, id, types, a, signs));
}

}  // namespace

Value* emitByteDot(Emitter& e, const Instruction& dot) {
  Value* a = e.vector(dot.operands[0]);
  Value* b = e.vector(dot.operands[1]);
  const bool hasInstruction = e.target().byteDotLanes != 0 && e.program.allows(CompilerOptimization::ByteDots);
  const auto dotByInstruction = e.target().isArm() ? dotOnArm : dotOnX86;
  Value* sums = hasInstruction ? dotByInstruction(e, dot, a, b) : dotInPairs(e, dot.op, a, b);
  return Emitter::isScalar(&dot) ? e.CreateExtractElement(sums, uint64_t{0}) : sums;
}

}  // namespace tuff::jit
