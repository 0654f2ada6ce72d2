#include "shader_jit/spirv/ray_interface.h"

#include "shader_jit/math/packing.h"
#include "shader_jit/ray_call.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/ray_state.h"

namespace tuff::spirv {
namespace {

using enum spv::BuiltIn;

constexpr VkShaderStageFlags kHitStages =
    VK_SHADER_STAGE_ANY_HIT_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_INTERSECTION_BIT_KHR;

static_assert(offsetof(RayInputs, query.resume) <= sizeof(SlotBlock));

bool seesCandidate(const Translator& translator) {
  return (translator.info.stage & (VK_SHADER_STAGE_ANY_HIT_BIT_KHR | VK_SHADER_STAGE_INTERSECTION_BIT_KHR)) != 0;
}

RaySlots queryOf(Translator& translator) { return RaySlots(translator.builder()).at(offsetof(RayInputs, query)); }

HitView hitOf(Translator& translator) {
  return {queryOf(translator),
          seesCandidate(translator) ? offsetof(RayQuery, candidate) : offsetof(RayQuery, committed)};
}

RaySlots detailsOf(Translator& translator) {
  return RaySlots(translator.builder())
      .at(seesCandidate(translator) ? offsetof(RayInputs, candidate) : offsetof(RayInputs, committed));
}

Values hitBuiltIn(Translator& translator, spv::BuiltIn builtIn) {
  const HitView hit = hitOf(translator);
  switch (builtIn) {
    case PrimitiveId: return {hit.slots().word(offsetof(RayHit, primitive))};
    case RayGeometryIndexKHR: return {hit.slots().word(offsetof(RayHit, geometry))};
    case InstanceId: return {hit.instanceWord(offsetof(RayInstance, index))};
    case InstanceCustomIndexKHR: return {hit.instanceWord(offsetof(RayInstance, customIndex))};
    case ObjectToWorldKHR: return hit.matrix(offsetof(RayInstance, objectToWorld));
    case WorldToObjectKHR: return hit.matrix(offsetof(RayInstance, worldToObject));
    case ObjectRayOriginKHR: return hit.objectRayOrigin();
    case ObjectRayDirectionKHR: return hit.objectRayDirection();
    case HitKindKHR: return {detailsOf(translator).word(offsetof(HitDetails, kind))};
    default: break;
  }
  return builtIn == kHitTriangleVertexPositions ? queryOf(translator).floats(offsetof(RayQuery, positions), 9)
                                                : Values();
}

Values rayBuiltIn(Translator& translator, spv::BuiltIn builtIn) {
  ir::Builder& builder = translator.builder();
  const RaySlots query = queryOf(translator);
  switch (builtIn) {
    case WorldRayOriginKHR: return query.floats(offsetof(RayQuery, rays.origin), 3);
    case WorldRayDirectionKHR: return query.floats(offsetof(RayQuery, rays.direction), 3);
    case RayTminKHR: return query.floats(offsetof(RayQuery, rays.tMin), 1);
    case RayTmaxKHR:
      if (translator.searchEnd) return {builder.load(*translator.searchEnd, builder.u32(0), ir::Type::F32)};
      return hitOf(translator).slots().floats(offsetof(RayHit, t), 1);
    case IncomingRayFlagsKHR: return {RaySlots(builder).word(offsetof(RayInputs, flags))};
    case CullMaskKHR: return {query.word(offsetof(RayQuery, rays.cullMask)) & 0xff};
    default: return (translator.info.stage & kHitStages) != 0 ? hitBuiltIn(translator, builtIn) : Values();
  }
}

uint32_t wordsOf(ir::Type scalar) { return bitWidth(scalar) == 64 ? 2 : 1; }

Values toWords(Value scalar) {
  if (scalar.type() == ir::Type::Bool) return {select(scalar, scalar.builder().u32(1), 0)};
  if (bitWidth(scalar.type()) >= 32) return math::reinterpret(ir::Type::I32, {scalar});
  return {resizeUnsigned(ir::Type::I32, bitcast(ir::integerType(bitWidth(scalar.type())), scalar))};
}

Value fromWords(ir::Type type, const Values& words) {
  if (type == ir::Type::Bool) return notEqual(words[0], 0);
  if (bitWidth(type) >= 32) return math::reinterpret(type, words)[0];
  return bitcast(type, resizeUnsigned(ir::integerType(bitWidth(type)), words[0]));
}

}  // namespace

Values computeRayBuiltIn(Translator& translator, spv::BuiltIn builtIn) {
  using enum ir::SystemValue;
  ir::Builder& builder = translator.builder();
  if (builtIn == LaunchIdKHR) return RaySlots(builder).words(offsetof(RayInputs, launchId), 3);
  if (builtIn == LaunchSizeKHR)
    return {builder.system(WorkgroupCountX), builder.system(WorkgroupCountY), builder.system(WorkgroupCountZ)};
  const bool hasRay = (translator.info.stage & (kHitStages | VK_SHADER_STAGE_MISS_BIT_KHR)) != 0;
  return hasRay ? rayBuiltIn(translator, builtIn) : Values();
}

Pointer incomingPayloadPointer(Operation& op, const Type& type) {
  op.requireStage(kRayStages & ~VK_SHADER_STAGE_RAYGEN_BIT_KHR);
  Pointer pointer = op.translator.newVariable(type);
  ir::VariableInfo& variable = op.translator.program.variables[pointer.storage];
  variable.isGlobal = true;
  variable.isIncomingPayload = true;
  return pointer;
}

Pointer hitAttributesPointer(Operation& op, const Type& type) {
  op.requireStage(kHitStages);
  Translator& translator = op.translator;
  if (type.extent.slots > kAttributeWords) refuse("hit attributes have more than ", kAttributeWords, " bytes");
  const Pointer pointer = translator.newVariable(type);
  translator.hitAttributes = op.instruction.result;
  if (translator.info.stage == VK_SHADER_STAGE_INTERSECTION_BIT_KHR) return pointer;
  Values scalars;
  size_t field = offsetof(HitDetails, attributes);
  for (const ir::Type scalar : translator.types.scalarsOf(type)) {
    scalars.push_back(fromWords(scalar, detailsOf(translator).words(field, wordsOf(scalar))));
    field += wordsOf(scalar) * sizeof(Slot);
  }
  store(op, pointer, scalars);
  return pointer;
}

Value shaderRecordAddress(ir::Builder& builder) { return RaySlots(builder).address(offsetof(RayInputs, shaderRecord)); }

void beginRayStage(Translator& translator) {
  if (translator.info.stage != VK_SHADER_STAGE_INTERSECTION_BIT_KHR) return;
  ir::Builder& builder = translator.builder();
  const ir::Variable variable = translator.searchEnd.emplace(translator.program.addVariable(1));
  translator.program.variables[variable].isGlobal = true;
  builder.store(variable, builder.u32(0), RaySlots(builder).floats(offsetof(RayInputs, searchEnd), 1)[0]);
}

Values attributeWords(Operation& op) {
  Values words;
  if (op.translator.hitAttributes == 0) return words;
  for (const Value scalar : load(op, *op.translator.object(op.translator.hitAttributes).pointer)) {
    const Values more = toWords(scalar);
    words.append(more.begin(), more.end());
  }
  return words;
}

}  // namespace tuff::spirv
