// The operations that look across the lanes of a batch.
#include "shader_jit/llvm/emitter.h"
#include "shader_jit/shader_call.h"

namespace tuff::jit {
namespace {

Value* permute(Emitter& e, Value* vector, uint64_t nibbles) {
  std::array<int, kLanes> sources{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) sources[lane] = static_cast<int>(nibbles >> 4 * lane & 15);
  return e.CreateShuffleVector(vector, sources);
}

// LLVM knows this pattern, and makes it one permutation where the CPU has one.
Value* shuffle(Emitter& e, const Instruction& value, Value* lanes) {
  const bool isMask = value.type == ir::Type::Bool;
  Value* source = isMask ? e.CreateSExt(e.vector(&value), e.vectorType(ir::Type::I32)) : e.vector(&value);
  Value* result = llvm::PoisonValue::get(source->getType());
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    result = e.CreateInsertElement(result, e.CreateExtractElement(source, e.CreateExtractElement(lanes, lane)), lane);
  }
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
