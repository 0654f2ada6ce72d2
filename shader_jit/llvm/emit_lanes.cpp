// The operations that look across the lanes of a batch.
#include <llvm/Analysis/VectorUtils.h>
#include <llvm/IR/IntrinsicsAArch64.h>

#include "shader_jit/llvm/emitter.h"
#include "shader_jit/shader_call.h"

namespace tuff::jit {
namespace {

Value* permute(Emitter& e, Value* vector, uint64_t nibbles) {
  std::array<int, kLanes> sources{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) sources[lane] = static_cast<int>(nibbles >> 4 * lane & 15);
  return e.CreateShuffleVector(vector, sources);
}

// LLVM knows this pattern, and makes it one permutation where x86 has one.
Value* pickLanes(Emitter& e, Value* source, Value* lanes) {
  Value* result = llvm::PoisonValue::get(source->getType());
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    result = e.CreateInsertElement(result, e.CreateExtractElement(source, e.CreateExtractElement(lanes, lane)), lane);
  }
  return result;
}

// Arm's tables of bytes have up to four registers, so the elements have at most 32 bits.
Value* lookUpLanes(Emitter& e, Value* source, Value* lanes) {
  constexpr uint32_t kRegisterBytes = 16;
  const uint32_t width = source->getType()->getScalarSizeInBits();
  const uint32_t bytes = width / 8;
  const auto registerOf = [&](Value* vector, uint32_t index) {
    Value* all = e.CreateBitCast(vector, llvm::FixedVectorType::get(e.getInt8Ty(), kLanes * bytes));
    return e.CreateShuffleVector(all, llvm::createSequentialMask(index * kRegisterBytes, kRegisterBytes, 0));
  };
  const auto constant = [&](uint32_t bits) { return e.splat(e.getInt(llvm::APInt(32, bits).zextOrTrunc(width))); };
  Value* numbers = e.CreateZExtOrTrunc(lanes, lanes->getType()->getWithNewBitWidth(width));
  Value* indices = e.CreateAdd(e.CreateMul(numbers, constant(0x01010101 * bytes)), constant(0x03020100));
  const auto id = bytes == 1   ? llvm::Intrinsic::aarch64_neon_tbl1
                  : bytes == 2 ? llvm::Intrinsic::aarch64_neon_tbl2
                               : llvm::Intrinsic::aarch64_neon_tbl4;
  Values table;
  for (uint32_t i = 0; i < bytes; ++i) table.push_back(registerOf(source, i));
  Values parts;
  for (uint32_t i = 0; i < bytes; ++i) {
    Values operands = table;
    operands.push_back(registerOf(indices, i));
    parts.push_back(e.CreateIntrinsic(table[0]->getType(), id, operands));
  }
  return e.CreateBitCast(bytes == 1 ? parts[0] : llvm::concatenateVectors(e, parts), source->getType());
}

Value* shuffle(Emitter& e, const Instruction& value, Value* lanes) {
  const bool isMask = value.type == ir::Type::Bool;
  Value* source = isMask ? e.CreateSExt(e.vector(&value), e.vectorType(ir::Type::I32)) : e.vector(&value);
  const bool fitsTable = e.target().isArm() && bitWidth(value.type) <= 32;
  Value* result = fitsTable ? lookUpLanes(e, source, lanes) : pickLanes(e, source, lanes);
  return isMask ? e.toMask(e.toCondition(result)) : result;
}

}  // namespace

Value* emitAcrossLanes(Emitter& e, const Instruction& instruction) {
  if (instruction.op == Op::MaskBits) return e.bitsOf(e.vector(instruction.condition()));
  const Instruction* value = instruction.value();
  if (instruction.op == Op::MaskOfBits) return e.maskOfBits(e.lane(value, e.getInt32(0)));
  if (value->shape.isUniform()) return e.like(&instruction, value);
  if (instruction.op == Op::Permute) return permute(e, e.vector(value), instruction.immediate);
  if (instruction.op == Op::LaneZero) return e.lane(value, e.getInt32(0));
  Value* source = e.like(&instruction, instruction.values()[1]);
  source = e.CreateAnd(e.CreateZExtOrTrunc(source, source->getType()->getWithNewBitWidth(32)), kLanes - 1);
  return e.isScalar(&instruction) ? e.lane(value, source) : shuffle(e, *value, source);
}

}  // namespace tuff::jit
