// Making, comparing and following pointers.
#include "shader_jit/spirv/index_checks.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/rules.h"
#include "shader_jit/spirv/variables.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using Access = spv::MemoryAccessMask;

void loadObject(Operation& op) {
  Pointer pointer = op.pointer(0);
  applyMemoryOperands(op, 1, pointer);
  op.define(load(op, pointer), pointer.variable);
}

void storeObject(Operation& op) {
  Pointer pointer = op.pointer(0);
  applyMemoryOperands(op, 2, pointer);
  store(op, pointer, op.values(1));
}

void copyMemory(Operation& op) {
  Pointer target = op.pointer(0);
  Pointer source = op.pointer(1);
  // One set of memory operands applies to both.
  const size_t second = applyMemoryOperands(op, 2, target);
  applyMemoryOperands(op, second < op.count() ? second : 2, source);
  store(op, target, load(op, source));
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

void pointerAccessChain(Operation& op) {
  Pointer pointer = op.pointer(0);
  const Value elements = op.scalar(1, kIntegers);
  const bool isBlock = op.translator.module.decorations().of(pointer.type->id).has(spv::Decoration::Block);
  if (isBlock && pointer.element.exists()) {
    pointer.element = pointer.element + resizeSigned(ir::Type::I32, elements);
  } else {
    noteStep(op.translator, pointer, elements, pointer.strideOfArray(op.typeOf(0).arrayStride));
    pointer.advance(elements, op.typeOf(0).arrayStride);
  }
  followIndices(op, std::move(pointer), 2);
}

void arrayLength(Operation& op) {
  const Pointer array = op.pointer(0).part(op.literal(1));
  const bool isInBuffer = array.region == Region::Memory && array.access.space <= ir::Space::UniformBuffer;
  if (!isInBuffer || !array.type->isRuntimeArray() || array.type->arrayStride == 0) {
    refuse("the member is not a runtime array in a buffer, with an ArrayStride");
  }
  const Value size =
      op.builder.emit(ir::Op::BufferSize, ir::Type::I32, {recordOf(op, array)}, accessAttributes(op, array));
  const Value start = array.byteOffset();
  op.define(resizeUnsigned(op.resultScalar(kIntegers), (max(size, start) - start) / array.type->arrayStride));
}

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
  const uint32_t stride = op.pointer(0).strideOfArray(op.typeOf(0).arrayStride);
  op.define(resizeSigned(op.resultScalar(kIntegers), binary(ir::Op::SDiv, bytes, stride)));
}

constexpr Rule kRules[] = {
    {OpVariable, translateLocalVariable},
    {OpLoad, loadObject},
    {OpStore, storeObject},
    {OpCopyMemory, copyMemory},
    {OpAccessChain, accessChain},
    {OpInBoundsAccessChain, accessChain},
    {OpPtrAccessChain, pointerAccessChain},
    {OpInBoundsPtrAccessChain, pointerAccessChain},
    {OpArrayLength, arrayLength},
    {OpPtrEqual, [](Operation& op) { op.define(areEqual(op)); }},
    {OpPtrNotEqual, [](Operation& op) { op.define(~areEqual(op)); }},
    {OpPtrDiff, subtractPointers},
};

}  // namespace

size_t applyMemoryOperands(Operation& op, size_t index, Pointer& pointer) {
  if (index >= op.count()) return index;
  const uint32_t mask = op.literal(index++);
  for (const Access withOperand : {Access::Aligned, Access::MakePointerAvailable, Access::MakePointerVisible}) {
    if (hasFlag(mask, withOperand)) op.literal(index++);
  }
  if (hasFlag(mask, Access::Volatile | Access::NonPrivatePointer)) pointer.share(hasFlag(mask, Access::Volatile));
  return index;
}

Rules pointerRules() { return kRules; }

}  // namespace tuff::spirv
