#include "shader_jit/llvm/barriers.h"

#include <llvm/IR/Dominators.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Module.h>

#include "shader_jit/shader_call.h"

namespace tuff::jit {
namespace {

// A frame starts with the region that its subgroup runs next. Region N follows barrier N.
constexpr uint32_t kFirstRegion = 0;
constexpr uint32_t kFinished = UINT32_MAX;

// Removes the block's jump, for another to take its place. Returns where it went.
llvm::BasicBlock* reopen(Emitter& e, llvm::BasicBlock* block) {
  llvm::BasicBlock* successor = block->getSingleSuccessor();
  block->getTerminator()->eraseFromParent();
  e.SetInsertPoint(block);
  return successor;
}

void schedule(Emitter& e, const SubgroupLoop& loop, Value* frame) {
  llvm::AllocaInst* isWaiting = e.local(e.getInt1Ty());  // Whether a subgroup stopped at a barrier in this round.
  e.SetInsertPoint(e.function().getEntryBlock().getTerminator());
  e.CreateStore(e.getFalse(), isWaiting);
  e.SetInsertPoint(loop.roundHead->getTerminator());
  Value* isResuming = e.get(isWaiting);
  e.CreateStore(e.getFalse(), isWaiting);

  llvm::BasicBlock* start = reopen(e, loop.head);
  llvm::SwitchInst* regions =
      e.CreateSwitch(e.CreateSelect(isResuming, e.loadAt(e.getInt32Ty(), frame), e.getInt32(kFirstRegion)), loop.next);
  regions->addCase(e.getInt32(kFirstRegion), start);
  for (llvm::BasicBlock* after : e.barriers) {
    llvm::ConstantInt* region = e.getInt32(regions->getNumCases());
    reopen(e, after->getSinglePredecessor());
    e.storeAt(region, frame);
    e.CreateStore(e.getTrue(), isWaiting);
    e.CreateBr(loop.next);
    regions->addCase(region, after);
  }

  e.SetInsertPoint(loop.end->getTerminator());
  e.storeAt(e.getInt32(kFinished), frame);
  llvm::BasicBlock* nextWorkgroup = reopen(e, loop.roundEnd);
  e.CreateCondBr(e.get(isWaiting), loop.roundHead, nextWorkgroup);
}

// Stores `value` where it is made, and loads it once in each block that has one of `uses`.
void keepInFrame(Emitter& e, llvm::Instruction& value, const std::vector<llvm::Use*>& uses, Value* frame,
                 size_t offset) {
  e.SetInsertPoint(*value.getInsertionPointAfterDef());
  e.storeAt(&value, frame, offset);
  llvm::DenseMap<llvm::BasicBlock*, Value*> loads;
  for (llvm::Use* use : uses) {
    auto* user = llvm::cast<llvm::Instruction>(use->getUser());
    const auto* phi = llvm::dyn_cast<llvm::PHINode>(user);
    llvm::BasicBlock* block = phi != nullptr ? phi->getIncomingBlock(*use) : user->getParent();
    Value*& load = loads[block];
    if (load == nullptr) {
      e.SetInsertPoint(block, block->getFirstInsertionPt());
      load = e.loadAt(value.getType(), frame, offset);
    }
    use->set(load);
  }
}

// With the new edges, a value that lives across a barrier is one that no longer dominates its uses.
size_t keepLiveValues(Emitter& e, Value* frame) {
  const llvm::DominatorTree dominators(e.function());
  std::vector<std::pair<llvm::Instruction*, std::vector<llvm::Use*>>> live;
  for (llvm::Instruction& value : llvm::instructions(e.function())) {
    std::vector<llvm::Use*> uses;
    for (llvm::Use& use : value.uses()) {
      if (!dominators.dominates(&value, use)) uses.push_back(&use);
    }
    if (!uses.empty()) live.emplace_back(&value, std::move(uses));
  }

  const llvm::DataLayout& layout = e.function().getParent()->getDataLayout();
  const auto sizeOf = [&](const auto& entry) -> size_t { return layout.getTypeStoreSize(entry.first->getType()); };
  std::ranges::sort(live, {}, sizeOf);
  size_t end = sizeof(kFinished);
  for (const auto& entry : live) {
    const size_t offset = alignUp(end, std::min(sizeOf(entry), sizeof(Slot)));
    keepInFrame(e, *entry.first, entry.second, frame, offset);
    end = offset + sizeOf(entry);
  }
  return alignUp(end, sizeof(Slot));
}

}  // namespace

size_t cutAtBarriers(Emitter& e, const SubgroupLoop& loop) {
  e.SetInsertPoint(loop.head->getTerminator());
  Value* frames = e.offsetBy(e.callField(e.getPtrTy(), offsetof(ShaderCall, scratch)), e.scratch.framesStart);
  // The factor is set once the size of a frame is known.
  auto* frameOffset =
      e.Insert(llvm::BinaryOperator::CreateMul(e.CreateZExt(e.subgroup, e.getInt64Ty()), e.getInt64(0)));
  Value* frame = e.CreatePtrAdd(frames, frameOffset);

  schedule(e, loop, frame);
  const size_t frameBytes = keepLiveValues(e, frame);
  frameOffset->setOperand(1, e.getInt64(frameBytes));
  e.promoteLocals();
  return frameBytes;
}

}  // namespace tuff::jit
