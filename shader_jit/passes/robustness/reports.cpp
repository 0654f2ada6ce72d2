// The code that tells the AccessMonitor of an access that is out of bounds.
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/passes/constant_memory.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/ray_call.h"
#include "shader_jit/runtime_symbols.h"

namespace tuff::ir {
namespace {

AccessVerb verbOf(const Instruction& access) {
  const Op op = access.op;
  if (op == Op::CheckIndex) return access.verb;
  if (op == Op::Store || op == Op::ImageWrite) return AccessVerb::Write;
  return op == Op::Atomic || op == Op::ImageAtomic ? AccessVerb::Atomic : AccessVerb::Read;
}

// An input that the shader itself may have no use for.
Value input(Builder& builder, uint32_t slot, Type type = Type::I32) {
  builder.program().info.inputs.set(slot);
  const Value offset = builder.system(SystemValue::LaneIndex) * sizeof(uint32_t) + slot * sizeof(Slot);
  return readConstant(type, builder.system(SystemValue::Inputs), offset, true);
}

Values invocationOf(Builder& builder) {
  const ShaderInfo& info = builder.program().info;
  const auto pixel = [&](uint32_t axis) {
    return convert(Op::FloatToSigned, Type::I32, input(builder, kPositionSlot + axis, Type::F32));
  };
  switch (info.stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: return {input(builder, kVertexIndexSlot), input(builder, kInstanceIndexSlot)};
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
      return {input(builder, kPrimitiveIdSlot), builder.system(SystemValue::SubgroupIndex)};
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return {input(builder, kPrimitiveIdSlot)};
    case VK_SHADER_STAGE_GEOMETRY_BIT: return {input(builder, kPrimitiveIdSlot), input(builder, kInvocationIdSlot)};
    case VK_SHADER_STAGE_FRAGMENT_BIT: return {pixel(0), pixel(1)};
    case VK_SHADER_STAGE_TASK_BIT_EXT:
    case VK_SHADER_STAGE_MESH_BIT_EXT:
    case VK_SHADER_STAGE_COMPUTE_BIT: break;
    default: {
      constexpr uint32_t kLaunchId = offsetof(RayInputs, launchId) / sizeof(Slot);
      return {input(builder, kLaunchId), input(builder, kLaunchId + 1), input(builder, kLaunchId + 2)};
    }
  }
  const auto [width, height, depth] = info.workgroupSize;
  const Value index = builder.system(SystemValue::LocalIndex);
  return {builder.system(SystemValue::WorkgroupX) * width + index % width,
          builder.system(SystemValue::WorkgroupY) * height + index / width % height,
          builder.system(SystemValue::WorkgroupZ) * depth + index / (width * height)};
}

// Runs `body` in the lanes where `happened` holds, and keeps it out of the way of the batches that have none.
void whenRarely(Value happened, Value isRuledOut, FunctionRef<void()> body) {
  Builder& builder = happened.builder();
  if (happened->is(0)) return;
  if (!isRuledOut.exists()) isRuledOut = equal(builder.emit(Op::Ballot, Type::I32, {happened}), 0);
  builder.block([&](Label done) {
    builder.branch(isRuledOut, [&] { builder.leave(done); }, true);
    builder.when(happened, body);
    builder.leave(done);
  });
}

void emitReport(const PendingAccess& access, const Descriptor* descriptor, const Violation& violation) {
  Builder& builder = access.builder;
  Program& program = builder.program();
  const bool hasBinding = descriptor != nullptr && descriptor->binding != nullptr;
  AccessSite site{program.info.stage, program.locations[access.old.location], violation.kind, verbOf(access.old),
                  access.old.op == Op::CheckIndex};
  if (hasBinding) site.binding = {descriptor->binding->set, descriptor->binding->binding};
  const uint32_t siteIndex = program.addSite(site);

  access.excused->push_back(violation.happened);
  Value happened = violation.happened;
  if (program.info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) happened = happened & ~builder.emit(Op::IsHelper, Type::Bool);
  whenRarely(happened, violation.isRuledOut, [&] {
    const RuntimeCall call(builder);
    const auto pass = [&](size_t field, size_t count, const Values& values,
                          Value (*resize)(Type, Value) = resizeUnsigned) {
      for (size_t i = 0; i < count; ++i) {
        const Value value = i < values.size() ? unary(Op::ReadFirst, values[i]) : builder.u32(0);
        call.passScalar(field + i * sizeof(int64_t), resize(Type::I64, value));
      }
    };
    pass(offsetof(ReportRequest, record), 1, descriptor != nullptr ? Values{descriptor->record} : Values());
    pass(offsetof(ReportRequest, element), 1, hasBinding ? Values{descriptor->element} : Values());
    pass(offsetof(ReportRequest, lanes), 1,
         {unary(Op::PopCount, builder.emit(Op::Ballot, Type::I32, {builder.boolean(true)}))});
    pass(offsetof(ReportRequest, bytes), 1, {builder.u32(violation.bytes)});
    pass(offsetof(ReportRequest, position), ReportRequest().position.size(), violation.position, resizeSigned);
    pass(offsetof(ReportRequest, limit), ReportRequest().limit.size(), violation.limit);
    pass(offsetof(ReportRequest, invocation), ReportRequest().invocation.size(), invocationOf(builder));
    call.call(RuntimeSymbol::Report, builder.u32(siteIndex), RuntimeCall::kActs);
  });
}

}  // namespace

void reportIndex(const PendingAccess& check) {
  const Descriptor* descriptor = check.operand(Role::Record)->is(0) ? nullptr : &check.descriptor;
  Value fails = check.operand(Role::Condition);
  for (const Value excuse : *check.excused) fails = fails & ~excuse;
  // An image's element is checked where the image is used, which is after this.
  if (descriptor != nullptr && descriptor->binding != nullptr)
    fails = fails & (descriptor->element < descriptor->count());
  emitReport(check, descriptor, {check.old.kind, fails, {check.operand(Role::Index)}, {check.operand(Role::Length)}});
}

void report(const PendingAccess& access, const Violation& violation) {
  if (!access.options.report) return;
  using enum AccessKind;
  const bool hasDescriptor = violation.kind != SharedMemory && violation.kind != TaskPayload &&
                             violation.kind != PushConstants && violation.kind != DeviceAddress;
  emitReport(access, hasDescriptor ? &access.descriptor : nullptr, violation);
}

void reportElement(const PendingAccess& access, const Descriptor& descriptor) {
  if (!access.options.report || descriptor.binding == nullptr) return;
  emitReport(access, &descriptor,
             {AccessKind::DescriptorArray,
              descriptor.element >= descriptor.count(),
              {descriptor.element},
              {descriptor.count()}});
}

}  // namespace tuff::ir
