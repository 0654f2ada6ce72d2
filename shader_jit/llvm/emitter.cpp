#include "shader_jit/llvm/emitter.h"

#include <llvm/IR/Module.h>

namespace tuff::jit {

Value* Emitter::constants() {
  llvm::Module& module = *function().getParent();
  if (llvm::GlobalVariable* known = module.getNamedGlobal("constants")) return known;
  const std::vector<std::byte>& bytes = program.constants;
  llvm::Constant* data = llvm::ConstantDataArray::getString(
      getContext(), {reinterpret_cast<const char*>(bytes.data()), bytes.size()}, false);
  auto* global = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal("constants", data->getType()));
  global->setInitializer(data);
  global->setConstant(true);
  global->setLinkage(llvm::GlobalValue::PrivateLinkage);
  return global;
}

Value* Emitter::freeValue(const Instruction& value) {
  if (value.isConstant()) return CreateBitCast(getIntN(bitWidth(value.type), value.immediate), scalarType(value.type));
  if (value.is(ir::SystemValue::LaneIndex)) return getInt32(0);
  Value* address = value.op == Op::Symbol             ? symbol(static_cast<RuntimeSymbol>(value.immediate))
                   : value.is(ir::SystemValue::Call)  ? shaderCall()
                   : value.is(ir::SystemValue::Frame) ? frame()
                                                      : constants();
  return CreatePtrToInt(address, getInt64Ty());
}

void Emitter::defineResults(const Instruction& instruction, const Values& emitted) {
  for (size_t i = 0; i < instruction.results.size(); ++i) define(instruction.results[i], emitted[i]);
}

Value* Emitter::scalar(const Instruction* value) { return value->isFree() ? freeValue(*value) : values_[value->id]; }

Value* Emitter::vector(const Instruction* value) {
  const ir::LaneShape& shape = value->shape;
  if (!shape.isScalar()) return values_[value->id];
  Value* first = splat(scalar(value));
  return shape.stride == 0 ? first : CreateAdd(first, ramp(scalarType(value->type), shape.stride));
}

Value* Emitter::lane(const Instruction* value, Value* index) {
  const ir::LaneShape& shape = value->shape;
  if (shape.isUniform()) return scalar(value);
  if (value->type == ir::Type::Bool) return CreateTrunc(CreateLShr(bitsOf(vector(value)), index), getInt1Ty());
  if (!shape.isScalar()) return CreateExtractElement(vector(value), index);
  Value* step = CreateMul(CreateZExt(index, getInt64Ty()), getInt64(shape.stride));
  return CreateAdd(scalar(value), CreateTrunc(step, scalarType(value->type)));
}

}  // namespace tuff::jit
