// Goes through flat code, and sees to its jumps, locals and calls itself.

#include <unordered_map>

#include "base/error.h"
#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {
namespace {

class CodeEmitter {
 public:
  CodeEmitter(Emitter& e, const Callees& callees, const Callees& parts) : e_(e), callees_(callees), parts_(parts) {}

  void emit(const Instruction& instruction) {
    if (instruction.op == Op::Label) return place(blockOf(&instruction));
    // What follows a loop with no way out still needs a block.
    if (isClosed()) e_.SetInsertPoint(e_.newBlock());
    if (instruction.effect() == ir::Effect::Control) return jump(instruction);
    e_.define(&instruction, emitStraight(instruction));
  }

 private:
  bool isClosed() const { return !e_.GetInsertBlock()->empty() && e_.GetInsertBlock()->back().isTerminator(); }

  llvm::BasicBlock* blockOf(const Instruction* label) {
    llvm::BasicBlock*& block = blocks_[label];
    if (block == nullptr) block = e_.newBlock();
    return block;
  }

  void place(llvm::BasicBlock* block) {
    if (!isClosed()) e_.CreateBr(block);
    block->moveAfter(e_.GetInsertBlock());
    e_.SetInsertPoint(block);
  }

  void jump(const Instruction& instruction) {
    switch (instruction.op) {
      case Op::Exit: e_.CreateRet(e_.getInt32(instruction.immediate)); break;
      case Op::Jump: e_.CreateBr(blockOf(instruction.target)); break;
      case Op::JumpUnless: {
        llvm::BasicBlock* next = e_.newBlock();
        e_.branch(e_.scalar(instruction.condition()), next, blockOf(instruction.target), instruction.likely);
        e_.SetInsertPoint(next);
        break;
      }
      default: {
        Value* value = e_.scalar(instruction.value());
        llvm::SwitchInst* table = e_.CreateSwitch(value, blockOf(instruction.target));
        for (const auto& [number, label] : e_.source.jumpTables[instruction.immediate])
          table->addCase(e_.getIntN(bitWidth(instruction.value()->type), number), blockOf(label));
      }
    }
  }

  llvm::AllocaInst* localOf(const Instruction& access, ir::Type type) {
    llvm::AllocaInst*& local = locals_[access.immediate];
    if (local == nullptr) local = e_.local(e_.heldType(type, access.shape));
    return local;
  }

  // Gives the instruction's value, where it is its own.
  Value* emitStraight(const Instruction& instruction) {
    switch (instruction.op) {
      case Op::GetLocal: return e_.get(localOf(instruction, instruction.type));
      case Op::SetLocal:
        return e_.CreateStore(e_.like(&instruction, instruction.value()),
                              localOf(instruction, instruction.value()->type));
      case Op::Permute:
      case Op::Shuffle:
      case Op::LaneZero:
      case Op::MaskBits:
      case Op::MaskOfBits: return emitAcrossLanes(e_, instruction);
      case Op::Peek: return emitRead(e_, instruction)[0];
      case Op::Read: e_.defineResults(instruction, emitRead(e_, instruction)); break;
      case Op::Write: emitWrite(e_, instruction); break;
      case Op::ReadPattern: e_.defineResults(instruction, emitReadPattern(e_, instruction)); break;
      case Op::WritePattern: emitWritePattern(e_, instruction); break;
      case Op::SDot:
      case Op::UDot:
      case Op::SUDot: return emitByteDot(e_, instruction);
      case Op::Update: e_.defineResults(instruction, emitUpdate(e_, instruction)); break;
      case Op::Fence: emitFence(e_, instruction.order); break;
      case Op::LoadLanes:
      case Op::LoadScalar:
        return e_.loadAt(e_.heldType(instruction.type, instruction.shape), e_.pointer(instruction.address()),
                         instruction.immediate);
      case Op::StoreLanes: store(instruction, e_.vector(instruction.value())); break;
      case Op::StoreScalar: store(instruction, e_.lane(instruction.value(), e_.getInt32(0))); break;
      case Op::CallRuntime: return callRuntime(instruction);
      case Op::Call:
        return e_.CreateCall(callees_[instruction.immediate], {e_.shaderCall(), e_.pointer(instruction.value())});
      case Op::CallPart: return e_.CreateCall(parts_[instruction.immediate], {e_.shaderCall(), e_.frame()});
      default:
        if (!instruction.isPure()) fail(VK_ERROR_UNKNOWN, "no pass lowered ", traits(instruction.op).name);
        return emitArithmetic(e_, instruction);
    }
    return nullptr;
  }

  void store(const Instruction& instruction, Value* value) {
    e_.storeAt(value, e_.pointer(instruction.address()), instruction.immediate);
  }

  Value* callRuntime(const Instruction& call) {
    Values arguments;
    for (const Instruction* argument : call.values()) arguments.push_back(e_.lane(argument, e_.getInt32(0)));
    return e_.call(e_.getVoidTy(), e_.pointer(call.operand(ir::Role::Routine)), arguments);
  }

  Emitter& e_;
  const Callees& callees_;
  const Callees& parts_;
  std::unordered_map<const Instruction*, llvm::BasicBlock*> blocks_;
  std::unordered_map<uint64_t, llvm::AllocaInst*> locals_;
};

}  // namespace

void emitCode(Emitter& e, const ir::Instructions& code, const Callees& callees, const Callees& parts) {
  CodeEmitter emitter(e, callees, parts);
  for (const Instruction* instruction : code) emitter.emit(*instruction);
  e.promoteLocals();
}

}  // namespace tuff::jit
