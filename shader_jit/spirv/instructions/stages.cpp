// The instructions that ask something of the stage that runs the shader: derivatives, helpers, geometry and the clock.
#include "shader_jit/math/lanes.h"
#include "shader_jit/math/packing.h"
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

template <Op kOp, bool kNamesStream>
void emitToStream(Operation& op) {
  op.requireStage(VK_SHADER_STAGE_GEOMETRY_BIT);
  const uint64_t stream = kNamesStream ? op.constant(0) : 0;
  if (stream >= kMaxVertexStreams) refuse("there is no vertex stream ", stream);
  op.builder.emit(kOp, ir::Type::Void, {}, {.immediate = stream});
}

// One clock serves every scope.
void readClock(Operation& op) {
  op.literal(0);
  op.define(math::reinterpret(op.resultScalar(kIntegers), {op.builder.emit(Op::Clock, ir::Type::I64)}));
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
    {OpEmitVertex, emitToStream<Op::EmitVertex, false>},
    {OpEndPrimitive, emitToStream<Op::EndPrimitive, false>},
    {OpEmitStreamVertex, emitToStream<Op::EmitVertex, true>},
    {OpEndStreamPrimitive, emitToStream<Op::EndPrimitive, true>},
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
