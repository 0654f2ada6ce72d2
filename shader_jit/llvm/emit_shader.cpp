// The frame of a shader's function: the prologue, the loop over the call's batches, and the loop over each one's
// subgroups.
#include "shader_jit/llvm/emit_shader.h"

#include <llvm/IR/Module.h>

#include <algorithm>

#include "base/thread.h"
#include "shader_jit/llvm/barriers.h"
#include "shader_jit/shader_call.h"

namespace tuff::jit {
namespace {

llvm::Function& declareEntry(llvm::Module& module) {
  llvm::Type* pointer = llvm::PointerType::getUnqual(module.getContext());
  auto* type = llvm::FunctionType::get(llvm::Type::getVoidTy(module.getContext()), {pointer, pointer}, false);
  llvm::Function* function = llvm::Function::Create(type, llvm::Function::ExternalLinkage, "shader", module);
  function->setDoesNotThrow();
  function->addDereferenceableParamAttr(0, sizeof(ShaderCall));
  function->addFnAttr("prefer-vector-width", "512");
  function->addFnAttr("min-legal-vector-width", "512");
  // A larger frame is an error, because the stack might have no room for it and for a part's.
  function->addFnAttr("warn-stack-size", std::to_string(Thread::kStackBytes * 3 / 8));
  return *function;
}

// A loop that counts from zero, and runs at least once.
class Counter {
 public:
  explicit Counter(Emitter& e) : e_(e) {
    llvm::BasicBlock* before = e.GetInsertBlock();
    head_ = e.goOnInNewBlock();
    index_ = e.CreatePHI(e.getInt32Ty(), 2);
    index_->addIncoming(e.getInt32(0), before);
  }

  llvm::BasicBlock* head() const { return head_; }
  Value* index() const { return index_; }

  void repeatBelow(Value* count) {
    Value* next = e_.CreateNUWAdd(index_, e_.getInt32(1));
    index_->addIncoming(next, e_.GetInsertBlock());
    llvm::BasicBlock* after = e_.newBlock();
    e_.CreateCondBr(e_.CreateICmpULT(next, count), head_, after);
    e_.SetInsertPoint(after);
  }

 private:
  Emitter& e_;
  llvm::BasicBlock* head_;
  llvm::PHINode* index_;
};

void emitComputeSubgroup(Emitter& e) {
  const uint32_t invocations = e.program.info.workgroupInvocations();
  e.mask = e.allOn();
  if (invocations % kLanes != 0) {
    Value* remaining = e.CreateSub(e.getInt32(invocations), e.CreateMul(e.subgroup, e.getInt32(kLanes)));
    e.mask = e.toMask(e.CreateICmpULT(e.ramp(e.getInt32Ty(), 1), e.splat(remaining)));
  }
  e.entryMask = e.mask;
  emitBody(e, e.program.body);
}

void emitGraphicsSubgroup(Emitter& e) {
  Value* lanes = e.CreatePtrAdd(e.callField(e.getPtrTy(), offsetof(ShaderCall, lanes)),
                                e.CreateMul(e.batch, e.getInt32(sizeof(BatchLanes))));
  const auto loadMask = [&](size_t field) { return e.maskOfBits(e.loadAt(e.getInt16Ty(), lanes, field)); };
  e.entryMask = e.mask = loadMask(offsetof(BatchLanes, active));
  if (e.program.info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
    e.liveMask = e.local(e.mask->getType());
    e.CreateStore(loadMask(offsetof(BatchLanes, live)), e.liveMask);
  }
  emitBody(e, e.program.body);
  if (e.program.info.fragment.discards) {
    e.storeAt(e.CreateTrunc(e.bitsOf(e.get(e.liveMask)), e.getInt16Ty()), lanes, offsetof(BatchLanes, live));
  }
}

void emitSubgroup(Emitter& e) {
  e.program.info.stage == VK_SHADER_STAGE_COMPUTE_BIT ? emitComputeSubgroup(e) : emitGraphicsSubgroup(e);
}

SubgroupLoop emitSubgroups(Emitter& e, uint32_t count) {
  SubgroupLoop loop{.roundHead = e.goOnInNewBlock()};
  Counter subgroups(e);
  loop.head = subgroups.head();
  e.subgroup = subgroups.index();
  e.goOnInNewBlock();
  emitSubgroup(e);
  loop.end = e.GetInsertBlock();
  loop.next = e.goOnInNewBlock();
  subgroups.repeatBelow(e.getInt32(count));
  loop.roundEnd = e.GetInsertBlock();
  e.goOnInNewBlock();
  return loop;
}

SubgroupLoop emitBatches(Emitter& e) {
  Counter batches(e);
  e.batch = batches.index();
  SubgroupLoop loop{};
  if (e.scratch.subgroups > 1) {
    loop = emitSubgroups(e, e.scratch.subgroups);
  } else {
    e.subgroup = e.getInt32(0);
    emitSubgroup(e);
  }
  batches.repeatBelow(e.callField(e.getInt32Ty(), offsetof(ShaderCall, batchCount)));
  return loop;
}

// Of a shader that proveCalls() gave two bodies, the value in the prologue that chooses between them.
const Instruction* conditionOfWholeBody(const ir::Program& program) {
  if (program.body.size() != 1 || program.body[0]->op != Op::Block || takesTurns(program)) return nullptr;
  const Instruction& first = *program.body[0]->body[0];
  if (first.op != Op::If || !first.likely) return nullptr;
  return std::ranges::count(program.prologue, first.operands[0]) != 0 ? first.operands[0] : nullptr;
}

}  // namespace

size_t emitShader(const ir::Program& program, llvm::Module& module) {
  Emitter e(declareEntry(module), program);
  emitBody(e, program.prologue);

  SubgroupLoop loop{};
  if (const Instruction* condition = conditionOfWholeBody(program); condition != nullptr && e.isScalar(condition)) {
    // Each side gets a loop of its own, because LLVM hoists nothing from behind a branch.
    const auto assuming = [&](bool holds) {
      e.define(condition, e.getInt1(holds));
      emitBatches(e);
      return Values();
    };
    e.choose(e.scalar(condition), [&] { return assuming(true); }, [&] { return assuming(false); });
  } else {
    loop = emitBatches(e);
  }
  e.CreateRetVoid();
  e.promoteLocals();

  const size_t frameBytes = e.barriers.empty() ? 0 : cutAtBarriers(e, loop);
  extractParts(e.parts);
  return e.scratch.framesStart + frameBytes * e.scratch.subgroups;
}

}  // namespace tuff::jit
