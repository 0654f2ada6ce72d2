// The instructions that ask something of the stage that runs the shader: derivatives, helpers, geometry and the clock.
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/math/lanes.h"
#include "shader_jit/math/packing.h"
#include "shader_jit/spirv/mesh.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::Op;
using math::Axis;

template <Axis kAxis, bool kIsCoarse>
void derivative(Operation& op) {
  op.translator.info.fragment.needsHelpers = true;
  op.map(kFloats, [](Value x) { return math::derivative(x, kAxis, kIsCoarse); });
}

template <bool kIsCoarse>
void width(Operation& op) {
  op.translator.info.fragment.needsHelpers = true;
  op.map(kFloats, [](Value x) {
    const Value across = math::abs(math::derivative(x, Axis::X, kIsCoarse));
    return across + math::abs(math::derivative(x, Axis::Y, kIsCoarse));
  });
}

void demoteAndGoOn(Operation& op) {
  op.translator.program.hasDemotedLanes = true;
  demote(op);
}

void isHelper(Operation& op) {
  op.requireStage(VK_SHADER_STAGE_FRAGMENT_BIT);
  op.translator.info.fragment.seesSubgroup = true;
  op.define(op.builder.emit(Op::IsHelper, ir::Type::Bool));
}

template <RuntimeSymbol kRoutine, bool kNamesStream>
void emitToStream(Operation& op) {
  op.requireStage(VK_SHADER_STAGE_GEOMETRY_BIT);
  const uint64_t stream = kNamesStream ? op.constant(0) : 0;
  if (stream >= kMaxVertexStreams) refuse("there is no vertex stream ", stream);
  const ir::RuntimeCall call(op.builder);
  call.passScalar(offsetof(StreamRequest, lanes),
                  op.builder.emit(Op::Ballot, ir::Type::I32, {op.builder.boolean(true)}));
  call.passScalar(offsetof(StreamRequest, stream), op.builder.u32(stream));
  call.call(kRoutine, op.builder.system(ir::SystemValue::Batch), ir::RuntimeCall::kActs);
}

// One clock serves every scope.
void readClock(Operation& op) {
  op.literal(0);
  const ir::RuntimeCall call(op.builder);
  call.call(RuntimeSymbol::ReadClock, op.builder.u32(0), ir::RuntimeCall::kPure);
  op.define(math::reinterpret(op.resultScalar(kIntegers), {call.scalarResult(0, ir::Type::I64)}));
}

constexpr Rule kRules[] = {
    {OpDPdx, derivative<Axis::X, false>},
    {OpDPdy, derivative<Axis::Y, false>},
    {OpFwidth, width<false>},
    {OpDPdxFine, derivative<Axis::X, false>},
    {OpDPdyFine, derivative<Axis::Y, false>},
    {OpFwidthFine, width<false>},
    {OpDPdxCoarse, derivative<Axis::X, true>},
    {OpDPdyCoarse, derivative<Axis::Y, true>},
    {OpFwidthCoarse, width<true>},
    {OpDemoteToHelperInvocation, demoteAndGoOn},
    {OpIsHelperInvocationEXT, isHelper},
    {OpEmitVertex, emitToStream<RuntimeSymbol::EmitVertex, false>},
    {OpEndPrimitive, emitToStream<RuntimeSymbol::EndPrimitive, false>},
    {OpEmitStreamVertex, emitToStream<RuntimeSymbol::EmitVertex, true>},
    {OpEndStreamPrimitive, emitToStream<RuntimeSymbol::EndPrimitive, true>},
    {OpSetMeshOutputsEXT, setMeshOutputs},
    {OpReadClockKHR, readClock},
};

}  // namespace

void demote(Operation& op) {
  op.requireStage(VK_SHADER_STAGE_FRAGMENT_BIT);
  op.translator.info.fragment.discards = true;
  op.builder.emit(Op::Demote, ir::Type::Void);
}

Rules stageRules() { return kRules; }

}  // namespace tuff::spirv
