// The instructions by which the stages of a ray-tracing pipeline call and answer each other.
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/ray_call.h"
#include "shader_jit/spirv/ray_interface.h"
#include "shader_jit/spirv/ray_state.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::RuntimeCall;

constexpr VkShaderStageFlags kTracingStages =
    VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR;

void pass(const RuntimeCall& call, size_t field, const Values& values) {
  for (size_t i = 0; i < values.size(); ++i) call.passLanes(field + i * sizeof(Slot), values[i]);
}

void passPayload(Operation& op, size_t index, const RuntimeCall& call, size_t field) {
  const Pointer pointer = op.pointer(index);
  if (pointer.region != Region::Variable || !pointer.offset->is(0))
    refuse("%", op.literal(index), " is not a payload's variable");
  const ir::VariableInfo variable = op.translator.program.variables[pointer.storage];
  call.passScalar(field + offsetof(Payload, slots), addressOfVariable(op.translator, pointer.storage));
  call.passScalar(field + offsetof(Payload, count),
                  variable.isIncomingPayload
                      ? ir::rayCallField(op.builder, ir::Type::I32, offsetof(RayCall, payload.count))
                      : op.builder.u32(std::max(variable.slots, 2U)));
}

void send(const RuntimeCall& call, RuntimeSymbol routine, ir::Builder& builder) {
  call.call(routine, resizeUnsigned(ir::Type::I32, activeLanes(builder)), RuntimeCall::kActs);
}

void trace(Operation& op) {
  op.requireStage(kTracingStages);
  const RuntimeCall call(op.builder);
  pass(call, offsetof(TraceRequest, rays.structure), structureOperand(op, 0));
  call.passLanes(offsetof(TraceRequest, rays.flags), op.scalar(1, kIntegers32));
  call.passLanes(offsetof(TraceRequest, rays.cullMask), op.scalar(2, kIntegers32));
  call.passLanes(offsetof(TraceRequest, recordOffset), op.scalar(3, kIntegers32) & 0xf);
  call.passLanes(offsetof(TraceRequest, recordStride), op.scalar(4, kIntegers32) & 0xf);
  call.passLanes(offsetof(TraceRequest, missIndex), op.scalar(5, kIntegers32) & 0xffff);
  pass(call, offsetof(TraceRequest, rays.origin), op.vector(6, kFloats32, 3));
  call.passLanes(offsetof(TraceRequest, rays.tMin), op.scalar(7, kFloats32));
  pass(call, offsetof(TraceRequest, rays.direction), op.vector(8, kFloats32, 3));
  call.passLanes(offsetof(TraceRequest, tMax), op.scalar(9, kFloats32));
  passPayload(op, 10, call, offsetof(TraceRequest, payload));
  send(call, RuntimeSymbol::Trace, op.builder);
}

void executeCallable(Operation& op) {
  op.requireStage(kTracingStages | VK_SHADER_STAGE_CALLABLE_BIT_KHR);
  const RuntimeCall call(op.builder);
  call.passLanes(offsetof(CallableRequest, index), op.scalar(0, kIntegers32));
  passPayload(op, 1, call, offsetof(CallableRequest, data));
  send(call, RuntimeSymbol::ExecuteCallable, op.builder);
}

void reportIntersection(Operation& op) {
  ir::Builder& builder = op.builder;
  const std::optional<ir::Variable> searchEnd = op.translator.searchEnd;
  if (!searchEnd) refuse("it is not allowed in this stage");
  const Value t = op.scalar(0, kFloats32);
  const Values attributes = attributeWords(op);
  const RuntimeCall call(builder);
  call.passLanes(offsetof(HitRequest, t), t);
  call.passLanes(offsetof(HitRequest, details.kind), op.scalar(1, kIntegers32));
  pass(call, offsetof(HitRequest, details.attributes), attributes);
  call.passScalar(offsetof(HitRequest, attributeWords), builder.u32(attributes.size()));
  send(call, RuntimeSymbol::ReportHit, builder);
  const Value verdict = call.lanesResult(offsetof(HitRequest, verdict), ir::Type::I32);
  const Value isAccepted = equal(verdict, Verdict::Accept);
  builder.store(*searchEnd, builder.u32(0),
                select(isAccepted, t, builder.load(*searchEnd, builder.u32(0), ir::Type::F32)));
  op.define(isAccepted);
  builder.leaveIf(equal(verdict, Verdict::Terminate), op.translator.outermost);
}

constexpr Rule kRules[] = {
    {OpTraceRayKHR, trace},
    {OpExecuteCallableKHR, executeCallable},
    {OpReportIntersectionKHR, reportIntersection},
};

}  // namespace

void giveVerdict(Operation& op) {
  op.requireStage(VK_SHADER_STAGE_ANY_HIT_BIT_KHR);
  const Verdict verdict = op.instruction.opcode == OpTerminateRayKHR ? Verdict::Terminate : Verdict::Ignore;
  op.translator.info.outputs.set(0);
  op.builder.store(ir::kOutputs, op.builder.u32(0), op.builder.u32(static_cast<uint32_t>(verdict)));
}

Rules rayTracingRules() { return kRules; }

}  // namespace tuff::spirv
