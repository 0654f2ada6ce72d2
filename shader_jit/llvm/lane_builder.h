#pragma once

#include <llvm/IR/IRBuilder.h>

#include <string_view>
#include <vector>

#include "shader_jit/ir/ops.h"
#include "shader_jit/runtime_symbols.h"
#include "shader_jit/target.h"

namespace tuff::jit {

using llvm::Value;
using Values = llvm::SmallVector<Value*, 4>;

// LLVM's builder, with the idioms of 16-lane code.
//
// A boolean for each lane is a "mask". With AVX-512 that is <16 x i1>, the mask register. Elsewhere it is <16 x i32>,
// because LLVM would pack and unpack an <16 x i1> at each edge of a basic block.
class LaneBuilder : public llvm::IRBuilder<> {
 public:
  LaneBuilder(llvm::Function& function, const Target& target);

  const Target& target() const { return target_; }
  llvm::Function& function() const { return function_; }

  llvm::Type* scalarType(ir::Type type);
  llvm::Type* vectorType(ir::Type type);

  Value* splat(Value* scalar);
  Value* ramp(llvm::Type* element, int64_t step);  // 0, step, 2 * step...

  // Between a mask and the <16 x i1> of LLVM's comparisons. A scalar passes through both.
  Value* toMask(Value* condition);
  Value* toCondition(Value* mask);

  static bool isAllOn(Value* mask);
  Value* allOn() { return splat(getTrue()); }
  Value* maskOfBits(Value* bits);
  Value* bitsOf(Value* mask);  // An i32.
  Value* any(Value* mask);
  Value* all(Value* mask);
  Value* lastLane(Value* mask);
  Value* select(Value* condition, Value* on, Value* off);
  Value* blend(Value* mask, Value* on, Value* off);

  Value* offsetBy(Value* pointer, uint64_t bytes) { return CreatePtrAdd(pointer, getInt64(bytes)); }
  Value* loadAt(llvm::Type* type, Value* pointer, uint64_t offset = 0);
  void storeAt(Value* value, Value* pointer, uint64_t offset = 0);

  // A mutable value, which promoteLocals() turns into SSA.
  llvm::AllocaInst* local(llvm::Type* type);
  Value* get(llvm::AllocaInst* local) { return CreateLoad(local->getAllocatedType(), local); }
  void promoteLocals();

  // Stack memory that lasts for one instruction of the shader. All instructions share it.
  Value* workspace();

  llvm::Constant* symbol(RuntimeSymbol which);
  Value* call(llvm::Type* result, Value* callee, llvm::ArrayRef<Value*> arguments);

  llvm::BasicBlock* newBlock() { return llvm::BasicBlock::Create(getContext(), "", &function_); }
  void branch(Value* condition, llvm::BasicBlock* yes, llvm::BasicBlock* no, bool likely);

  // Emits both sides, and gives the values of the one that runs. `yes` is the likely one.
  Values choose(Value* condition, llvm::function_ref<Values()> yes, llvm::function_ref<Values()> no);
  void when(Value* condition, llvm::function_ref<void()> body);

  // A loop over the lanes of `mask`, from the lowest up.
  void forEachLane(Value* mask, llvm::function_ref<void(Value* lane)> body);

 private:
  llvm::AllocaInst* allocate(llvm::Type* type);

  llvm::Function& function_;
  const Target& target_;
  std::vector<llvm::AllocaInst*> locals_;
  llvm::AllocaInst* workspace_ = nullptr;
};

}  // namespace tuff::jit
