// The code that tells the AccessMonitor of an access that is out of bounds.
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/support_routines.h"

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
    default: break;
  }
  const auto [width, height, depth] = info.workgroupSize;
  const Value index = builder.system(SystemValue::LocalIndex);
  return {builder.system(SystemValue::WorkgroupX) * width + index % width,
          builder.system(SystemValue::WorkgroupY) * height + index / width % height,
          builder.system(SystemValue::WorkgroupZ) * depth + index / (width * height)};
}

void emitReport(const PendingAccess& access, const Descriptor* descriptor, const Violation& violation) {
  Builder& builder = access.builder;
  Program& program = builder.program();
  const bool hasBinding = descriptor != nullptr && descriptor->binding != nullptr;
  AccessSite site{program.info.stage, program.locations[access.old.location], violation.kind, verbOf(access.old),
                  access.old.op == Op::CheckIndex};
  if (hasBinding) site.binding = {descriptor->binding->set, descriptor->binding->binding};
  const Attributes attributes{.immediate = program.addSite(site)};

  access.excused->push_back(violation.happened);
  Value happened = violation.happened;
  if (program.info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) happened = happened & ~builder.emit(Op::IsHelper, Type::Bool);
  builder.when(happened, [&] {
    Values words(kReportValueCount, builder.constant(Type::I64, 0));
    const auto put = [&](size_t first, const Values& values, Value (*resize)(Type, Value) = resizeUnsigned) {
      for (const Value& value : values) words[first++] = resize(Type::I64, unary(Op::ReadFirst, value));
    };
    if (descriptor != nullptr) put(kReportRecord, {descriptor->base + resizeUnsigned(Type::I64, descriptor->offset)});
    if (hasBinding) put(kReportElement, {descriptor->element});
    put(kReportLanes, {unary(Op::PopCount, builder.emit(Op::Ballot, Type::I32, {builder.boolean(true)}))});
    put(kReportBytes, {builder.u32(violation.bytes)});
    put(kReportPosition, violation.position, resizeSigned);
    put(kReportLimit, violation.limit);
    put(kReportInvocation, invocationOf(builder));
    builder.emit(Op::Report, Type::Void, words, attributes);
  });
}

}  // namespace

void reportIndex(const PendingAccess& check) {
  const Descriptor* descriptor = check.operands[0]->is(0) ? nullptr : &check.descriptor;
  Value fails = check.operands[1];
  for (const Value excuse : *check.excused) fails = fails & ~excuse;
  // An image's element is checked where the image is used, which is after this.
  if (descriptor != nullptr && descriptor->binding != nullptr)
    fails = fails & (descriptor->element < descriptor->count);
  emitReport(check, descriptor, {check.old.kind, fails, {check.operands[2]}, {check.operands[3]}});
}

void report(const PendingAccess& access, const Violation& violation) {
  if (!access.options.report) return;
  using enum AccessKind;
  const bool hasDescriptor =
      violation.kind != SharedMemory && violation.kind != PushConstants && violation.kind != DeviceAddress;
  emitReport(access, hasDescriptor ? &access.descriptor : nullptr, violation);
}

void reportElement(const PendingAccess& access, const Descriptor& descriptor) {
  if (!access.options.report || descriptor.binding == nullptr) return;
  emitReport(
      access, &descriptor,
      {AccessKind::DescriptorArray, descriptor.element >= descriptor.count, {descriptor.element}, {descriptor.count}});
}

}  // namespace tuff::ir
