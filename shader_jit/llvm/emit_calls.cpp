// Calls out of a shader: to a texture's routines, to the stage that runs it, and to the support routines.
#include "shader_jit/llvm/emitter.h"
#include "shader_jit/shader_call.h"
#include "shader_jit/support_routines.h"

namespace tuff::jit {
namespace {

Value* pointerOf(Emitter& e, const Instruction* address) { return e.CreateIntToPtr(e.scalar(address), e.getPtrTy()); }

void callTexture(Emitter& e, const Instruction& instruction) {
  const ir::Instructions& operands = instruction.operands;
  const ir::ImageAccess& image = instruction.image;
  const auto argumentOffset = [](size_t argument) {
    return offsetof(TextureRequest, arguments) + argument * sizeof(Slot);
  };
  Value* request = e.workspace();
  size_t next = 4;
  forEachLane(image.given,
              [&](uint32_t argument) { e.storeAt(e.vector(operands[next++]), request, argumentOffset(argument)); });
  Value* lanes = e.both(instruction.op == Op::TexturePut ? e.storingMask() : e.mask, e.vector(operands[3]));
  e.storeAt(e.getInt32(image.given), request, offsetof(TextureRequest, given));
  e.storeAt(e.CreateTrunc(e.bitsOf(lanes), e.getInt16Ty()), request, offsetof(TextureRequest, lanes));
  e.storeAt(e.getInt8(static_cast<uint8_t>(image.operation)), request, offsetof(TextureRequest, operation));
  e.storeAt(e.getInt8(image.gatherComponent), request, offsetof(TextureRequest, gatherComponent));
  e.call(e.getVoidTy(), pointerOf(e, operands[0]), {pointerOf(e, operands[1]), pointerOf(e, operands[2]), request});
  for (size_t i = 0; i < instruction.results.size(); ++i) {
    const Instruction* result = instruction.results[i];
    e.define(result, e.loadAt(e.vectorType(result->type), request, argumentOffset(kTexel0 + i)));
  }
}

void callHost(Emitter& e, size_t routine, const Values& rest) {
  Values arguments{e.callField(e.getPtrTy(), offsetof(ShaderCall, host)), e.batch};
  arguments.append(rest);
  e.call(e.getVoidTy(), e.loadAt(e.getPtrTy(), arguments[0], routine), arguments);
}

Value* interpolate(Emitter& e, const Instruction& instruction) {
  Value* request = e.workspace();
  Value* slot = e.CreateBinaryIntrinsic(llvm::Intrinsic::umin, e.vector(instruction.operands[0]),
                                        e.splat(e.getInt32(kSlotsPerBlock - 1)));
  e.storeAt(slot, request, offsetof(InterpolationRequest, slot));
  e.storeAt(e.vector(instruction.operands[1]), request, offsetof(InterpolationRequest, x));
  e.storeAt(e.vector(instruction.operands[2]), request, offsetof(InterpolationRequest, y));
  e.storeAt(e.getInt8(instruction.immediate), request, offsetof(InterpolationRequest, at));
  callHost(e, offsetof(StageHost, interpolate), {request});
  return e.loadAt(e.vectorType(instruction.type), request, offsetof(InterpolationRequest, result));
}

Value* isInBuffer(Emitter& e, const Instruction& instruction) {
  const auto ask = [&](Value* address) {
    return e.call(e.getInt32Ty(), e.symbol(kInBufferRoutine),
                  {e.shaderCall(), address, e.getInt32(instruction.immediate)});
  };
  if (e.isScalar(&instruction)) return e.CreateIsNotNull(ask(e.scalar(instruction.operands[0])));
  llvm::AllocaInst* bits = e.local(e.getInt32Ty());
  e.CreateStore(e.getInt32(0), bits);
  e.forEachLane(e.mask, [&](Value* wideLane) {
    Value* lane = e.CreateTrunc(wideLane, e.getInt32Ty());
    e.CreateStore(e.CreateOr(e.get(bits), e.CreateShl(ask(e.lane(instruction.operands[0], lane)), lane)), bits);
  });
  return e.maskOfBits(e.get(bits));
}

void report(Emitter& e, const Instruction& instruction) {
  for (size_t i = 0; i < instruction.operands.size(); ++i)
    e.storeAt(e.scalar(instruction.operands[i]), e.workspace(), i * sizeof(int64_t));
  Value* site = e.offsetBy(e.function().getArg(1), instruction.immediate * sizeof(AccessSite));
  e.call(e.getVoidTy(), e.symbol(kReportRoutine), {e.shaderCall(), site, e.workspace()});
}

}  // namespace

void emitCall(Emitter& e, const Instruction& instruction) {
  switch (instruction.op) {
    case Op::EmitVertex:
    case Op::EndPrimitive:
      return callHost(
          e, instruction.op == Op::EmitVertex ? offsetof(StageHost, emitVertex) : offsetof(StageHost, endPrimitive),
          {e.bitsOf(e.mask), e.getInt32(instruction.immediate)});
    case Op::Interpolate: return e.define(&instruction, interpolate(e, instruction));
    case Op::Clock: return e.define(&instruction, e.call(e.getInt64Ty(), e.symbol(kClockRoutine), {}));
    case Op::InBuffer: return e.define(&instruction, isInBuffer(e, instruction));
    case Op::Report: return report(e, instruction);
    default: return callTexture(e, instruction);
  }
}

}  // namespace tuff::jit
