#include "shader_jit/flat/flat_builder.h"

#include "shader_jit/flat/flat.h"
#include "shader_jit/passes/shape.h"

namespace tuff::ir {

Instruction* FlatBuilder::system(SystemValue value) {
  Instruction* instruction =
      function_.create(Op::System, traits(value).type, {.immediate = static_cast<uint64_t>(value)});
  instruction->shape = value == SystemValue::LaneIndex ? kLaneIndex : kUniform;
  return instruction;
}

Instruction* FlatBuilder::emit(Op op, Type type, List operands, const LaneShape& shape, const Attributes& attributes) {
  Instruction* instruction = function_.create(op, type, attributes);
  instruction->operands = operands;
  instruction->shape = shape;
  instruction->shape.max = std::min(shape.max, allBits(type));
  return append(instruction);
}

Instruction* FlatBuilder::compute(Op op, Type type, List operands) {
  Instruction* instruction = emit(op, type, operands, kVarying);
  std::array<LaneShape, 3> shapes;
  std::ranges::transform(operands, shapes.begin(), &Instruction::shape);
  instruction->shape = laneWiseShape(*instruction, std::span(shapes).first(operands.size()));
  return instruction;
}

Instruction* FlatBuilder::compute(Op op, Instruction* a, Instruction* b) {
  return compute(op, traits(op).is(kComparison) ? Type::Bool : a->type, {a, b});
}

Instruction* FlatBuilder::both(Instruction* a, Instruction* b) {
  return a->is(1) ? b : b->is(1) ? a : compute(Op::And, a, b);
}

Instruction* FlatBuilder::negated(Instruction* condition) { return compute(Op::Xor, condition, boolean(true)); }

Instruction* FlatBuilder::element(Instruction* address, Instruction* index, uint64_t stride, uint64_t offset) {
  if (stride != 0 && !index->is(0))
    address = compute(Op::Add, address, compute(Op::Mul, compute(Op::ZeroExtend, Type::I64, {index}), u64(stride)));
  return offset == 0 ? address : compute(Op::Add, address, u64(offset));
}

Instruction* FlatBuilder::callField(Type type, size_t offset) {
  return emit(Op::Peek, type, {system(SystemValue::Call), u32(offset)}, kUniform);
}

Instruction* FlatBuilder::loadScalar(Type type, Instruction* address, size_t offset) {
  return emit(Op::LoadScalar, type, {address}, kUniform, {.immediate = offset});
}

Instruction* FlatBuilder::storeScalar(Instruction* address, size_t offset, Instruction* value) {
  return emit(Op::StoreScalar, Type::Void, {address, value}, kVarying, {.immediate = offset});
}

Instruction* FlatBuilder::get(const Local& local) {
  return emit(Op::GetLocal, local.type, {}, local.shape, {.immediate = local.index, .isPhi = local.isPhi});
}

void FlatBuilder::set(const Local& local, Instruction* value) {
  emit(Op::SetLocal, Type::Void, {value}, local.shape, {.immediate = local.index, .isPhi = local.isPhi});
}

void FlatBuilder::jump(Instruction* label) { emit(Op::Jump, Type::Void, {}, kVarying)->target = label; }

void FlatBuilder::jumpUnless(Instruction* condition, Instruction* label, bool isLikelyToHold) {
  emit(Op::JumpUnless, Type::Void, {condition}, kVarying, {.likely = isLikelyToHold})->target = label;
}

void FlatBuilder::jumpUnlessAny(Instruction* mask, Instruction* label) {
  jumpUnless(compute(Op::NotEqual, bitsOf(mask), u32(0)), label);
  code_.back()->immediate = kSkipsIdleCode;
}

void FlatBuilder::jumpByTable(Instruction* value, JumpTable table, Instruction* otherwise) {
  emit(Op::Switch, Type::Void, {value}, kVarying, {.immediate = function_.jumpTables.size()})->target = otherwise;
  function_.jumpTables.push_back(std::move(table));
}

}  // namespace tuff::ir
