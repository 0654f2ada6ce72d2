#include "shader_jit/spirv/chaos.h"

#include <algorithm>

#include "base/garbage.h"
#include "shader_jit/math/floats.h"
#include "shader_jit/spirv/memory.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

// Filling a larger variable could cost more than all that the shader does with it.
constexpr uint64_t kMostSpoiledScalars = 256;

// A pointer or a descriptor may be followed ahead of time, where a null one is harmless.
bool holdsOnlyNumbers(const Type& type) {
  const Type& element = type.withoutArrays();
  if (element.kind != Type::Struct)
    return element.kind == Type::Scalar || element.kind == Type::Vector || element.kind == Type::Matrix;
  return std::ranges::all_of(element.members, [](const Member& member) { return holdsOnlyNumbers(*member.type); });
}

bool computesFloats(spv::Op opcode) {
  return (opcode >= OpFNegate && opcode <= OpDot) || (opcode >= OpDPdx && opcode <= OpFwidthCoarse) ||
         opcode == OpConvertSToF || opcode == OpConvertUToF || opcode == OpExtInst;
}

// Those whose result can need more bits than their operands do.
bool computesIntegers(spv::Op opcode) {
  return opcode == OpIAdd || opcode == OpISub || opcode == OpIMul || opcode == OpSNegate ||
         opcode == OpShiftLeftLogical;
}

}  // namespace

Values undefinedValue(Operation& op, const Type& type) {
  Values scalars = op.translator.zerosOf(type);
  const std::optional<uint64_t>& seed = op.translator.options.chaosSeed;
  if (!seed || !holdsOnlyNumbers(type)) return scalars;
  for (size_t i = 0; i < scalars.size(); ++i)
    scalars[i] = op.builder.constant(scalars[i].type(), garbage(scramble(*seed, op.instruction.result), i));
  return scalars;
}

void spoilVariable(Operation& op, const Pointer& variable) {
  if (!op.translator.options.chaosSeed || variable.region != Region::Variable) return;
  // Garbage would count as a write.
  if (op.translator.program.variables[variable.storage].mayBeUnwritten) return;
  const Type& type = *variable.type;
  if (type.extent.scalars <= kMostSpoiledScalars && holdsOnlyNumbers(type))
    store(op, variable, undefinedValue(op, type));
}

void relaxPrecision(const Operation& op, Values& results) {
  if (!op.translator.options.chaosSeed || !op.decorations().has(spv::Decoration::RelaxedPrecision)) return;
  const Type& type = op.resultType();
  if (type.scalar == ir::Type::F32 && computesFloats(op.instruction.opcode)) {
    for (Value& result : results) result = math::toFloat(ir::Type::F32, math::toFloat(ir::Type::F16, result));
  }
  if (type.scalar == ir::Type::I32 && computesIntegers(op.instruction.opcode)) {
    const bool isSigned = (type.element != nullptr ? *type.element : type).isSigned;
    for (Value& result : results) result = isSigned ? signedShiftRight(result << 16, 16) : result & UINT16_MAX;
  }
}

}  // namespace tuff::spirv
