// The operations that look across the lanes of a batch, and the values that come from the call.
#include <llvm/IR/Module.h>

#include "shader_jit/llvm/emitter.h"
#include "shader_jit/shader_call.h"
#include "shader_jit/support_routines.h"

namespace tuff::jit {
namespace {

Value* permute(Emitter& e, Value* vector, uint64_t nibbles) {
  std::array<int, kLanes> sources{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) sources[lane] = static_cast<int>(nibbles >> 4 * lane & 15);
  return e.CreateShuffleVector(vector, sources);
}

// LLVM knows this pattern, and makes it one permutation where the CPU has one.
Value* shuffle(Emitter& e, const Instruction& value, Value* lanes) {
  const bool isMask = value.type == ir::Type::Bool;
  Value* source = isMask ? e.CreateSExt(e.vector(&value), e.vectorType(ir::Type::I32)) : e.vector(&value);
  Value* result = llvm::PoisonValue::get(source->getType());
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    result = e.CreateInsertElement(result, e.CreateExtractElement(source, e.CreateExtractElement(lanes, lane)), lane);
  }
  return isMask ? e.toMask(e.toCondition(result)) : result;
}

Value* slotsOfBatch(Emitter& e, size_t pointerField, size_t strideField) {
  Value* slots = e.CreateMul(e.batch, e.callField(e.getInt32Ty(), strideField));
  return e.CreatePtrAdd(e.callField(e.getPtrTy(), pointerField),
                        e.CreateMul(e.CreateZExt(slots, e.getInt64Ty()), e.getInt64(sizeof(Slot))));
}

Value* constantsOf(Emitter& e) {
  llvm::Module& module = *e.function().getParent();
  if (llvm::GlobalVariable* known = module.getNamedGlobal("constants")) return known;
  const std::vector<std::byte>& bytes = e.program.constants;
  llvm::Constant* data = llvm::ConstantDataArray::getString(
      e.getContext(), {reinterpret_cast<const char*>(bytes.data()), bytes.size()}, false);
  auto* global = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal("constants", data->getType()));
  global->setInitializer(data);
  global->setConstant(true);
  global->setLinkage(llvm::GlobalValue::PrivateLinkage);
  return global;
}

Value* systemAddress(Emitter& e, ir::SystemValue value) {
  using enum ir::SystemValue;
  const auto scratch = [&] { return e.callField(e.getPtrTy(), offsetof(ShaderCall, scratch)); };
  switch (value) {
    case Bindings: return e.callField(e.getPtrTy(), offsetof(ShaderCall, bindings));
    case Call: return e.shaderCall();
    case SharedMemory: return scratch();
    case Constants: return constantsOf(e);
    case Inputs: return slotsOfBatch(e, offsetof(ShaderCall, inputs), offsetof(ShaderCall, inputStride));
    case Outputs: return slotsOfBatch(e, offsetof(ShaderCall, outputs), offsetof(ShaderCall, outputStride));
    case PrivateMemory: {
      Value* own = e.CreateMul(e.CreateZExt(e.subgroup, e.getInt64Ty()), e.getInt64(e.scratch.privateStride));
      return e.offsetBy(e.CreatePtrAdd(scratch(), own), e.scratch.privateStart);
    }
    case NullTexture: return e.symbol(kNullTextureSymbol);
    default: return e.symbol(kZerosSymbol);
  }
}

}  // namespace

Value* emitAcrossLanes(Emitter& e, const Instruction& instruction) {
  if (instruction.op == Op::Active) return e.mask;
  if (instruction.op == Op::IsHelper)
    return e.liveMask != nullptr ? e.CreateNot(e.get(e.liveMask)) : e.splat(e.getFalse());
  const Instruction* value = instruction.operands[0];
  if (instruction.op == Op::Ballot) return e.bitsOf(e.both(e.mask, e.vector(value)));
  if (e.shapes.of(value).isUniform()) return e.scalar(value);
  switch (instruction.op) {
    case Op::Permute: return permute(e, e.vector(value), instruction.immediate);
    case Op::LaneZero: return e.lane(value, e.getInt32(0));
    case Op::ReadFirst: return e.lane(value, e.firstLane(e.mask));
    default: break;
  }
  Value* source = e.like(&instruction, instruction.operands[1]);
  source = e.CreateAnd(e.CreateZExtOrTrunc(source, source->getType()->getWithNewBitWidth(32)), kLanes - 1);
  return e.isScalar(&instruction) ? e.lane(value, source) : shuffle(e, *value, source);
}

Value* emitSystemValue(Emitter& e, ir::SystemValue value) {
  using enum ir::SystemValue;
  const auto field = [&](size_t offset, ir::SystemValue first) {
    return e.callField(e.getInt32Ty(),
                       offset + sizeof(uint32_t) * (static_cast<size_t>(value) - static_cast<size_t>(first)));
  };
  switch (value) {
    case LaneIndex: return e.getInt32(0);
    case LocalIndex: return e.CreateMul(e.subgroup, e.getInt32(kLanes));
    case SubgroupIndex: return e.subgroup;
    case WorkgroupX: return e.CreateAdd(field(offsetof(ShaderCall, firstWorkgroup), WorkgroupX), e.batch);
    case WorkgroupY:
    case WorkgroupZ: return field(offsetof(ShaderCall, firstWorkgroup), WorkgroupX);
    case WorkgroupCountX:
    case WorkgroupCountY:
    case WorkgroupCountZ: return field(offsetof(ShaderCall, workgroupCount), WorkgroupCountX);
    case DrawIndex: return field(offsetof(ShaderCall, drawIndex), value);
    case BaseVertex: return field(offsetof(ShaderCall, baseVertex), value);
    case BaseInstance: return field(offsetof(ShaderCall, baseInstance), value);
    case ViewIndex: return field(offsetof(ShaderCall, viewIndex), value);
    case PatchVertices: return field(offsetof(ShaderCall, patchVertices), value);
    default: return e.CreatePtrToInt(systemAddress(e, value), e.getInt64Ty());
  }
}

}  // namespace tuff::jit
