// Keeps stores and atomics out of the unbound parts of sparse resources, so that those stay zero and reads need no
// check.
//
// Such resources lie apart from all others, so one comparison of its base address clears an ordinary write, and that
// leaves the loops where the base is a descriptor's. The rest ask a routine.

#include "base/residency.h"
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/passes/constant_memory.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {
namespace {

// The texels that a shader finds by itself count as a storage buffer.
bool writesResource(const Instruction& instruction) {
  const Space space = instruction.access.space;
  return (instruction.op == Op::Write || instruction.op == Op::Update) &&
         (space == Space::StorageBuffer || space == Space::DeviceAddress);
}

Value widened(Value value) {
  if (!isFloat(value.type())) return resizeUnsigned(Type::I64, value);
  const uint32_t bytes = byteWidth(value.type());
  return resizeUnsigned(Type::I64, bitcast(bytes == 2 ? Type::I16 : bytes == 4 ? Type::I32 : Type::I64, value));
}

class WriteGuard final : public Rewriter {
 public:
  WriteGuard(Function& function, const Shapes& shapes) : Rewriter(function, InPlace()), shapes_(shapes) {}

 private:
  void rewrite(const Instruction& old) override {
    if (!writesResource(old)) return copy(old);
    old.op == Op::Write ? guardStore(old) : guardAtomic(old);
  }

  // Whether no lane's resource can be sparse.
  Value isOrdinary(const Instruction& old) {
    const auto bound = [&](size_t field) {
      return readConstant(Type::I64, builder().symbol(RuntimeSymbol::ResidencyBounds), builder().u32(field), true);
    };
    const Value base = valueOf(old.address());
    const Value inside =
        (base >= bound(offsetof(ResidencyBounds, lowest))) & (base < bound(offsetof(ResidencyBounds, end)));
    return shapes_.of(old.address()).isUniform() ? ~inside : equal(ballot(inside), 0);
  }

  Value ballot(Value condition) { return builder().emit(Op::Ballot, Type::I32, {condition}); }
  Value addressOf(const Instruction& old) {
    return valueOf(old.address()) + resizeSigned(Type::I64, valueOf(old.offset()));
  }
  Value lanesOf(const Instruction& old) {
    return ballot(valueOf(old.guard()) & ~builder().emit(Op::IsHelper, Type::Bool));
  }

  void guardStore(const Instruction& old) {
    const Value ordinary = isOrdinary(old);
    builder().block([&](Label done) {
      builder().block([&](Label plain) {
        builder().branch(ordinary, [&] { builder().leave(plain); }, true);
        builder().leaveIf(storeWhereBound(old), done);
      });
      builder().emitMany(Op::Write, old.type, 0, operandsOf(old), old);
    });
  }

  // Returns whether the routine made the store.
  Value storeWhereBound(const Instruction& old) {
    const Values components = valuesOf(old.values());
    const RuntimeCall call(builder());
    call.passLanes(offsetof(StoreRequest, addresses), addressOf(old));
    for (size_t i = 0; i < components.size(); ++i)
      call.passLanes(offsetof(StoreRequest, components) + i * kLanes * sizeof(uint64_t), widened(components[i]));
    call.passScalar(offsetof(StoreRequest, componentCount), builder().u32(components.size()));
    call.passScalar(offsetof(StoreRequest, lanes), lanesOf(old));
    call.call(RuntimeSymbol::StoreWhereBound, builder().u32(byteWidth(components[0].type())), RuntimeCall::kActs);
    return notEqual(call.scalarResult(offsetof(StoreRequest, lanes), Type::I32), 0);
  }

  // A lane that its guard leaves out gets zero.
  void guardAtomic(const Instruction& old) {
    const Value ordinary = isOrdinary(old);
    const Value bound = builder().block([&](Label done) {
      builder().branch(ordinary, [&] { builder().leave(done, {{builder().u32(kAllLanes)}}); }, true);
      const RuntimeCall call(builder());
      call.passLanes(offsetof(AddressRequest, addresses), addressOf(old));
      call.passScalar(offsetof(AddressRequest, lanes), lanesOf(old));
      call.call(RuntimeSymbol::FindBound, builder().u32(0), RuntimeCall::kActs);
      builder().leave(done, {{call.scalarResult(offsetof(AddressRequest, lanes), Type::I32)}});
    })[0];
    Values operands = operandsOf(old);
    Value& guard = operands[traits(Op::Update).positionOf(Role::Guard)];
    guard = guard & builder().emit(Op::MaskOfBits, Type::Bool, {bound});
    bindResults(old, builder().emitMany(Op::Update, old.value()->type, old.results.size(), operands, old));
  }

  const Shapes& shapes_;
};

}  // namespace

void guardSparseWrites(Function& function) {
  bool writes = false;
  forEachInstruction(function.body, [&](const Instruction& instruction) { writes |= writesResource(instruction); });
  if (!writes) return;
  const Shapes shapes(function);
  WriteGuard(function, shapes).run();
}

}  // namespace tuff::ir
