#include "shader_jit/spirv/index_checks.h"

#include "shader_jit/spirv/memory.h"

namespace tuff::spirv {
namespace {

using ir::Space;

Value wide(Value index) { return resizeSigned(ir::Type::I64, index); }

AccessKind kindOf(const Pointer& pointer) {
  switch (pointer.region) {
    case Region::Variable: return AccessKind::LocalVariable;
    case Region::Interface: return pointer.storage == ir::kInputs ? AccessKind::Input : AccessKind::Output;
    case Region::Memory: break;
    default: return AccessKind::DescriptorArray;
  }
  switch (pointer.access.space) {
    case Space::StorageBuffer: return AccessKind::StorageBuffer;
    case Space::UniformBuffer: return AccessKind::UniformBuffer;
    case Space::DeviceAddress: return AccessKind::DeviceAddress;
    case Space::Shared: return AccessKind::SharedMemory;
    case Space::TaskPayload: return AccessKind::TaskPayload;
    case Space::PushConstants: return AccessKind::PushConstants;
    default: return AccessKind::LocalVariable;
  }
}

void emitCheck(Operation& op, Value record, const IndexFault& fault, const ir::Attributes& attributes) {
  op.builder.emit(ir::Op::CheckIndex, ir::Type::Void, {record, fault.exists, fault.index, fault.length}, attributes);
}

}  // namespace

void noteIndex(const Translator& translator, Pointer& pointer, Value index) {
  const Type& whole = *pointer.type;
  if (!translator.options.report || whole.kind == Type::Struct || !whole.isComposite()) return;
  if (whole.isRuntimeArray()) return noteStep(translator, pointer, index, std::max(whole.arrayStride, 1U));
  Value length = pointer.builder().u32(whole.count);
  // A patch's vertices are bounded by its size, whatever length their array declares.
  if (pointer.interface.awaitsVertex && pointer.storage == ir::kInputs &&
      translator.info.stage != VK_SHADER_STAGE_GEOMETRY_BIT) {
    length = max(length, pointer.builder().system(ir::SystemValue::PatchVertices));
  }
  pointer.fault.add(wide(index) >= wide(length), index, length);
}

void noteStep(const Translator& translator, Pointer& pointer, Value elements, uint32_t stride) {
  // The first index of a chain stands apart from the offset, and is checked with the range.
  const bool standsApart = !pointer.index.exists() && elements.type() != ir::Type::I64;
  if (!translator.options.report || standsApart) return;
  const bool isExact =
      pointer.isWide() || (pointer.access.space == Space::DeviceAddress && elements.type() == ir::Type::I64);
  const uint64_t reach = (isExact ? uint64_t{INT64_MAX} : uint64_t{INT32_MAX}) / std::max(stride, 1U);
  pointer.fault.add(wide(elements) + reach > 2 * reach, elements, pointer.builder().u32(0));
}

void checkIndices(Operation& op, const Pointer& pointer, AccessVerb verb) {
  if (!pointer.fault.exists.exists()) return;
  const AccessKind kind = kindOf(pointer);
  const bool hasRecord =
      kind == AccessKind::StorageBuffer || kind == AccessKind::UniformBuffer || kind == AccessKind::DescriptorArray;
  emitCheck(op, hasRecord ? recordOf(op, pointer) : op.builder.constant(ir::Type::I64, 0), pointer.fault,
            {.location = op.location(pointer.variable), .kind = kind, .verb = verb});
}

void checkComponent(Operation& op, Value index, size_t length, AccessVerb verb) {
  if (!op.translator.options.report) return;
  emitCheck(op, op.builder.constant(ir::Type::I64, 0), {wide(index) >= length, wide(index), op.builder.u32(length)},
            {.location = op.location(0), .kind = AccessKind::Vector, .verb = verb});
}

Value checkedByteOffset(const Translator& translator, Pointer pointer) {
  if (pointer.index.exists()) noteStep(translator, pointer, pointer.index, pointer.access.stride);
  const IndexFault& fault = pointer.fault;
  if (!fault.exists.exists()) return pointer.byteOffset();
  // A pointer just past an array may be meant only for comparing.
  constexpr uint32_t kNowhere = 0xc0000000;
  const Value offset = pointer.byteOffset();
  const Value nowhere = resizeSigned(offset.type(), pointer.builder().u32(kNowhere));
  return select(fault.exists & notEqual(fault.index, wide(fault.length)), nowhere, offset);
}

}  // namespace tuff::spirv
