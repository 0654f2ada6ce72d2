#include "shader_jit/spirv/memory.h"

#include "shader_jit/spirv/heaps.h"
#include "shader_jit/spirv/index_checks.h"
#include "shader_jit/spirv/interface.h"
#include "shader_jit/spirv/memory_order.h"
#include "shader_jit/spirv/ray_interface.h"

namespace tuff::spirv {
namespace {

using ir::Space;

// What a pointer to the first byte of shared memory is as a value, since zero is the null pointer.
constexpr uint32_t kSharedOrigin = 16;

bool isOnePiece(const Pointer& pointer) {
  if (!pointer.type->isComposite()) return true;
  return pointer.region == Region::Memory && pointer.type->kind == Type::Vector && pointer.componentStride == 0;
}

// Looks up a buffer's record once for all the pieces of an access.
Pointer resolved(Operation& op, Pointer pointer) {
  if (pointer.element.exists() || (pointer.region == Region::Memory && pointer.mapping != nullptr)) {
    pointer.base = recordOf(op, pointer);
    pointer.element = {};
    pointer.mapping = nullptr;
  }
  return pointer;
}

// The type of the components that a piece of memory is accessed as.
ir::Type componentType(const Type& piece) {
  if (piece.storage == spv::StorageClass::PhysicalStorageBuffer) return ir::Type::I64;
  if (piece.scalar == ir::Type::Void) refuse("the type %", piece.id, " cannot lie in memory");
  return storedType(piece.scalar);
}

Values loadMemory(Operation& op, const Pointer& piece) {
  Values components = op.builder.emitMany(ir::Op::Load, componentType(*piece.type), piece.type->extent.scalars,
                                          addressOperands(op, piece), accessAttributes(op, piece));
  if (piece.type->scalar != ir::Type::Bool) return components;
  return each(components, [](Value word) { return notEqual(word, 0); });
}

void storeMemory(Operation& op, const Pointer& piece, std::span<const Value> scalars) {
  const ir::Type type = componentType(*piece.type);
  Values operands = addressOperands(op, piece);
  for (const Value scalar : scalars) {
    operands.push_back(scalar.type() == type ? scalar : select(scalar, op.builder.u32(1), 0));
  }
  noteWrite(op.translator, piece);
  op.builder.emit(ir::Op::Store, ir::Type::Void, operands, accessAttributes(op, piece));
}

// Each scalar of a piece but the last is 64 bits wide.
Value slotOf(const Pointer& piece, size_t scalar) { return piece.offset + 2 * scalar; }

Values loadVariable(Operation& op, const Pointer& piece) {
  ir::Attributes attributes{.immediate = piece.storage};
  if (op.translator.program.variables[piece.storage].mayBeUnwritten) attributes.location = op.location(piece.variable);
  Values scalars;
  for (const ir::Type type : op.translator.types.scalarsOf(*piece.type)) {
    scalars.push_back(op.builder.emit(ir::Op::LoadVariable, type, {slotOf(piece, scalars.size())}, attributes));
  }
  return scalars;
}

Value recordAt(Operation& op, const Pointer& pointer, Value element) {
  return op.builder.emit(ir::Op::Descriptor, ir::Type::I64, {element},
                         {.immediate = pointer.binding, .location = op.location(pointer.variable)});
}

Values loadDescriptor(Operation& op, const Pointer& piece) {
  if (isMappedToAddress(piece)) return {mappedAddress(op, piece)};
  const Value record = piece.isInHeap ? recordAt(op, piece, heapOffset(piece)) : recordOf(op, piece);
  if (piece.mapping != nullptr && piece.type->kind == Type::SampledImage)
    return {record, mappedSampler(op, piece, piece.offset)};
  if (piece.type->kind != Type::AccelerationStructure) return Values(piece.type->extent.scalars, record);
  return {op.builder.emit(ir::Op::DescriptorField, ir::Type::I64, {record}) & ImageRecord::kAddressMask};
}

Values loadPiece(Operation& op, const Pointer& piece) {
  switch (piece.region) {
    case Region::Variable: return loadVariable(op, piece);
    case Region::Interface: return {loadInterface(op.translator, piece)};
    case Region::Descriptors: return loadDescriptor(op, piece);
    case Region::Memory:
      return piece.isInHeap && piece.type->isDescriptor() ? loadDescriptor(op, piece) : loadMemory(op, piece);
    case Region::Texel: break;
  }
  refuse("only an atomic may access a texel through a pointer");
}

void storePiece(Operation& op, const Pointer& piece, std::span<const Value> scalars) {
  switch (piece.region) {
    case Region::Variable:
      for (size_t i = 0; i < scalars.size(); ++i) op.builder.store(piece.storage, slotOf(piece, i), scalars[i]);
      return;
    case Region::Interface: return storeInterface(op.translator, piece, scalars);
    case Region::Memory: return storeMemory(op, piece, scalars);
    default: refuse("it stores through a pointer to a descriptor or a texel");
  }
}

Values bufferScalars(Operation& op, const Pointer& pointer) {
  const ir::Type offsetType = pointer.has64BitIndexing ? ir::Type::I64 : ir::Type::I32;
  const Value offset = resizeSigned(offsetType, checkedByteOffset(op.translator, pointer));
  if (!isMappedToAddress(pointer)) return {recordOf(op, pointer), offset};
  op.translator.program.hasBareRecords = true;
  const Value record = mappedAddress(op, pointer) | (kBareRecord | kUnboundedRecord);
  return {record, offset + resizeSigned(offsetType, pointer.base)};
}

}  // namespace

void forEachPiece(Translator& translator, const Pointer& pointer, FunctionRef<void(const Pointer&)> visit) {
  translator.spend(1);
  if (isOnePiece(pointer)) return visit(pointer);
  if (pointer.type->isRuntimeArray()) refuse("it accesses the whole of a runtime array");
  for (uint32_t i = 0; i < pointer.type->count; ++i) forEachPiece(translator, pointer.part(i), visit);
}

Values load(Operation& op, const Pointer& pointer) {
  Values scalars;
  scalars.reserve(op.translator.types.scalarsOf(*pointer.type).size());
  forEachPiece(op.translator, resolved(op, pointer), [&](const Pointer& piece) {
    const Values loaded = loadPiece(op, piece);
    scalars.append(loaded.begin(), loaded.end());
  });
  checkIndices(op, pointer, AccessVerb::Read);
  return scalars;
}

void store(Operation& op, const Pointer& pointer, const Values& scalars) {
  op.translator.checkScalars(*pointer.type, scalars);
  // All that is ever stored to a table is the constant that it holds from the start.
  if (pointer.region == Region::Memory && pointer.access.space == Space::Constants) return;
  std::span<const Value> rest = scalars;
  forEachPiece(op.translator, resolved(op, pointer), [&](const Pointer& piece) {
    storePiece(op, piece, rest.first(piece.type->extent.scalars));
    rest = rest.subspan(piece.type->extent.scalars);
  });
  checkIndices(op, pointer, AccessVerb::Write);
}

Values addressOperands(Operation& op, const Pointer& pointer) {
  return {recordOf(op, pointer), pointer.index.exists() ? pointer.index : op.builder.u32(0), pointer.offset};
}

ir::Attributes accessAttributes(Operation& op, const Pointer& pointer) {
  ir::MemoryOrder order = pointer.order;
  // The older memory model has a workgroup's own memory coherent.
  const bool isOwn = pointer.access.space == Space::Shared || pointer.access.space == Space::TaskPayload;
  if (isOwn && !order.isAtomic && !op.translator.module.hasVulkanMemoryModel())
    makeCoherent(order, ir::Scope::Workgroup);
  return {.location = op.location(pointer.variable), .order = order, .access = pointer.access};
}

Value recordOf(Operation& op, const Pointer& pointer) {
  const Value element = pointer.region == Region::Descriptors ? pointer.offset : pointer.element;
  if (pointer.access.space == Space::StorageBuffer && !pointer.has64BitIndexing)
    op.translator.info.hasShortOffsets = true;
  if (pointer.isInShaderRecord) return shaderRecordAddress(op.builder) + pointer.base;
  if (pointer.isInHeap) return heapAddress(pointer) + pointer.base;
  if (isMappedToAddress(pointer)) return mappedAddress(op, pointer) + pointer.base;
  if (!element.exists()) return pointer.base;
  return pointer.mapping != nullptr ? mappedRecord(op, pointer, element) : recordAt(op, pointer, element);
}

void noteWrite(Translator& translator, const Pointer& pointer) {
  const Space space = pointer.access.space;
  if (space == Space::Shared || (space == Space::TaskPayload && !pointer.access.readOnly)) return;
  if (space != Space::StorageBuffer && space != Space::DeviceAddress) refuse("it writes to read-only memory");
  translator.info.writesMemory = true;
}

Values scalarsFrom(Operation& op, const Pointer& pointer) {
  if (pointer.region == Region::Memory) {
    if (pointer.access.space == Space::StorageBuffer || isMappedToAddress(pointer)) return bufferScalars(op, pointer);
    if (pointer.access.space == Space::Shared)
      return {checkedByteOffset(op.translator, pointer) + (kSharedOrigin + pointer.access.start)};
    if (pointer.access.space == Space::DeviceAddress) {
      const Value start = pointer.base + resizeSigned(ir::Type::I64, pointer.offset);
      if (!pointer.index.exists()) return {start};
      return {start + resizeSigned(ir::Type::I64, pointer.index) * pointer.access.stride};
    }
  }
  refuse("a pointer of this storage class cannot be used as a value");
}

Pointer pointerFrom(Translator& translator, const Type& pointerType, const Values& scalars) {
  Pointer pointer{.region = Region::Memory,
                  .type = &translator.types.pointeeOf(pointerType),
                  .offset = translator.builder().u32(0),
                  .has64BitIndexing = translator.types.has64BitIndexing,
                  .hasExplicitLayout = true};
  switch (pointerType.storage) {
    case spv::StorageClass::PhysicalStorageBuffer:
      pointer.access.space = Space::DeviceAddress;
      pointer.base = scalars[0];
      return pointer;
    case spv::StorageClass::StorageBuffer:
      pointer.base = scalars[0];
      (pointer.has64BitIndexing ? pointer.index : pointer.offset) = scalars[1];
      pointer.access.stride = pointer.has64BitIndexing ? 1 : 0;
      return pointer;
    case spv::StorageClass::Workgroup:
      if (translator.info.sharedBytes == 0) refuse("it points into shared memory, and the shader has none");
      pointer.access = {.space = Space::Shared, .size = translator.info.sharedBytes};
      pointer.base = translator.builder().constant(ir::Type::I64, 0);
      pointer.offset = scalars[0] - kSharedOrigin;
      pointer.hasExplicitLayout = translator.sharedHasExplicitLayout;
      return pointer;
    default: refuse("a pointer of this storage class cannot be chosen at run time");
  }
}

}  // namespace tuff::spirv
