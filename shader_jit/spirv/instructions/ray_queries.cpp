// A ray query is a RayQuery in the invocation's own memory. Only the search itself is the runtime's.
#include "shader_jit/math/packing.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/ray_state.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

constexpr size_t kCommitted = offsetof(RayQuery, committed);
constexpr size_t kCandidate = offsetof(RayQuery, candidate);

Pointer queryPointer(Operation& op) {
  Pointer pointer = op.pointer(0);
  if (pointer.region != Region::Variable || pointer.type->kind != Type::RayQuery)
    refuse("%", op.literal(0), " does not point to a ray query");
  return pointer;
}

RaySlots slotsOf(const Pointer& query) { return {query.storage, query.offset}; }
RaySlots queryOf(Operation& op) { return slotsOf(queryPointer(op)); }

size_t hitField(Operation& op) { return op.constant(1) == 0 ? kCandidate : kCommitted; }
HitView hitOf(Operation& op) { return {queryOf(op), hitField(op)}; }

template <class Enumeration>
void set(const RaySlots& query, size_t field, Enumeration value, ir::Builder& builder) {
  query.store(field, {builder.u32(static_cast<uint32_t>(value))});
}

// Calls one of the RayRoutines. Where the lanes name different elements of an array, it does so once for each.
void callRoutine(Operation& op, const Pointer& query, size_t routineField, size_t hit = 0) {
  ir::Builder& builder = op.builder;
  const auto peek = [&](Value address, size_t field) {
    return builder.emit(ir::Op::Peek, ir::Type::I64, {address, builder.u32(field)});
  };
  const Value routine =
      peek(peek(builder.system(ir::SystemValue::Bindings), offsetof(ShaderBindings, rays)), routineField);
  const auto call = [&](Value slot) {
    const Value address =
        addressOfVariable(op.translator, query.storage) + resizeUnsigned(ir::Type::I64, slot) * sizeof(Slot);
    builder.emit(ir::Op::CallRuntime, ir::Type::Void, {routine, address, activeLanes(builder), address + hit},
                 {.access = {.readOnly = true}});
  };
  if (query.offset->isConstant()) return call(query.offset);
  builder.block([&](ir::Label done) {
    builder.loop({}, [&](const Values&) {
      const Value first = unary(ir::Op::ReadFirst, query.offset);
      builder.branch(equal(query.offset, first), [&] {
        call(first);
        builder.leave(done);
      });
      return Values{};
    });
  });
}

void initialize(Operation& op) {
  const RaySlots query = queryOf(op);
  query.store(offsetof(RayQuery, rays.structure), structureOperand(op, 1));
  query.store(offsetof(RayQuery, rays.flags), {op.scalar(2, kIntegers32)});
  query.store(offsetof(RayQuery, rays.cullMask), {op.scalar(3, kIntegers32)});
  query.store(offsetof(RayQuery, rays.origin), op.vector(4, kFloats32, 3));
  query.store(offsetof(RayQuery, rays.tMin), {op.scalar(5, kFloats32)});
  query.store(offsetof(RayQuery, rays.direction), op.vector(6, kFloats32, 3));
  query.store(offsetof(RayQuery, committed.t), {op.scalar(7, kFloats32)});
  set(query, offsetof(RayQuery, progress), RayProgress::New, op.builder);
  set(query, offsetof(RayQuery, committed.type), HitType::None, op.builder);
  set(query, offsetof(RayQuery, candidate.type), HitType::None, op.builder);
}

void proceed(Operation& op) {
  const Pointer query = queryPointer(op);
  callRoutine(op, query, offsetof(RayRoutines, proceed));
  op.define(equal(slotsOf(query).word(offsetof(RayQuery, progress)), RayProgress::Suspended));
}

void terminate(Operation& op) { set(queryOf(op), offsetof(RayQuery, progress), RayProgress::Done, op.builder); }

void commitCandidate(const RaySlots& query) {
  query.store(kCommitted, query.words(kCandidate, sizeof(RayHit) / sizeof(Slot)));
}

Value candidateIs(const RaySlots& query, HitType type) {
  return equal(query.word(offsetof(RayQuery, candidate.type)), type);
}

void confirm(Operation& op) {
  const RaySlots query = queryOf(op);
  op.builder.when(candidateIs(query, HitType::Triangle), [&] { commitCandidate(query); });
}

// Vulkan wants a t within the ray's present range. Any other is ignored, as in an intersection shader.
void generate(Operation& op) {
  const RaySlots query = queryOf(op);
  const Value t = op.scalar(1, kFloats32);
  const Value isInRange = (t >= query.floats(offsetof(RayQuery, rays.tMin), 1)[0]) &
                          (t <= query.floats(offsetof(RayQuery, committed.t), 1)[0]);
  op.builder.when(candidateIs(query, HitType::Box) & isInRange, [&] {
    commitCandidate(query);
    query.store(offsetof(RayQuery, committed.t), {t});
  });
}

// A candidate's types are numbered from zero.
void getType(Operation& op) {
  const Value type = hitOf(op).slots().word(offsetof(RayHit, type));
  op.define(hitField(op) == kCommitted ? type : select(equal(type, HitType::Box), op.builder.u32(1), 0));
}

void getPositions(Operation& op) {
  const Pointer query = queryPointer(op);
  callRoutine(op, query, offsetof(RayRoutines, fetchPositions), hitField(op));
  op.define(slotsOf(query).floats(offsetof(RayQuery, positions), 9));
}

template <size_t kField, uint32_t kCount>
void getRayFloats(Operation& op) {
  op.define(queryOf(op).floats(kField, kCount));
}

template <size_t kField, uint32_t kCount>
void getHitFloats(Operation& op) {
  op.define(hitOf(op).slots().floats(kField, kCount));
}

template <size_t kField>
void getHitWord(Operation& op) {
  op.define(hitOf(op).slots().word(kField));
}

template <size_t kField>
void getInstanceWord(Operation& op) {
  op.define(hitOf(op).instanceWord(kField));
}

template <size_t kField>
void getMatrix(Operation& op) {
  op.define(hitOf(op).matrix(kField));
}

void convertToStructure(Operation& op) {
  const Values& parts = op.vector(0, kIntegers);
  if (bitWidth(parts[0].type()) * parts.size() != 64) refuse("%", op.literal(0), " does not have 64 bits");
  op.define(math::reinterpret(ir::Type::I64, parts));
}

constexpr Rule kRules[] = {
    {OpConvertUToAccelerationStructureKHR, convertToStructure},
    {OpRayQueryInitializeKHR, initialize},
    {OpRayQueryProceedKHR, proceed},
    {OpRayQueryTerminateKHR, terminate},
    {OpRayQueryConfirmIntersectionKHR, confirm},
    {OpRayQueryGenerateIntersectionKHR, generate},
    {OpRayQueryGetRayFlagsKHR, [](Operation& op) { op.define(queryOf(op).word(offsetof(RayQuery, rays.flags))); }},
    {OpRayQueryGetRayTMinKHR, getRayFloats<offsetof(RayQuery, rays.tMin), 1>},
    {OpRayQueryGetWorldRayOriginKHR, getRayFloats<offsetof(RayQuery, rays.origin), 3>},
    {OpRayQueryGetWorldRayDirectionKHR, getRayFloats<offsetof(RayQuery, rays.direction), 3>},
    {OpRayQueryGetIntersectionTypeKHR, getType},
    {OpRayQueryGetIntersectionTKHR, getHitFloats<offsetof(RayHit, t), 1>},
    {OpRayQueryGetIntersectionBarycentricsKHR, getHitFloats<offsetof(RayHit, barycentrics), 2>},
    {OpRayQueryGetIntersectionPrimitiveIndexKHR, getHitWord<offsetof(RayHit, primitive)>},
    {OpRayQueryGetIntersectionGeometryIndexKHR, getHitWord<offsetof(RayHit, geometry)>},
    {OpRayQueryGetIntersectionFrontFaceKHR,
     [](Operation& op) { op.define(notEqual(hitOf(op).slots().word(offsetof(RayHit, isFrontFace)), 0)); }},
    {OpRayQueryGetIntersectionCandidateAABBOpaqueKHR,
     [](Operation& op) { op.define(notEqual(queryOf(op).word(offsetof(RayQuery, candidate.isOpaque)), 0)); }},
    {OpRayQueryGetIntersectionInstanceIdKHR, getInstanceWord<offsetof(RayInstance, index)>},
    {OpRayQueryGetIntersectionInstanceCustomIndexKHR, getInstanceWord<offsetof(RayInstance, customIndex)>},
    {OpRayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetKHR,
     getInstanceWord<offsetof(RayInstance, shaderRecordOffset)>},
    {OpRayQueryGetIntersectionObjectToWorldKHR, getMatrix<offsetof(RayInstance, objectToWorld)>},
    {OpRayQueryGetIntersectionWorldToObjectKHR, getMatrix<offsetof(RayInstance, worldToObject)>},
    {OpRayQueryGetIntersectionObjectRayOriginKHR, [](Operation& op) { op.define(hitOf(op).objectRayOrigin()); }},
    {OpRayQueryGetIntersectionObjectRayDirectionKHR, [](Operation& op) { op.define(hitOf(op).objectRayDirection()); }},
    {kOpRayQueryGetTriangleVertexPositions, getPositions},
};

}  // namespace

void clearRayQueries(Operation& op, const Pointer& variable) {
  addressOfVariable(op.translator, variable.storage);
  forEachPiece(op.translator, variable, [&](const Pointer& query) {
    set(slotsOf(query), offsetof(RayQuery, progress), RayProgress::Done, op.builder);
    set(slotsOf(query), offsetof(RayQuery, committed.type), HitType::None, op.builder);
    set(slotsOf(query), offsetof(RayQuery, candidate.type), HitType::None, op.builder);
  });
}

Rules rayQueryRules() { return kRules; }

}  // namespace tuff::spirv
