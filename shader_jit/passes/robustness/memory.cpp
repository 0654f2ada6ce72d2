// The checks on buffers, shared memory, push constants and device addresses.
//
// robustBufferAccess gets the checks of robustBufferAccess2: its looser results would cost no less. Only chaos has
// those.
#include <algorithm>

#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/passes/constant_memory.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/passes/robustness/strays.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {
namespace {

constexpr uint32_t kSignBit = 1U << 31;

Value subtractToZero(Value a, uint64_t b) {
  const auto capped = static_cast<uint32_t>(std::min<uint64_t>(b, UINT32_MAX));
  return max(a, capped) - capped;
}

// An access is inside its memory when `value < limit`, unsigned, and `also` holds. The limit depends on the descriptor
// alone, so it is computed once.
struct Bound {
  Value value;
  LaneShape shape;
  Value limit;
  Value also;

  bool isProved() const {
    return value.builder().program().allows(CompilerOptimization::ProveAccesses) && limit->isConstant() &&
           shape.max < limit->immediate && also->is(1);
  }
  bool isAffine() const { return shape.isScalar() && shape.stride > 0 && also->is(1); }
  Value holds() const { return isProved() ? also : (value < limit) & also; }
  Value holdsForBatch() const {
    return unary(Op::LaneZero, value) < subtractToZero(limit, shape.stride * (kLanes - 1));
  }
};

class MemoryAccess {
 public:
  explicit MemoryAccess(const PendingAccess& access)
      : access_(access),
        builder_(access.builder),
        old_(access.old),
        space_(old_.access.space),
        isWide_(access.operand(Role::Index).type() == Type::I64),
        stride_(isWide_ ? 0 : old_.access.stride),
        index_(stride_ == 0 ? builder_.u32(0) : access.operand(Role::Index)),
        offset_(index_ * stride_ + access.operand(Role::Offset)),
        type_(old_.op == Op::Load ? old_.results[0]->type : old_.value()->type),
        bytes_(byteWidth(type_) * (old_.op == Op::Load    ? old_.results.size()
                                   : old_.op == Op::Store ? old_.values().size()
                                                          : 1)) {}

  Values lower() {
    switch (space_) {
      case Space::DeviceAddress: return lowerDeviceAddress();
      case Space::Shared: return lowerShared(SystemValue::SharedMemory, AccessKind::SharedMemory);
      case Space::TaskPayload:
        return lowerShared(old_.access.readOnly ? SystemValue::Inputs : SystemValue::Outputs, AccessKind::TaskPayload);
      case Space::PushConstants:
        return lowerTable(builder_.system(SystemValue::Bindings) + offsetof(ShaderBindings, pushConstants));
      case Space::Constants: return lowerTable(builder_.system(SystemValue::Constants));
      case Space::Tally: return lowerTally();
      default: return lowerBuffer();
    }
  }

 private:
  Values lowerBuffer() {
    const Descriptor& descriptor = access_.descriptor;
    const ShaderOptions& options = access_.options;
    const bool isStorage = space_ == Space::StorageBuffer;
    const RobustnessMode mode = isStorage ? options.robustness.storageBuffers : options.robustness.uniformBuffers;
    address_ = descriptor.field(Type::I64, offsetof(BufferRecord, address));
    const Value size = isWide_ ? descriptor.range() : descriptor.field(Type::I32, offsetof(BufferRecord, size));
    const Value isPresent = notEqual(address_, 0);
    const Bound bound = boundFor(isWide_ ? skipToIndex(size) : size);
    const bool isUniform =
        descriptor.isUniform && access_.shape(Role::Index).isUniform() && access_.shape(Role::Offset).isUniform();
    const bool isConstant = old_.op == Op::Load && old_.access.readOnly && isUniform && descriptor.isAlwaysValid() &&
                            allows(CompilerOptimization::ConstantReads);

    reportElement(access_, descriptor);
    const bool hasOneLimit = descriptor.isUniform && (!isWide_ || isUniform);
    reportOutside(isStorage ? AccessKind::StorageBuffer : AccessKind::UniformBuffer, bound, size, isPresent,
                  hasOneLimit);
    if (goesAstray(access_, mode)) return isConstant ? peekOrStray(bound) : checkedOrStray(bound, hasOneLimit);
    if (mode != RobustnessMode::Disabled || options.report) {
      // A null descriptor's size is zero, so it needs nothing more.
      if (!isConstant) return checked(bound, hasOneLimit);
      ++counts().uniform;
      return peekIf(bound.holds());
    }
    ++counts().disabled;
    Value guard = options.nullDescriptors ? isPresent : builder_.boolean(true);
    if (isConstant && access_.isUnconditional) return peekIf(guard);
    if (access_.isMadeByHelpers()) guard = guard & (bound.holds() | isVouchedFor(isUniform));
    return guarded(guard);
  }

  // Moves the address on by a 64-bit index, and gives as much of the rest of the range as an offset can reach.
  Value skipToIndex(Value range) {
    const Value index = access_.operand(Role::Index);
    const uint32_t stride = old_.access.stride;
    address_ = address_ + index * stride;
    constexpr uint64_t kPastAnyRange = uint64_t{1} << 56;
    const Value skipped = min(min(index, kPastAnyRange / std::max(stride, 1U)) * stride, range);
    return resizeUnsigned(Type::I32, min(range - skipped, kMaxResourceBytes));
  }

  // No mode covers shared memory or a task's payload, but what lies around them is the driver's own.
  Values lowerShared(SystemValue memory, AccessKind kind) {
    address_ = builder_.system(memory) + old_.access.start;
    const Value size = builder_.u32(old_.access.size);
    const Bound bound = boundFor(size);
    // An access without a location is to a shadow, and repeats one of the shader's own.
    if (old_.location != 0) reportOutside(kind, bound, size, builder_.boolean(true));
    return checked(bound, true);
  }

  // A tally is the driver's memory, so it is checked in every mode.
  Values lowerTally() {
    const auto field = [&](Type type, size_t offset) {
      return readConstant(type, access_.operand(Role::Base), builder_.u32(offset), true);
    };
    address_ = field(Type::I64, offsetof(BufferRecord, address));
    return guarded(boundFor(field(Type::I32, offsetof(BufferRecord, size))).holds());
  }

  // Push constants and constant arrays are clamped, so that reading them is pure.
  Values lowerTable(Value table) {
    const Value size = builder_.u32(old_.access.size);
    if (space_ == Space::PushConstants)
      reportOutside(AccessKind::PushConstants, boundFor(size), size, builder_.boolean(true));
    return peek(table, min(offset_, subtractToZero(size, bytes_)) + old_.access.start);
  }

  Values lowerDeviceAddress() {
    address_ = access_.operand(Role::Base);
    const bool isUniform = std::ranges::all_of(std::span(access_.shapes).first(3), &LaneShape::isUniform);
    const Value offset = resizeSigned(Type::I64, offset_);
    if (access_.options.report) {
      const Value inside = isInBuffer(address_ + offset, isUniform) & equal(offset, exactOffset());
      report(access_, {AccessKind::DeviceAddress, ~inside, {address_ + exactOffset()}, {}, bytes_});
      return guarded(inside);
    }
    const bool isConstant = old_.op == Op::Load && old_.access.readOnly && isUniform && access_.isUnconditional;
    if (isConstant && allows(CompilerOptimization::ConstantReads)) return peek(address_, offset_);
    if (!access_.isMadeByHelpers()) return guarded(builder_.boolean(true));
    return guarded(builder_.block([&](Label done) {
      const Value isVouched = isVouchedFor(isUniform);
      builder_.branch(isVouched, [&] { builder_.leave(done, {{builder_.boolean(true)}}); }, true);
      builder_.leave(done, {{isInBuffer(address_ + offset, isUniform)}});
    })[0]);
  }

  Value isInBuffer(Value address, bool isUniform) const {
    const RuntimeCall call(builder_);
    call.passLanes(offsetof(AddressRequest, addresses), address);
    call.passScalar(offsetof(AddressRequest, lanes), builder_.emit(Op::Ballot, Type::I32, {builder_.boolean(true)}));
    call.call(RuntimeSymbol::FindAddresses, builder_.u32(bytes_), RuntimeCall::kPure);
    const Value lanes = call.scalarResult(offsetof(AddressRequest, lanes), Type::I32);
    return isUniform ? notEqual(lanes, 0) : builder_.emit(Op::MaskOfBits, Type::Bool, {lanes});
  }

  // Whether an invocation that is no helper reads this lane's address, so that the program answers for it.
  Value isVouchedFor(bool isUniform) const {
    const Value isReal = ~builder_.emit(Op::IsHelper, Type::Bool);
    return isUniform ? notEqual(builder_.emit(Op::Ballot, Type::I32, {isReal}), 0) : isReal;
  }

  // In 64 bits, where it does not wrap.
  Value exactOffset() const {
    return resizeSigned(Type::I64, access_.operand(Role::Index)) * old_.access.stride +
           resizeSigned(Type::I64, access_.operand(Role::Offset));
  }

  Bound boundFor(Value size) const {
    const Value offset = access_.operand(Role::Offset);
    const bool isElement = !index_->isConstant() && offset->isConstant() && offset->immediate < kSignBit;
    return isElement ? boundOnIndex(size, offset->immediate) : boundOnOffset(size);
  }

  // Compares the index with the count of elements that fit, so that a product that wraps cannot come back inside.
  Bound boundOnIndex(Value size, uint32_t offset) const {
    LaneShape shape = access_.shape(Role::Index);
    shape.max += offset / stride_;
    const Value count = (subtractToZero(size, offset % stride_ + bytes_ - 1) + (stride_ - 1)) / stride_;
    return {index_ + offset / stride_, shape, count, builder_.boolean(true)};
  }

  Bound boundOnOffset(Value size) const {
    const LaneShape index = stride_ == 0 ? LaneShape{.run = kLanes, .max = 0} : access_.shape(Role::Index);
    const LaneShape& offset = access_.shape(Role::Offset);
    const LaneShape shape{.run = std::min(index.run, offset.run),
                          .stride = index.stride * stride_ + offset.stride,
                          .max = index.max * stride_ + offset.max};
    const uint32_t reach = kSignBit / std::max(stride_, 2U);
    const Value cannotWrap = index.max < reach || stride_ == 1 ? builder_.boolean(true) : index_ + reach < 2 * reach;
    return {offset_, shape, subtractToZero(size, bytes_ - 1), cannotWrap};
  }

  Values checked(const Bound& bound, bool hasOneLimit) {
    const bool isAffine = hasOneLimit && bound.isAffine();
    if (!isAffine || !allows(CompilerOptimization::BatchChecks) || bound.isProved() || old_.op == Op::Atomic) {
      const bool isUniform = hasOneLimit && bound.shape.isUniform();
      ++(bound.isProved() ? counts().proved : isUniform ? counts().uniform : counts().varying);
      return guarded(bound.holds());
    }
    ++counts().affine;
    // One scalar compare passes the whole batch, and only the batch on the edge compares its lanes.
    return builder_.block([&](Label done) {
      builder_.branch(bound.holdsForBatch(), [&] { builder_.leave(done, guarded(builder_.boolean(true))); }, true);
      builder_.leave(done, guarded(bound.holds(), true));
    });
  }

  Values checkedOrStray(const Bound& bound, bool hasOneLimit) {
    const bool isAffine = hasOneLimit && bound.isAffine() && allows(CompilerOptimization::BatchChecks);
    ++(isAffine ? counts().affine : counts().varying);
    // A stray read is then one scalar, which costs less than a branch.
    if (old_.op == Op::Load && hasOneLimit && !isAffine)
      return StrayAccess(access_, offset_, bytes_).make(~bound.holds(), guarded(bound.holds()));
    return builder_.block([&](Label done) {
      const Value areAllInside =
          isAffine ? bound.holdsForBatch() : equal(builder_.emit(Op::Ballot, Type::I32, {~bound.holds()}), 0);
      builder_.branch(areAllInside, [&] { builder_.leave(done, guarded(builder_.boolean(true))); }, true);
      builder_.leave(done, StrayAccess(access_, offset_, bytes_).make(~bound.holds(), guarded(bound.holds(), true)));
    });
  }

  Values peekOrStray(const Bound& bound) {
    ++counts().uniform;
    const Value target = address_ + resizeSigned(Type::I64, offset_);
    return peek(select(bound.holds(), target, StrayAccess(access_, offset_, bytes_).address()), builder_.u32(0));
  }

  Values guarded(Value guard, bool rare = false) {
    Values operands{address_, offset_, guard};
    if (old_.op != Op::Load) operands.append(access_.values().begin(), access_.values().end());
    const Op op = old_.op == Op::Load ? Op::Read : old_.op == Op::Store ? Op::Write : Op::Update;
    Attributes attributes = old_;
    attributes.rare = rare;
    return builder_.emitMany(op, type_, old_.results.size(), operands, attributes);
  }

  // Reads zeros where the guard fails, with no branch, so that the check and the read can both leave their loops.
  Values peekIf(Value guard) {
    if (guard->is(1)) return peek(address_, offset_);
    const Value target = address_ + resizeSigned(Type::I64, offset_);
    return peek(select(guard, target, builder_.symbol(RuntimeSymbol::Zeros)), builder_.u32(0));
  }

  Values peek(Value address, Value offset) const {
    Values components;
    for (uint32_t at = 0; at < bytes_; at += byteWidth(type_))
      components.push_back(readConstant(type_, address, offset + at, true));
    return components;
  }

  void reportOutside(AccessKind kind, const Bound& bound, Value size, Value isPresent, bool hasOneLimit = true) const {
    if (!access_.options.report) return;
    access_.excused->push_back(~isPresent);
    const bool isAffine = hasOneLimit && bound.isAffine() && allows(CompilerOptimization::BatchChecks);
    report(access_, {kind,
                     ~bound.holds() & isPresent,
                     {exactOffset()},
                     {size},
                     bytes_,
                     isAffine ? bound.holdsForBatch() : Value()});
  }

  bool allows(CompilerOptimization optimization) const { return builder_.program().allows(optimization); }
  CheckCounts& counts() const { return builder_.program().checks; }

  const PendingAccess& access_;
  Builder& builder_;
  const Instruction& old_;
  const Space space_;
  const bool isWide_;  // Its index has 64 bits, and moves the address in place of the offset.
  const uint32_t stride_;
  const Value index_;
  const Value offset_;  // With the index in it.
  const Type type_;
  const uint32_t bytes_;
  Value address_;
};

}  // namespace

Values lowerMemoryAccess(const PendingAccess& access) { return MemoryAccess(access).lower(); }

}  // namespace tuff::ir
