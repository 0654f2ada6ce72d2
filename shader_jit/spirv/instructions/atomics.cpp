// Atomics and barriers.
//
// An atomic itself is relaxed. A Fence before it does its releasing, and one after it its acquiring.
#include "shader_jit/math/subgroup.h"
#include "shader_jit/spirv/index_checks.h"
#include "shader_jit/spirv/instructions/image_handle.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/memory_order.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::AtomicOp;
using ir::Op;

// The operands that every atomic starts with.
enum AtomicOperand : uint8_t { kPointer, kScope, kSemantics, kValue };

void fence(Operation& op, const ir::MemoryOrder& order) {
  op.builder.emit(Op::Fence, ir::Type::Void, Values(), {.order = order});
}

void releaseBefore(Operation& op, ir::MemoryOrder order) {
  order.acquires = false;
  order.makesVisible = false;
  if (order.releases) fence(op, order);
}

void acquireAfter(Operation& op, ir::MemoryOrder order) {
  order.releases = false;
  order.makesAvailable = false;
  if (order.acquires) fence(op, order);
}

// The image's pointer is the operand at `first`.
void pointToTexel(Operation& op, const Pointer& image, size_t first) {
  if (image.type->kind != Type::Image) refuse("%", op.literal(first), " does not point to an image");
  op.define(Pointer{.region = Region::Texel,
                    .type = &op.translator.types.pointeeOf(op.resultType()),
                    .variable = image.variable,
                    .offset = op.builder.u32(0),
                    .base = load(op, image)[0],
                    .imageType = image.type,
                    .coordinates = op.vector(first + 1, kIntegers),
                    .sample = resizeSigned(ir::Type::I32, op.scalar(first + 2, kIntegers))});
}

void texelPointer(Operation& op) { pointToTexel(op, op.pointer(0), 0); }
void untypedTexelPointer(Operation& op) { pointToTexel(op, op.pointer(1, op.translator.types.get(op.literal(0))), 1); }

Pointer targetOf(Operation& op, const Accepted& accepted) {
  Pointer pointer = op.pointer(kPointer, op.instruction.type != 0 ? op.resultType() : op.typeOf(kValue));
  if (pointer.type->kind != Type::Scalar || !accepted.has(pointer.type->scalar)) {
    refuse("it works only on ", accepted.description);
  }
  if (pointer.region != Region::Memory && pointer.region != Region::Texel) refuse("its storage class has no atomics");
  pointer.order = orderAt(op, kScope);
  pointer.order.isAtomic = true;
  pointer.order.isNonPrivate = true;
  return pointer;
}

// `values` are the new value, and then any comparator.
Value updateTexel(Operation& op, const Pointer& pointer, AtomicOp atomic, const Values& values) {
  const Image image{pointer.imageType->image, pointer.base, pointer.variable};
  ir::ImageArguments arguments = image.texelAt(pointer.coordinates);
  if (image.type.multisampled) arguments[kSample] = pointer.sample;
  for (size_t i = 0; i < values.size(); ++i) arguments[kTexel0 + i] = values[i];
  ir::Attributes attributes = image.attributes(op);
  attributes.atomic = atomic;
  attributes.order = pointer.order;
  op.translator.info.writesMemory = true;
  return op.builder.emitImage(Op::ImageAtomic, values[0].type(), 1, {image.record}, arguments, attributes)[0];
}

Value updateMemory(Operation& op, const Pointer& pointer, AtomicOp atomic, const Values& values) {
  Values operands = addressOperands(op, pointer);
  operands.append(values.begin(), values.end());
  ir::Attributes attributes = accessAttributes(op, pointer);
  attributes.atomic = atomic;
  noteWrite(op.translator, pointer);
  const Value old = op.builder.emitMany(Op::Atomic, values[0].type(), 1, operands, attributes)[0];
  checkIndices(op, pointer, AccessVerb::Atomic);
  return old;
}

void update(Operation& op, const Pointer& pointer, AtomicOp atomic, const Values& values) {
  releaseBefore(op, pointer.order);
  op.define((pointer.region == Region::Texel ? updateTexel : updateMemory)(op, pointer, atomic, values));
  acquireAfter(op, pointer.order);
}

void update(Operation& op, const Accepted& accepted, AtomicOp atomic, const Values& values) {
  const Pointer pointer = targetOf(op, accepted);
  for (const Value value : values) op.translator.checkScalars(*pointer.type, {&value, 1});
  update(op, pointer, atomic, values);
}

// Zink gives these a pointer to an integer, and an integer's bits as the value. That is not valid, but its meaning is
// plain.
template <AtomicOp kAtomic>
void floatUpdate(Operation& op) {
  const ir::Type type = op.resultScalar(kFloats);
  const Pointer pointer = targetOf(op, kNumbers);
  const Value value = op.scalar(kValue, kNumbers);
  if (bitWidth(pointer.type->scalar) != bitWidth(type) || bitWidth(value.type()) != bitWidth(type))
    refuse("its operands do not have the width of its result");
  update(op, pointer, kAtomic, {bitcast(type, value)});
}

template <const Accepted& kAccepted, AtomicOp kAtomic>
void readModifyWrite(Operation& op) {
  update(op, kAccepted, kAtomic, {op.scalar(kValue, kAccepted)});
}

void add(Operation& op, Value amount) { update(op, kIntegers, AtomicOp::Add, {amount}); }

// It has a second semantics, for when the values differ, which is never the stronger one.
void compareExchange(Operation& op) {
  update(op, kIntegers, AtomicOp::CompareExchange,
         {op.scalar(kValue + 1, kIntegers), op.scalar(kValue + 2, kIntegers)});
}

// Or with zero reads a texel of any type at once, and leaves it as it is.
Value loadTexel(Operation& op, const Pointer& pointer) {
  const ir::Type type = pointer.type->scalar;
  return bitcast(type,
                 updateTexel(op, pointer, AtomicOp::Or, {op.builder.constant(ir::integerType(bitWidth(type)), 0)}));
}

void atomicLoad(Operation& op) {
  Pointer pointer = targetOf(op, kNumbers);
  pointer.share(true);
  op.define(pointer.region == Region::Texel ? loadTexel(op, pointer) : load(op, pointer)[0]);
  acquireAfter(op, pointer.order);
}

void atomicStore(Operation& op) {
  Pointer pointer = targetOf(op, kNumbers);
  pointer.share(true);
  const Values& value = op.vector(kValue, kNumbers);
  op.translator.checkScalars(*pointer.type, value);
  releaseBefore(op, pointer.order);
  if (pointer.region == Region::Texel) {
    updateTexel(op, pointer, AtomicOp::Exchange, value);
  } else {
    store(op, pointer, value);
  }
}

// Old compilers name a barrier's storage classes and no direction, and mean both.
ir::MemoryOrder barrierOrderAt(Operation& op, size_t index) {
  ir::MemoryOrder order = orderAt(op, index);
  if (order.acquires || order.releases || order.classes == 0) return order;
  order.acquires = true;
  order.releases = true;
  order.makesAvailable = true;
  order.makesVisible = true;
  return order;
}

void memoryBarrier(Operation& op) {
  const ir::MemoryOrder order = barrierOrderAt(op, 0);
  fence(op, order);
  // Programs count on the lanes of a subgroup being in step here, as they are on a GPU.
  if (order.scope == ir::Scope::Subgroup) math::Subgroup(op.builder).meet();
}

// A batch's lanes are always in step. A workgroup runs on one thread, so the Fence of its last subgroup follows
// every access before the Barrier, and comes before every access after it.
void controlBarrier(Operation& op) {
  const ir::MemoryOrder memory = barrierOrderAt(op, 1);
  ir::MemoryOrder order = memory;
  order.executionScope = scopeAt(op, 0);
  if (order.executionScope == ir::Scope::Subgroup) {
    fence(op, order);
    return math::Subgroup(op.builder).meet();
  }
  op.requireStage(kWorkgroupStages | VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT);
  if (memory.concernsOtherThreads()) fence(op, memory);
  op.builder.emit(Op::Barrier, ir::Type::Void, Values(), {.location = op.location(0), .order = order});
}

// The rasterizer shades the fragments of one pixel in order, and one after another on one thread.
template <bool kBegins>
void interlock(Operation& op) {
  fence(op, {.classes = ir::kBufferMemory | ir::kImageMemory, .acquires = kBegins, .releases = !kBegins});
}

constexpr Rule kRules[] = {
    {OpImageTexelPointer, texelPointer},
    {kOpUntypedImageTexelPointer, untypedTexelPointer},
    {OpAtomicLoad, atomicLoad},
    {OpAtomicStore, atomicStore},
    {OpAtomicExchange, readModifyWrite<kNumbers, AtomicOp::Exchange>},
    {OpAtomicCompareExchange, compareExchange},
    {OpAtomicIIncrement, [](Operation& op) { add(op, op.builder.constant(op.resultScalar(kIntegers), 1)); }},
    {OpAtomicIDecrement, [](Operation& op) { add(op, -op.builder.constant(op.resultScalar(kIntegers), 1)); }},
    {OpAtomicIAdd, readModifyWrite<kIntegers, AtomicOp::Add>},
    {OpAtomicISub, [](Operation& op) { add(op, -op.scalar(kValue, kIntegers)); }},
    {OpAtomicSMin, readModifyWrite<kIntegers, AtomicOp::SMin>},
    {OpAtomicUMin, readModifyWrite<kIntegers, AtomicOp::UMin>},
    {OpAtomicSMax, readModifyWrite<kIntegers, AtomicOp::SMax>},
    {OpAtomicUMax, readModifyWrite<kIntegers, AtomicOp::UMax>},
    {OpAtomicAnd, readModifyWrite<kIntegers, AtomicOp::And>},
    {OpAtomicOr, readModifyWrite<kIntegers, AtomicOp::Or>},
    {OpAtomicXor, readModifyWrite<kIntegers, AtomicOp::Xor>},
    {OpAtomicFAddEXT, floatUpdate<AtomicOp::FAdd>},
    {OpAtomicFMinEXT, floatUpdate<AtomicOp::FMin>},
    {OpAtomicFMaxEXT, floatUpdate<AtomicOp::FMax>},
    {OpMemoryBarrier, memoryBarrier},
    {OpControlBarrier, controlBarrier},
    {OpBeginInvocationInterlockEXT, interlock<true>},
    {OpEndInvocationInterlockEXT, interlock<false>},
};

}  // namespace

Rules atomicRules() { return kRules; }

}  // namespace tuff::spirv
