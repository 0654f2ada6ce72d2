#include "shader_jit/spirv/operation.h"

#include <algorithm>

#include "shader_jit/spirv/chaos.h"
#include "shader_jit/spirv/memory.h"

namespace tuff::spirv {
namespace {

// The instructions that must flush their result, though it may be an operand's own bits.
bool mustFlush(spv::Op opcode) {
  using enum spv::Op;
  return opcode == OpFNegate || opcode == OpExtInst || opcode == OpGroupNonUniformFMin ||
         opcode == OpGroupNonUniformFMax;
}

// The conversions and the arithmetic that take a cooperative matrix as they do a vector.
bool takesCooperativeMatrix(spv::Op opcode) {
  using enum spv::Op;
  return (opcode >= OpConvertFToU && opcode <= OpFConvert) || (opcode >= OpBitcast && opcode <= OpFDiv);
}

// The same number, as a value that no later sum takes apart.
Value unfusable(Value value) {
  if (value->op != ir::Op::FMul) return value;
  ir::Builder& builder = value.builder();
  ir::Attributes attributes = *value.get();
  attributes.exact = true;
  return builder.emit(ir::Op::FMul, value.type(), {builder.wrap(value->operands[0]), builder.wrap(value->operands[1])},
                      attributes);
}

}  // namespace

void Operation::run(Handler handler) {
  handler(*this);
  if (read_ < count()) refuse("it has too many operands");
}

void Operation::runFrom(size_t first, Handler handler) {
  const Instruction rest = instruction.from(first);
  Operation(translator, rest).run(handler);
  read_ = count();
}

uint32_t Operation::literal(size_t index) {
  read_ = std::max(read_, index + 1);
  return instruction.operand(index);
}

Pointer Operation::pointer(size_t index) {
  const Object& operand = object(index);
  if (operand.type->kind != Type::Pointer) refuse("%", literal(index), " is not a pointer");
  return operand.pointer != nullptr ? *operand.pointer : pointerFrom(translator, *operand.type, operand.scalars);
}

Pointer Operation::pointer(size_t index, const Type& accessed) {
  Pointer result = pointer(index);
  if (typeOf(index).isUntypedPointer()) result.reinterpret(accessed);
  return result;
}

Values Operation::values(size_t index) {
  const Object& operand = object(index);
  translator.spend(operand.scalars.size());
  return operand.pointer != nullptr ? scalarsFrom(*this, *operand.pointer) : operand.scalars;
}

const Values& Operation::vector(size_t index, const Accepted& accepted) {
  const Object& operand = object(index);
  const bool isMatrix = operand.type->kind == Type::Matrix ||
                        (operand.type->isCooperative && !takesCooperativeMatrix(instruction.opcode));
  if (isMatrix || !accepted.has(operand.type->scalar)) {
    refuse("%", literal(index), " is not a scalar or a vector of ", accepted.description);
  }
  return operand.scalars;
}

const Values& Operation::vector(size_t index, const Accepted& accepted, size_t size) {
  const Values& components = vector(index, accepted);
  if (components.size() != size) refuse("%", literal(index), " has ", components.size(), " components, not ", size);
  return components;
}

const Values& Operation::like(size_t index, const Values& model) {
  return vector(index, {model[0].type(), model[0].type(), "the type that its other operands have"}, model.size());
}

ir::Type Operation::resultScalar(const Accepted& accepted) const {
  const ir::Type scalar = resultType().scalar;
  if (!accepted.has(scalar)) refuse("its result type is not made of ", accepted.description);
  return scalar;
}

void Operation::define(Values scalars, Id variable) {
  relaxPrecision(*this, scalars);
  if (mustFlush(instruction.opcode)) scalars = each(scalars, ir::flushed);
  if (translator.program.hasInvariantOutput) scalars = each(scalars, unfusable);
  translator.define(instruction.result, {.type = &resultType(), .scalars = std::move(scalars), .variable = variable});
}

void Operation::define(Pointer pointer) {
  translator.define(instruction.result,
                    {.type = &resultType(), .pointer = std::make_shared<const Pointer>(std::move(pointer))});
}

void Operation::map(const Accepted& accepted, ir::Op op) {
  Values results = vector(0, accepted);
  const Values& b = like(1, results);
  for (size_t i = 0; i < b.size(); ++i) results[i] = binary(op, results[i], b[i]);
  define(std::move(results));
}

void Operation::map(const Accepted& accepted, Value (*function)(Value)) { define(each(vector(0, accepted), function)); }

void Operation::map(const Accepted& accepted, Value (*function)(Value, Value)) {
  Values results = vector(0, accepted);
  const Values& b = like(1, results);
  for (size_t i = 0; i < b.size(); ++i) results[i] = function(results[i], b[i]);
  define(std::move(results));
}

void Operation::map(const Accepted& accepted, Value (*function)(Value, Value, Value)) {
  Values results = vector(0, accepted);
  const Values& b = like(1, results);
  const Values& c = like(2, results);
  for (size_t i = 0; i < b.size(); ++i) results[i] = function(results[i], b[i], c[i]);
  define(std::move(results));
}

void Operation::requireStage(VkShaderStageFlags stages) const {
  if ((translator.info.stage & stages) == 0) refuse("it is not allowed in this stage");
}

}  // namespace tuff::spirv
