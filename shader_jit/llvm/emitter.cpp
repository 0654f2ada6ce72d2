#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {

Value* Emitter::callField(llvm::Type* type, size_t offset) {
  auto* load = llvm::cast<llvm::LoadInst>(loadAt(type, shaderCall(), offset));
  load->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(getContext(), {}));
  return load;
}

void Emitter::defineResults(const Instruction& instruction, const Values& emitted) {
  for (size_t i = 0; i < instruction.results.size(); ++i) define(instruction.results[i], emitted[i]);
}

Value* Emitter::scalar(const Instruction* value) {
  if (!value->isConstant()) return values_[value->id];
  return CreateBitCast(getIntN(bitWidth(value->type), value->immediate), scalarType(value->type));
}

Value* Emitter::vector(const Instruction* value) {
  const ir::Shape shape = shapes.of(value);
  if (!shape.isScalar()) return values_[value->id];
  Value* first = splat(scalar(value));
  return shape.stride == 0 ? first : CreateAdd(first, ramp(scalarType(value->type), shape.stride));
}

Value* Emitter::lane(const Instruction* value, Value* index) {
  const ir::Shape shape = shapes.of(value);
  if (shape.isUniform()) return scalar(value);
  if (value->type == ir::Type::Bool) return CreateTrunc(CreateLShr(bitsOf(vector(value)), index), getInt1Ty());
  if (!shape.isScalar()) return CreateExtractElement(vector(value), index);
  Value* step = CreateMul(CreateZExt(index, getInt64Ty()), getInt64(shape.stride));
  return CreateAdd(scalar(value), CreateTrunc(step, scalarType(value->type)));
}

}  // namespace tuff::jit
