// Atomics. A workgroup stays on one thread, so those on shared memory need no lock; and where all lanes have one
// address, their values are combined first and memory is touched once.
#include <llvm/IR/Module.h>

#include "shader_jit/llvm/addresses.h"
#include "shader_jit/unaligned_atomics.h"

namespace tuff::jit {
namespace {

using ir::AtomicOp;

// The Fences around an atomic give it its order.
constexpr auto kOrdering = llvm::AtomicOrdering::Monotonic;

uint64_t identityOf(AtomicOp op, ir::Type type) {
  switch (op) {
    case AtomicOp::UMin:
    case AtomicOp::And: return allBits(type);
    case AtomicOp::SMin: return allBits(type) / 2;
    case AtomicOp::SMax: return allBits(type) / 2 + 1;
    default: return 0;
  }
}

class Update {
 public:
  Update(Emitter& e, const Instruction& update)
      : e_(e),
        update_(update),
        op_(update.atomic),
        type_(update.value()->type),
        addresses_(e, update),
        mask_(e.vector(update.guard())) {}

  Values emit() {
    Values operands;
    for (const Instruction* operand : update_.values()) operands.push_back(e_.vector(operand));
    const bool combines =
        traits(arithmeticOf(op_)).is(ir::kIntegerArithmetic) && e_.program.allows(CompilerOptimization::CombineAtomics);
    if (addresses_.isUniform() && combines) return {once(operands[0])};
    return addresses_.forEachLane(
        mask_, operands, type_, update_.results.size(),
        [&](Value* pointer, const Values& elements) { return Values{apply(pointer, elements)}; });
  }

 private:
  // Each lane gets what it would have if the lanes had gone one by one.
  Value* once(Value* values) {
    Value* identity = e_.splat(e_.getIntN(bitWidth(type_), identityOf(op_, type_)));
    const auto shiftedUp = [&](Value* vector, uint32_t lanes) {
      std::array<int, kLanes> sources{};
      for (uint32_t lane = 0; lane < kLanes; ++lane) sources[lane] = kLanes + lane - lanes;
      return e_.CreateShuffleVector(identity, vector, sources);
    };
    Value* prefix = e_.blend(mask_, values, identity);
    for (uint32_t lanes = 1; lanes < kLanes; lanes *= 2) prefix = combine(prefix, {shiftedUp(prefix, lanes)});

    const auto all = [&] {
      Value* old = apply(addresses_.ofLane(0), {e_.CreateExtractElement(prefix, kLanes - 1)});
      return Values{update_.results.empty() ? identity : combine(e_.splat(old), {shiftedUp(prefix, 1)})};
    };
    Value* zeros = llvm::Constant::getNullValue(identity->getType());
    return e_.blend(mask_, e_.choose(e_.any(mask_), all, [&] { return Values{zeros}; })[0], zeros);
  }

  // What memory holds afterwards.
  Value* combine(Value* old, const Values& operands) {
    Value* value = operands[0];
    switch (op_) {
      case AtomicOp::Exchange: return value;
      case AtomicOp::CompareExchange: return e_.CreateSelect(e_.CreateICmpEQ(old, operands[1]), value, old);
      case AtomicOp::FMin:
        return e_.CreateSelect(e_.CreateOr(e_.CreateFCmpOLT(value, old), e_.CreateFCmpUNO(old, old)), value, old);
      case AtomicOp::FMax:
        return e_.CreateSelect(e_.CreateOr(e_.CreateFCmpOGT(value, old), e_.CreateFCmpUNO(old, old)), value, old);
      default: return compute(e_, arithmeticOf(op_), type_, type_, {old, value});
    }
  }

  // Returns the old value.
  Value* apply(Value* pointer, const Values& operands) {
    if (update_.access.space == ir::Space::Shared || update_.access.space == ir::Space::TaskPayload ||
        update_.access.space == ir::Space::Tally) {
      return applyPlainly(pointer, operands);
    }
    if (!e_.target().isArm() || bitWidth(type_) < 64) return applyAtomically(pointer, operands);
    Value* isAligned = e_.CreateIsNull(e_.CreateAnd(e_.CreatePtrToInt(pointer, e_.getInt64Ty()), 7));
    return e_.choose(
        isAligned, [&] { return Values{applyAtomically(pointer, operands)}; },
        [&] { return Values{applyUnderLock(pointer, operands)}; })[0];
  }

  Value* applyPlainly(Value* pointer, const Values& operands) {
    Value* old = e_.loadAt(e_.scalarType(type_), pointer);
    e_.storeAt(combine(old, operands), pointer);
    return old;
  }

  Value* applyUnderLock(Value* pointer, const Values& operands) {
    llvm::Module& module = *e_.function().getParent();
    e_.CreateCall(module.getOrInsertFunction(kLockUnalignedAtomics, e_.getVoidTy()));
    Value* old = applyPlainly(pointer, operands);
    e_.CreateCall(module.getOrInsertFunction(kUnlockUnalignedAtomics, e_.getVoidTy()));
    return old;
  }

  Value* applyAtomically(Value* pointer, const Values& operands) {
    const auto locked = [&](llvm::AtomicRMWInst::BinOp op) {
      return e_.CreateAtomicRMW(op, pointer, operands[0], {}, kOrdering);
    };
    switch (op_) {
      case AtomicOp::Exchange: return locked(llvm::AtomicRMWInst::Xchg);
      case AtomicOp::Add: return locked(llvm::AtomicRMWInst::Add);
      case AtomicOp::And: return locked(llvm::AtomicRMWInst::And);
      case AtomicOp::Or: return locked(llvm::AtomicRMWInst::Or);
      case AtomicOp::Xor: return locked(llvm::AtomicRMWInst::Xor);
      case AtomicOp::CompareExchange: return compareExchange(pointer, operands[1], operands[0]);
      default: return retry(pointer, operands);
    }
  }

  Value* compareExchange(Value* pointer, Value* expected, Value* wanted) {
    return e_.CreateExtractValue(e_.CreateAtomicCmpXchg(pointer, expected, wanted, {}, kOrdering, kOrdering), 0);
  }

  // For what the CPU has no instruction for. A minimum or a maximum that changes nothing writes nothing.
  Value* retry(Value* pointer, const Values& operands) {
    llvm::Type* bitsType = e_.getIntNTy(bitWidth(type_));
    llvm::BasicBlock* again = e_.newBlock();
    llvm::BasicBlock* swap = e_.newBlock();
    llvm::BasicBlock* done = e_.newBlock();
    e_.CreateBr(again);

    e_.SetInsertPoint(again);
    llvm::LoadInst* bits = e_.CreateLoad(bitsType, pointer);
    bits->setAtomic(kOrdering);
    Value* old = e_.CreateBitCast(bits, e_.scalarType(type_));
    Value* wanted = e_.CreateBitCast(combine(old, operands), bitsType);
    e_.CreateCondBr(e_.CreateICmpEQ(wanted, bits), done, swap);

    e_.SetInsertPoint(swap);
    e_.branch(e_.CreateICmpEQ(compareExchange(pointer, bits, wanted), bits), done, again, true);
    e_.SetInsertPoint(done);
    return old;
  }

  Emitter& e_;
  const Instruction& update_;
  const AtomicOp op_;
  const ir::Type type_;
  const Addresses addresses_;
  Value* const mask_;
};

}  // namespace

Values emitUpdate(Emitter& e, const Instruction& update) { return Update(e, update).emit(); }

void emitFence(Emitter& e, const ir::MemoryOrder& order) {
  using enum llvm::AtomicOrdering;
  if (order.concernsOtherThreads()) {
    e.CreateFence(order.releases ? AcquireRelease : Acquire);
  } else {
    e.CreateFence(AcquireRelease, llvm::SyncScope::SingleThread);
  }
}

}  // namespace tuff::jit
