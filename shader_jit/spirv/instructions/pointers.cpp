// Making, comparing and following pointers.
#include "shader_jit/spirv/heaps.h"
#include "shader_jit/spirv/index_checks.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/memory_order.h"
#include "shader_jit/spirv/rules.h"
#include "shader_jit/spirv/variables.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using Access = spv::MemoryAccessMask;

void loadObject(Operation& op) {
  Pointer pointer = op.pointer(0, op.resultType());
  applyMemoryOperands(op, 1, pointer);
  op.define(load(op, pointer), pointer.variable);
}

void storeObject(Operation& op) {
  Pointer pointer = op.pointer(0, op.typeOf(1));
  applyMemoryOperands(op, 2, pointer);
  store(op, pointer, op.values(1));
}

// One set of memory operands applies to both.
void applyCopyOperands(Operation& op, size_t first, Pointer& target, Pointer& source) {
  const size_t second = applyMemoryOperands(op, first, target);
  applyMemoryOperands(op, second < op.count() ? second : first, source);
}

void copyMemory(Operation& op) {
  const Type& copied = *op.pointer(op.typeOf(0).isUntypedPointer() ? 1 : 0).type;
  Pointer target = op.pointer(0, copied);
  Pointer source = op.pointer(1, copied);
  applyCopyOperands(op, 2, target, source);
  store(op, target, load(op, source));
}

// Copies values of `type`, from the byte `first` up to the byte `end`.
void copyRun(Operation& op, const Pointer& target, const Pointer& source, ir::Type type, Value first, Value end) {
  ir::Builder& builder = op.builder;
  const auto operandsAt = [&](Pointer pointer, Value offset) {
    pointer.offset = pointer.offset + offset;
    return addressOperands(op, pointer);
  };
  builder.block([&](ir::Label done) {
    builder.loop(Values{first}, [&](const Values& offset) {
      builder.leaveIf(offset[0] >= end, done);
      Values operands = operandsAt(target, offset[0]);
      operands.push_back(
          builder.emitMany(ir::Op::Load, type, 1, operandsAt(source, offset[0]), accessAttributes(op, source))[0]);
      builder.emit(ir::Op::Store, ir::Type::Void, operands, accessAttributes(op, target));
      return Values{offset[0] + byteWidth(type)};
    });
  });
}

void copyBytes(Operation& op) {
  Pointer target = op.pointer(0);
  Pointer source = op.pointer(1);
  const Value bytes = resizeUnsigned(ir::Type::I32, op.scalar(2, kIntegers));
  applyCopyOperands(op, 3, target, source);
  if (!target.hasExplicitLayout || !source.hasExplicitLayout || target.region != Region::Memory ||
      source.region != Region::Memory) {
    refuse("its pointers do not both lead into memory that has an explicit layout");
  }
  noteWrite(op.translator, target);
  const Value wholeWords = bytes & ~3U;
  copyRun(op, target, source, ir::Type::I32, op.builder.u32(0), wholeWords);
  copyRun(op, target, source, ir::Type::I8, wholeWords, bytes);
  checkIndices(op, source, AccessVerb::Read);
  checkIndices(op, target, AccessVerb::Write);
}

// The pointer of an untyped instruction, which follows the type that it is taken to point to.
Pointer untypedBase(Operation& op) {
  Pointer pointer = op.pointer(1);
  pointer.reinterpret(op.translator.types.get(op.literal(0)));
  return pointer;
}

void followIndices(Operation& op, Pointer pointer, size_t first) {
  op.translator.spend(op.count());
  for (size_t i = first; i < op.count(); ++i) {
    const Value index = op.scalar(i, kIntegers);
    noteIndex(op.translator, pointer, index);
    pointer = pointer.part(index);
  }
  op.define(std::move(pointer));
}

void accessChain(Operation& op) { followIndices(op, op.pointer(0), 1); }

void untypedAccessChain(Operation& op) { followIndices(op, untypedBase(op), 2); }

// `pointer` is the operand at `base`.
void stepAndFollowIndices(Operation& op, Pointer pointer, size_t base) {
  const Value elements = op.scalar(base + 1, kIntegers);
  const uint32_t arrayStride = op.typeOf(base).arrayStride;
  const bool isBlock = op.translator.module.decorations().of(pointer.type->id).has(spv::Decoration::Block);
  if (isBlock && pointer.element.exists()) {
    pointer.element = pointer.element + resizeSigned(ir::Type::I32, elements);
  } else {
    noteStep(op.translator, pointer, elements, pointer.strideOfArray(arrayStride));
    pointer.advance(elements, arrayStride);
  }
  followIndices(op, std::move(pointer), base + 2);
}

void pointerAccessChain(Operation& op) { stepAndFollowIndices(op, op.pointer(0), 0); }
void untypedPointerAccessChain(Operation& op) { stepAndFollowIndices(op, untypedBase(op), 1); }

void bufferPointer(Operation& op) {
  const Pointer descriptor = op.pointer(0);
  const Type& type = op.resultType();
  const bool isUniform = type.storage == spv::StorageClass::Uniform;
  if (!isUniform && type.storage != spv::StorageClass::StorageBuffer) refuse("its result does not point into a buffer");
  Pointer pointer{
      .region = Region::Memory,
      .type = &op.translator.types.pointeeOf(type),
      .variable = descriptor.variable,
      .offset = op.builder.u32(0),
      .binding = descriptor.binding,
      .element = heapOffset(descriptor),
      .access = {.space = isUniform ? ir::Space::UniformBuffer : ir::Space::StorageBuffer, .readOnly = isUniform},
      .has64BitIndexing = descriptor.has64BitIndexing,
      .hasExplicitLayout = true};
  pointer.qualify(op.decorations());
  op.define(std::move(pointer));
}

void defineLength(Operation& op, const Pointer& array) {
  const bool isInBuffer = array.region == Region::Memory && array.access.space <= ir::Space::UniformBuffer;
  if (!isInBuffer || !array.type->isRuntimeArray() || array.type->arrayStride == 0) {
    refuse("the member is not a runtime array in a buffer that has a descriptor, with an ArrayStride");
  }
  const ir::Type type = array.isWide() ? ir::Type::I64 : ir::Type::I32;
  const Value size = op.builder.emit(ir::Op::BufferSize, type, {recordOf(op, array)}, accessAttributes(op, array));
  const Value start = resizeUnsigned(type, array.byteOffset());
  op.define(resizeUnsigned(op.resultScalar(kIntegers), (max(size, start) - start) / array.type->arrayStride));
}

void arrayLength(Operation& op) { defineLength(op, op.pointer(0).part(op.literal(1))); }
void untypedArrayLength(Operation& op) { defineLength(op, untypedBase(op).part(op.literal(2))); }

// How far the first pointer is past the second, in each of their scalars. The last one counts bytes.
Values differences(Operation& op) {
  Values a = op.values(0);
  const Values b = op.values(1);
  if (op.typeOf(0).kind != Type::Pointer || a.empty()) refuse("%", op.literal(0), " is not a pointer that has a value");
  op.translator.checkScalars(op.typeOf(0), a);
  op.translator.checkScalars(op.typeOf(0), b);
  for (size_t i = 0; i < a.size(); ++i) a[i] = a[i] - b[i];
  return a;
}

Value areEqual(Operation& op) {
  Value same = op.builder.boolean(true);
  for (const Value difference : differences(op)) same = same & equal(difference, 0);
  return same;
}

void subtractPointers(Operation& op) {
  const Value bytes = differences(op).back();
  const Type& type = op.typeOf(0);
  const uint32_t stride = type.isUntypedPointer() ? 1 : op.pointer(0).strideOfArray(type.arrayStride);
  op.define(resizeSigned(op.resultScalar(kIntegers), binary(ir::Op::SDiv, bytes, stride)));
}

constexpr Rule kRules[] = {
    {OpVariable, translateLocalVariable},
    {OpLoad, loadObject},
    {OpStore, storeObject},
    {OpCopyMemory, copyMemory},
    {OpCopyMemorySized, copyBytes},
    {OpAccessChain, accessChain},
    {OpInBoundsAccessChain, accessChain},
    {OpPtrAccessChain, pointerAccessChain},
    {OpInBoundsPtrAccessChain, pointerAccessChain},
    {kOpUntypedAccessChain, untypedAccessChain},
    {kOpUntypedInBoundsAccessChain, untypedAccessChain},
    {kOpUntypedPtrAccessChain, untypedPointerAccessChain},
    {kOpUntypedInBoundsPtrAccessChain, untypedPointerAccessChain},
    {kOpBufferPointer, bufferPointer},
    {OpArrayLength, arrayLength},
    {kOpUntypedArrayLength, untypedArrayLength},
    {OpPtrEqual, [](Operation& op) { op.define(areEqual(op)); }},
    {OpPtrNotEqual, [](Operation& op) { op.define(~areEqual(op)); }},
    {OpPtrDiff, subtractPointers},
};

}  // namespace

size_t applyMemoryOperands(Operation& op, size_t index, Pointer& pointer) {
  if (index >= op.count()) return index;
  const uint32_t mask = op.literal(index++);
  if (hasFlag(mask, Access::Aligned)) op.literal(index++);
  for (const Access withScope : {Access::MakePointerAvailable, Access::MakePointerVisible}) {
    if (hasFlag(mask, withScope)) pointer.order.scope = std::max(pointer.order.scope, scopeAt(op, index++));
  }
  pointer.order.makesAvailable |= hasFlag(mask, Access::MakePointerAvailable);
  pointer.order.makesVisible |= hasFlag(mask, Access::MakePointerVisible);
  pointer.order.isNonPrivate |= hasFlag(mask, Access::NonPrivatePointer);
  if (hasFlag(mask, Access::Volatile | Access::NonPrivatePointer)) pointer.share(hasFlag(mask, Access::Volatile));
  return index;
}

Rules pointerRules() { return kRules; }

}  // namespace tuff::spirv
