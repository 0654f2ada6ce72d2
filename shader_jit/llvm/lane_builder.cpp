#include "shader_jit/llvm/lane_builder.h"

#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/SSAUpdater.h>

#include <utility>

#include "base/lanes.h"

namespace tuff::jit {

LaneBuilder::LaneBuilder(llvm::Function& function, const Target& target)
    : IRBuilder(function.getContext()), function_(function), target_(target) {
  SetInsertPoint(newBlock());
}

llvm::Type* LaneBuilder::scalarType(ir::Type type) {
  switch (type) {
    case ir::Type::F16: return getHalfTy();
    case ir::Type::F32: return getFloatTy();
    case ir::Type::F64: return getDoubleTy();
    default: return getIntNTy(bitWidth(type));
  }
}

llvm::Type* LaneBuilder::vectorType(ir::Type type) {
  const bool isWideMask = type == ir::Type::Bool && !target_.hasMaskRegisters;
  return llvm::FixedVectorType::get(isWideMask ? getInt32Ty() : scalarType(type), kLanes);
}

Value* LaneBuilder::splat(Value* scalar) {
  if (scalar->getType()->isIntegerTy(1)) scalar = CreateSExt(scalar, vectorType(ir::Type::Bool)->getScalarType());
  return CreateVectorSplat(kLanes, scalar);
}

Value* LaneBuilder::ramp(llvm::Type* element, int64_t step) {
  const llvm::APInt wide(64, step, true);
  llvm::SmallVector<llvm::Constant*, kLanes> steps;
  for (uint32_t lane = 0; lane < kLanes; ++lane)
    steps.push_back(getInt((wide * lane).trunc(element->getIntegerBitWidth())));
  return llvm::ConstantVector::get(steps);
}

Value* LaneBuilder::toMask(Value* condition) {
  return condition->getType()->isVectorTy() ? CreateSExt(condition, vectorType(ir::Type::Bool)) : condition;
}

Value* LaneBuilder::toCondition(Value* mask) {
  if (mask->getType()->getScalarSizeInBits() == 1) return mask;
  return CreateICmpSLT(mask, llvm::Constant::getNullValue(mask->getType()));
}

bool LaneBuilder::isAllOn(Value* mask) {
  const auto* constant = llvm::dyn_cast<llvm::Constant>(mask);
  return constant != nullptr && constant->isAllOnesValue();
}

Value* LaneBuilder::maskOfBits(Value* bits) {
  return toMask(CreateBitCast(CreateTrunc(bits, getIntNTy(kLanes)), llvm::FixedVectorType::get(getInt1Ty(), kLanes)));
}

Value* LaneBuilder::bitsOf(Value* mask) {
  if (isAllOn(mask)) return getInt32(kAllLanes);
  return CreateZExt(CreateBitCast(toCondition(mask), getIntNTy(kLanes)), getInt32Ty());
}

Value* LaneBuilder::any(Value* mask) { return CreateICmpNE(bitsOf(mask), getInt32(0)); }
Value* LaneBuilder::all(Value* mask) { return CreateICmpEQ(bitsOf(mask), getInt32(kAllLanes)); }

Value* LaneBuilder::lastLane(Value* mask) {
  return CreateXor(CreateBinaryIntrinsic(llvm::Intrinsic::ctlz, bitsOf(mask), getTrue()), 31);
}

// On Arm, LLVM would make some choices between compared floats fminnm or fmaxnm, which give NaN for a signalling NaN.
Value* LaneBuilder::select(Value* condition, Value* on, Value* off) {
  if (target_.isArm() && llvm::isa<llvm::FCmpInst>(condition)) condition = CreateFreeze(condition);
  return CreateSelect(condition, on, off);
}

Value* LaneBuilder::blend(Value* mask, Value* on, Value* off) {
  return isAllOn(mask) ? on : CreateSelect(toCondition(mask), on, off);
}

Value* LaneBuilder::loadAt(llvm::Type* type, Value* pointer, uint64_t offset) {
  return CreateAlignedLoad(type, offset == 0 ? pointer : offsetBy(pointer, offset), llvm::Align(1));
}

void LaneBuilder::storeAt(Value* value, Value* pointer, uint64_t offset) {
  CreateAlignedStore(value, offset == 0 ? pointer : offsetBy(pointer, offset), llvm::Align(1));
}

llvm::AllocaInst* LaneBuilder::allocate(llvm::Type* type) {
  llvm::BasicBlock& entry = function_.getEntryBlock();
  return llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(type);
}

llvm::AllocaInst* LaneBuilder::local(llvm::Type* type) { return locals_.emplace_back(allocate(type)); }

void LaneBuilder::promoteLocals() {
  // PromoteMemToReg() would walk the whole function for each.
  for (llvm::AllocaInst* local : std::exchange(locals_, {})) {
    llvm::SmallVector<llvm::Instruction*> accesses;
    for (llvm::User* user : local->users()) accesses.push_back(llvm::cast<llvm::Instruction>(user));
    llvm::SSAUpdater updater;
    llvm::LoadAndStorePromoter(accesses, updater).run(accesses);
    local->eraseFromParent();
  }
}

Value* LaneBuilder::workspace() {
  if (workspace_ == nullptr) {
    // An access needs a vector of up to 64 bits a lane for its addresses, and one for each of four components.
    workspace_ = allocate(llvm::ArrayType::get(getInt64Ty(), 5 * kLanes));
    workspace_->setAlignment(llvm::Align(alignof(Slot)));
  }
  return workspace_;
}

llvm::Constant* LaneBuilder::symbol(RuntimeSymbol which) {
  return function_.getParent()->getOrInsertGlobal(supportSymbol(which).name, getInt8Ty());
}

Value* LaneBuilder::call(llvm::Type* result, Value* callee, llvm::ArrayRef<Value*> arguments) {
  llvm::SmallVector<llvm::Type*> types;
  for (const Value* argument : arguments) types.push_back(argument->getType());
  return CreateCall(llvm::FunctionType::get(result, types, false), callee, arguments);
}

void LaneBuilder::branch(Value* condition, llvm::BasicBlock* yes, llvm::BasicBlock* no, bool likely) {
  CreateCondBr(condition, yes, no, likely ? llvm::MDBuilder(getContext()).createLikelyBranchWeights() : nullptr);
}

Values LaneBuilder::choose(Value* condition, llvm::function_ref<Values()> yes, llvm::function_ref<Values()> no) {
  if (isAllOn(condition)) return yes();
  const std::array sides{std::pair(newBlock(), yes), std::pair(newBlock(), no)};
  llvm::BasicBlock* join = newBlock();
  branch(condition, sides[0].first, sides[1].first, true);
  Values chosen;
  for (const auto& [start, emit] : sides) {
    SetInsertPoint(start);
    const Values values = emit();
    for (size_t i = 0; i < values.size(); ++i) {
      if (i == chosen.size()) chosen.push_back(llvm::PHINode::Create(values[i]->getType(), 2, "", join));
      llvm::cast<llvm::PHINode>(chosen[i])->addIncoming(values[i], GetInsertBlock());
    }
    CreateBr(join);
  }
  SetInsertPoint(join);
  return chosen;
}

void LaneBuilder::when(Value* condition, llvm::function_ref<void()> body) {
  if (isAllOn(condition)) return body();
  llvm::BasicBlock* start = newBlock();
  llvm::BasicBlock* join = newBlock();
  CreateCondBr(condition, start, join);
  SetInsertPoint(start);
  body();
  CreateBr(join);
  SetInsertPoint(join);
}

void LaneBuilder::forEachLane(Value* mask, llvm::function_ref<void(Value* lane)> body) {
  Value* bits = bitsOf(mask);
  llvm::BasicBlock* before = GetInsertBlock();
  llvm::BasicBlock* head = newBlock();
  llvm::BasicBlock* done = newBlock();
  CreateCondBr(CreateIsNotNull(bits), head, done);

  SetInsertPoint(head);
  llvm::PHINode* remaining = CreatePHI(getInt32Ty(), 2);
  body(CreateZExt(CreateBinaryIntrinsic(llvm::Intrinsic::cttz, remaining, getTrue()), getInt64Ty()));
  Value* rest = CreateAnd(remaining, CreateSub(remaining, getInt32(1)));
  remaining->addIncoming(bits, before);
  remaining->addIncoming(rest, GetInsertBlock());
  CreateCondBr(CreateIsNotNull(rest), head, done);
  SetInsertPoint(done);
}

}  // namespace tuff::jit
