// The handlers of constants, jumps and calls, and the table of them all.

#include <atomic>

#include "shader_jit/interpreter/registers.h"

namespace tuff::interpreter {
namespace {

Linkage& linkageOf(const Machine& machine) { return *reinterpret_cast<Linkage*>(machine.registers); }

const Step* targetOf(const Step* step) { return step + static_cast<int64_t>(step->immediate); }

template <class T>
const Step* constant(const Step* step, Machine& machine) {
  return give(step, machine, Vector<T>(static_cast<T>(step->immediate)));
}

const Step* booleanConstant(const Step* step, Machine& machine) {
  return give<LaneBits>(step, machine, step->immediate != 0 ? kAllLanes : 0);
}

const Step* laneIndex(const Step* step, Machine& machine) { return give(step, machine, simd::kLaneIndex); }

const Step* loadLinkage(const Step* step, Machine& machine) {
  return give(step, machine, Vector<uint64_t>(simd::load<uint64_t>(machine.registers + step->immediate)));
}

template <class Value>
const Step* move(const Step* step, Machine& machine) {
  return give(step, machine, scalar<Value>(step, machine, 0));
}

const Step* jump(const Step* step, Machine&) { return targetOf(step); }

const Step* jumpUnless(const Step* step, Machine& machine) {
  return (operand<bool>(step, machine, 0) & 1) != 0 ? step + 1 : targetOf(step);
}

template <class T>
const Step* jumpIfEqual(const Step* step, Machine& machine) {
  return scalar<T>(step, machine, 0) == scalar<T>(step, machine, 1) ? targetOf(step) : step + 1;
}

// The callee's registers start at the step's result.
const Step* call(const Step* step, Machine& machine) {
  const Linkage linkage{step + 1, machine.registers, linkageOf(machine).call, scalar<uint64_t>(step, machine, 0)};
  machine.registers += step->result;
  linkageOf(machine) = linkage;
  return targetOf(step);
}

const Step* exit(const Step*, Machine& machine) {
  const Linkage& linkage = linkageOf(machine);
  machine.registers = linkage.callerRegisters;
  return linkage.returnTo;
}

// The routine is in the step's result.
const Step* callRuntime(const Step* step, Machine& machine) {
  const auto routine = simd::load<void (*)(uint64_t, uint64_t, uint64_t)>(machine.registers + step->result);
  routine(scalar<uint64_t>(step, machine, 0), scalar<uint64_t>(step, machine, 1), scalar<uint64_t>(step, machine, 2));
  return step + 1;
}

const Step* fence(const Step* step, Machine&) {
  std::atomic_thread_fence(std::memory_order_acq_rel);
  return step + 1;
}

const Step* beginBatch(const Step* step, Machine& machine) {
  machine.batch = scalar<uint32_t>(step, machine, 0);
  machine.hasActed = false;
  return machine.shouldStop ? nullptr : step + 1;
}

const Step* noteAction(const Step* step, Machine& machine) {
  machine.hasActed = true;
  return step + 1;
}

Handler* ofOther(Op op, Type type) {
  switch (op) {
    case Op::Constant:
      return type == Type::Bool ? booleanConstant : forWidth(type, []<class T> { return &constant<T>; });
    case Op::System: return laneIndex;
    case Op::GetLocal:
    case Op::SetLocal:
      return type == Type::Bool ? move<LaneBits> : forWidth(type, []<class T> { return &move<Vector<T>>; });
    case Op::Jump: return jump;
    case Op::JumpUnless: return jumpUnless;
    case Op::Call: return call;
    case Op::Exit: return exit;
    case Op::CallRuntime: return callRuntime;
    case Op::Fence: return fence;
    case Op::BeginBatch: return beginBatch;
    default: return handlerOfMemory(op, type);
  }
}

Handler* ofSpecial(Special special, Type type) {
  if (special == Special::Case) return forWidth(type, []<class T> { return &jumpIfEqual<T>; });
  if (special == Special::AtomicRead || special == Special::AtomicWrite) return handlerOfAtomicAccess(special, type);
  return special == Special::LoadLinkage ? loadLinkage : noteAction;
}

constexpr Handlers kHandlers{handlerOfArithmetic, ofOther, ofSpecial, handlerOfUpdate};

}  // namespace
}  // namespace tuff::interpreter

template <>
const tuff::interpreter::Handlers& tuff::kernelsFor<tuff::interpreter::Handlers, tuff::kThisCpu>() {
  return interpreter::kHandlers;
}
