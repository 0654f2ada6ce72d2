#include "shader_jit/spirv/pointer.h"

#include "shader_jit/spirv/interface.h"
#include "shader_jit/spirv/memory_order.h"

namespace tuff::spirv {
namespace {

// A constant step up to this long joins the offset. No sum of such steps within one type can wrap.
constexpr uint64_t kMaxFoldedBytes = 1 << 24;

Value asIndex(Value index) { return resizeSigned(ir::Type::I32, index); }

void addBytes(Pointer& pointer, Value index, uint32_t stride) {
  if (pointer.access.space == ir::Space::DeviceAddress && index.type() == ir::Type::I64) {
    pointer.base = pointer.base + index * stride;
    return;
  }
  index = asIndex(index);
  if (pointer.index.exists() || (index->isConstant() && index->immediate * stride <= kMaxFoldedBytes)) {
    pointer.offset = pointer.offset + index * stride;
  } else {
    pointer.index = index;
    pointer.access.stride = stride;
  }
}

// A step that has 64 bits of range.
void addWideBytes(Pointer& pointer, Value index, uint32_t stride) {
  const bool isShort = index->isConstant() && index->immediate <= kMaxFoldedBytes / std::max(stride, 1U);
  if (isShort) return addBytes(pointer, index, stride);
  index = resizeSigned(ir::Type::I64, index);
  if (pointer.access.space == ir::Space::DeviceAddress) return addBytes(pointer, index, stride);
  if (pointer.index.exists()) {
    const Value earlier = resizeSigned(ir::Type::I64, pointer.index);
    const bool hasOneStride = pointer.access.stride == stride;
    index = hasOneStride ? earlier + index : earlier * pointer.access.stride + index * stride;
    stride = hasOneStride ? stride : 1;
  }
  pointer.index = index;
  pointer.access.stride = stride;
}

void enterMember(Pointer& pointer, const Member& member) {
  pointer.offset = pointer.offset + (pointer.hasExplicitLayout ? member.offset : member.start.packedBytes);
  if (pointer.hasExplicitLayout) pointer.matrix = member.matrix;
  pointer.qualify(*member.decorations);
}

void enterElement(Pointer& pointer, const Type& whole, Value index) {
  auto stride = static_cast<uint32_t>(whole.element->extent.packedBytes);
  if (whole.kind == Type::Array && pointer.hasExplicitLayout && whole.arrayStride != 0) {
    stride = whole.arrayStride;
  } else if (whole.kind == Type::Matrix && pointer.matrix.rowMajor) {
    stride = byteWidth(whole.scalar);
    pointer.componentStride = pointer.matrix.stride;
  } else if (whole.kind == Type::Matrix && pointer.matrix.stride != 0) {
    stride = pointer.matrix.stride;
  } else if (whole.kind == Type::Vector && pointer.componentStride != 0) {
    stride = pointer.componentStride;
  }
  if (whole.isRuntimeArray() && pointer.isWide()) return addWideBytes(pointer, index, stride);
  addBytes(pointer, index, stride);
}

void enterDescriptorArray(Pointer& pointer, const Type& whole, Value index) {
  if (whole.kind != Type::Array) refuse("it indexes a structure of descriptors");
  pointer.offset = pointer.offset * whole.count + asIndex(index);
  if (pointer.type->kind != Type::Struct) return;
  pointer.region = Region::Memory;
  pointer.element = std::exchange(pointer.offset, pointer.builder().u32(0));
}

// Keeping each index inside its own array also keeps a slot from being accessed with another member's type.
Value clamped(Value index, const Type& whole) {
  if (whole.isRuntimeArray()) refuse("it indexes a runtime array that is not in a buffer");
  return min(asIndex(index), whole.count - 1);
}

}  // namespace

void IndexFault::add(Value isOutside, Value laterIndex, Value laterLength) {
  if (isOutside->is(0)) return;
  laterIndex = resizeSigned(ir::Type::I64, laterIndex);
  if (!exists.exists()) {
    *this = {isOutside, laterIndex, laterLength};
    return;
  }
  *this = {exists | isOutside, select(exists, index, laterIndex), select(exists, length, laterLength)};
}

Pointer Pointer::part(Value partIndex) const {
  const Type& whole = *type;
  const bool isMember = whole.kind == Type::Struct;
  if (isMember && !partIndex->isConstant()) refuse("it indexes a structure with a value that is not constant");
  const uint64_t number = isMember ? partIndex->immediate : 0;

  Pointer part = *this;
  part.type = whole.isRuntimeArray() ? whole.element : &whole.part(number);
  switch (region) {
    case Region::Variable:
      part.offset = isMember ? offset + whole.members[number].start.slots
                             : offset + clamped(partIndex, whole) * part.type->extent.slots;
      break;
    case Region::Interface:
      if (isMember) {
        enterInterfaceMember(part, whole, whole.members[number]);
      } else {
        // A patch's vertices are bounded by its size, whatever length their array declares.
        enterInterfaceElement(part, whole, interface.awaitsVertex ? asIndex(partIndex) : clamped(partIndex, whole));
      }
      break;
    case Region::Descriptors: enterDescriptorArray(part, whole, partIndex); break;
    case Region::Memory:
      if (isMember) {
        enterMember(part, whole.members[number]);
      } else {
        enterElement(part, whole, partIndex);
      }
      break;
    case Region::Texel: refuse("it indexes a texel");
  }
  return part;
}

void Pointer::reinterpret(const Type& other) {
  if (type == &other) return;
  const bool isOfOneKind = region == Region::Descriptors && type->kind == other.kind;
  if (region != Region::Memory && region != Region::Texel && !isOfOneKind)
    refuse("its pointer does not lead into memory that can be taken for the type %", other.id);
  if (other.kind != Type::Vector) componentStride = 0;
  type = &other;
}

bool Pointer::isWide() const {
  return has64BitIndexing && (access.space == ir::Space::StorageBuffer || access.space == ir::Space::DeviceAddress);
}

void Pointer::advance(Value elements, uint32_t arrayStride) {
  if (elements->is(0)) return;
  if (region != Region::Memory) refuse("its base does not point into a buffer or into shared memory");
  const uint32_t stride = strideOfArray(arrayStride);
  if (isWide()) {
    addWideBytes(*this, elements, stride);
  } else if (index.exists() && access.stride == stride && elements.type() != ir::Type::I64) {
    index = index + asIndex(elements);
  } else {
    addBytes(*this, elements, stride);
  }
}

uint32_t Pointer::strideOfArray(uint32_t arrayStride) const {
  return hasExplicitLayout && arrayStride != 0 ? arrayStride : static_cast<uint32_t>(type->extent.packedBytes);
}

void Pointer::qualify(const Decorations& decorations) {
  using enum spv::Decoration;
  if (decorations.has(NonWritable) && access.space == ir::Space::StorageBuffer && !isShared) access.readOnly = true;
  access.isAliased |= decorations.has(Aliased);
  if (isCoherent(decorations)) makeCoherent(order, ir::Scope::QueueFamily);
  if (decorations.has(Volatile) || decorations.has(Coherent) || decorations.has(Aliased)) {
    share(decorations.has(Volatile));
  }
}

void Pointer::share(bool isVolatile) {
  if (access.readOnly && access.space != ir::Space::StorageBuffer) return;
  isShared = true;
  access.readOnly = false;
  access.isVolatile |= isVolatile;
}

Value Pointer::byteOffset() const {
  return index.exists() ? index * access.stride + resizeSigned(index.type(), offset) : offset;
}

}  // namespace tuff::spirv
