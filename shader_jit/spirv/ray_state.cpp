#include "shader_jit/spirv/ray_state.h"

#include "shader_jit/math/packing.h"

namespace tuff::spirv {

Values RaySlots::load(size_t field, ir::Type type, uint32_t count) const {
  ir::Builder& builder = first_.builder();
  Values values;
  for (uint32_t i = 0; i < count; ++i) {
    const Value slot = first_ + (field / sizeof(Slot) + i);
    if (variable_ == ir::kInputs) builder.program().info.inputs.set(slot->immediate);
    values.push_back(builder.load(variable_, slot, type));
  }
  return values;
}

Value RaySlots::address(size_t field) const { return math::reinterpret(ir::Type::I64, words(field, 2))[0]; }

void RaySlots::store(size_t field, const Values& values) const {
  for (size_t i = 0; i < values.size(); ++i)
    first_.builder().store(variable_, first_ + (field / sizeof(Slot) + i), values[i]);
}

Values HitView::readInstance(size_t field, ir::Type type, uint32_t count) const {
  const Value instance = hit_.address(offsetof(RayHit, instance));
  const Value exists = notEqual(hit_.word(offsetof(RayHit, type)), HitType::None);
  ir::Builder& builder = instance.builder();
  return builder.emitMany(ir::Op::Read, type, count, {{instance, builder.u32(field), exists}},
                          {.access = {.space = ir::Space::DeviceAddress, .readOnly = true}});
}

Values HitView::matrix(size_t field) const {
  Values columns(12, Value());
  for (size_t row = 0; row < 3; ++row) {
    const Values elements = readInstance(field + row * 4 * sizeof(float), ir::Type::F32, 4);
    for (size_t column = 0; column < 4; ++column) columns[3 * column + row] = elements[column];
  }
  return columns;
}

Values HitView::toObjectSpace(const Values& vector, bool isPoint) const {
  const Values columns = matrix(offsetof(RayInstance, worldToObject));
  Values result;
  for (size_t row = 0; row < 3; ++row) {
    const Value first = isPoint ? fma(columns[row], vector[0], columns[9 + row]) : columns[row] * vector[0];
    result.push_back(fma(columns[6 + row], vector[2], fma(columns[3 + row], vector[1], first)));
  }
  return result;
}

Values HitView::objectRayOrigin() const {
  return toObjectSpace(query_.floats(offsetof(RayQuery, rays.origin), 3), true);
}

Values HitView::objectRayDirection() const {
  return toObjectSpace(query_.floats(offsetof(RayQuery, rays.direction), 3), false);
}

Values structureOperand(Operation& op, size_t index) {
  if (op.typeOf(index).kind != Type::AccelerationStructure)
    refuse("%", op.literal(index), " is not an acceleration structure");
  return math::reinterpret(ir::Type::I32, op.values(index));
}

Value activeLanes(ir::Builder& builder) {
  return resizeUnsigned(ir::Type::I64, builder.emit(ir::Op::Ballot, ir::Type::I32, {builder.boolean(true)}));
}

Value addressOfVariable(Translator& translator, ir::Variable variable) {
  translator.program.variables[variable].isGlobal = true;
  return translator.builder().emit(ir::Op::VariableAddress, ir::Type::I64, {}, {.immediate = variable});
}

}  // namespace tuff::spirv
