// Gives each value a register, which serves again after the value's last use, and each instruction its steps.

#include "shader_jit/interpreter/translation.h"

#include <utility>

#include "base/error.h"
#include "shader_jit/flat/flat_builder.h"
#include "shader_jit/flat/positions.h"

namespace tuff::interpreter {
namespace {

using ir::Instruction;
using ir::Op;
using ir::Type;

class RegisterFile {
 public:
  Register take(Type type) {
    std::vector<Register>& spare = spareFor(type);
    if (spare.empty()) return takeNew(type);
    const Register taken = spare.back();
    spare.pop_back();
    return taken;
  }

  // One that no other value has had.
  Register takeNew(Type type) { return std::exchange(end_, end_ + (bitWidth(type) == 64 ? 2 : 1) * sizeof(Slot)); }

  void giveBack(Register free, Type type) { spareFor(type).push_back(free); }
  Register end() const { return end_; }

 private:
  std::vector<Register>& spareFor(Type type) { return bitWidth(type) == 64 ? spareWide_ : spareNarrow_; }

  std::vector<Register> spareNarrow_;
  std::vector<Register> spareWide_;
  Register end_ = sizeof(Linkage);
};

// Whether running the instruction's batch again from its start could give another result.
bool acts(const Instruction& instruction) {
  switch (instruction.op) {
    case Op::Write:
    case Op::Update:
      if (instruction.access.space == ir::Space::Slots) return instruction.access.isAliased;
      return instruction.access.space != ir::Space::Shared;
    case Op::CallRuntime: return !instruction.access.readOnly;
    case Op::StoreScalar: return instruction.access.isVolatile;
    default: return false;
  }
}

class Translator {
 public:
  Translator(const ir::Function& function, const std::vector<Translated>& functions, const std::byte* constants,
             std::vector<Step>& steps)
      : function_(function),
        functions_(functions),
        constants_(constants),
        steps_(steps),
        handlers_(kernels<Handlers>(function.program().target->cpu)),
        values_(function.idCount()),
        locals_(function.localCount),
        firstToEnd_(function.body.size()) {}

  Translated run() {
    const ir::Instructions& code = function_.body;
    const size_t firstStep = steps_.size();
    if (firstStep == 0) steps_.reserve(code.size() * 3 / 2);
    findLastUses();
    for (uint32_t position = 0; position < code.size(); ++position) {
      const Instruction& instruction = *code[position];
      define(instruction, position);
      for (const Instruction* result : instruction.results) define(*result, position);
      if (acts(instruction)) add(handlers_.ofSpecial(Special::NoteAction, Type::Void));
      translate(instruction);
      for (const Instruction* ended = firstToEnd_[position]; ended != nullptr; ended = values_[ended->id].nextToEnd)
        registers_.giveBack(registerOf(ended), ended->type);
    }
    for (const auto& [step, label] : jumps_) steps_[step].immediate = values_[label->id].place - step;
    for (const size_t call : calls_) steps_[call].result = registers_.end();
    return {firstStep, registers_.end() + calleeBytes_};
  }

 private:
  struct ValueInfo {
    uint64_t place = 0;  // Its register, or a Label's step.
    uint32_t lastUse = 0;
    const Instruction* nextToEnd = nullptr;  // Another value with the same last use.
  };

  Register registerOf(const Instruction* value) const { return values_[value->id].place; }

  Step& add(Handler* handler, Register result = 0, std::span<Instruction* const> operands = {},
            uint64_t immediate = 0) {
    Step& step = steps_.emplace_back(Step{.run = handler, .result = result, .immediate = immediate});
    for (size_t i = 0; i < step.operands.size() && !operands.empty(); ++i)
      step.operands[i] = registerOf(operands[i < operands.size() ? i : 0]);
    return step;
  }

  // Also makes the free values, which keep their registers.
  void findLastUses() {
    const ir::Positions positions(function_);
    for (uint32_t position = 0; position < function_.body.size(); ++position) {
      for (const Instruction* operand : function_.body[position]->operands) {
        ValueInfo& info = values_[operand->id];
        if (!operand->isFree()) {
          info.lastUse = std::max(info.lastUse, positions.neededUntil(positions.of(*operand), position));
        } else if (info.place == 0) {
          info.place = makeFree(*operand);
        }
      }
    }
  }

  Register makeFree(const Instruction& value) {
    const Register result = registers_.takeNew(value.type);
    const auto constant = [&](uint64_t bits) { add(handlers_.ofOther(Op::Constant, value.type), result, {}, bits); };
    const auto linkage = [&](size_t field) {
      add(handlers_.ofSpecial(Special::LoadLinkage, value.type), result, {}, field);
    };
    if (value.isConstant()) constant(value.immediate);
    if (value.op == Op::Symbol) constant(reinterpret_cast<uintptr_t>(supportSymbols()[value.immediate].address));
    if (value.is(ir::SystemValue::Constants)) constant(reinterpret_cast<uintptr_t>(constants_));
    if (value.is(ir::SystemValue::LaneIndex)) add(handlers_.ofOther(Op::System, value.type), result);
    if (value.is(ir::SystemValue::Call)) linkage(offsetof(Linkage, call));
    if (value.is(ir::SystemValue::Frame)) linkage(offsetof(Linkage, frame));
    return result;
  }

  void define(const Instruction& value, uint32_t position) {
    if (value.type == Type::Void) return;
    ValueInfo& info = values_[value.id];
    info.place = registers_.take(value.type);
    info.nextToEnd = std::exchange(firstToEnd_[std::max(info.lastUse, position)], &value);
  }

  Register localOf(const Instruction& access, Type type) {
    Register& local = locals_[access.immediate];
    if (local == 0) local = registers_.takeNew(type);
    return local;
  }

  void translate(const Instruction& instruction) {
    const Op op = instruction.op;
    const auto handler = [&](Type type) { return handlers_.ofOther(op, type); };
    const Register result = registerOf(&instruction);
    switch (op) {
      case Op::Label: values_[instruction.id].place = steps_.size(); break;
      case Op::Jump:
      case Op::JumpUnless: addJump(handler(Type::Void), instruction.operands, instruction.target); break;
      case Op::Switch: addSwitch(instruction); break;
      case Op::Call: addCall(instruction); break;
      case Op::Fence:
        if (instruction.order.concernsOtherThreads()) add(handler(Type::Void));
        break;
      case Op::Exit:
      case Op::BeginBatch: add(handler(Type::Void), 0, instruction.operands); break;
      case Op::CallRuntime:
        add(handler(Type::Void), registerOf(instruction.operand(ir::Role::Routine)), instruction.values());
        break;
      case Op::GetLocal:
        add(handler(instruction.type), result).operands[0] = localOf(instruction, instruction.type);
        break;
      case Op::SetLocal:
        add(handler(instruction.value()->type), localOf(instruction, instruction.value()->type), instruction.operands);
        break;
      case Op::Peek:
      case Op::LoadLanes:
      case Op::LoadScalar: add(handler(instruction.type), result, instruction.operands, instruction.immediate); break;
      case Op::StoreLanes:
      case Op::StoreScalar:
        add(handler(instruction.value()->type), 0, instruction.operands, instruction.immediate);
        break;
      case Op::Read: addComponents(instruction, instruction.results); break;
      case Op::Write: addComponents(instruction, instruction.values()); break;
      case Op::Update: addUpdate(instruction); break;
      default: addArithmetic(instruction); break;
    }
  }

  void addArithmetic(const Instruction& instruction) {
    if (!instruction.isPure()) fail(VK_ERROR_UNKNOWN, "no pass lowered ", traits(instruction.op).name);
    const uint64_t immediate =
        instruction.op == Op::Shuffle ? byteWidth(instruction.values()[1]->type) : instruction.immediate;
    add(handlers_.ofArithmetic(instruction.op, instruction.type, instruction.operands[0]->type),
        registerOf(&instruction), instruction.operands, immediate);
  }

  void addComponents(const Instruction& access, std::span<Instruction* const> components) {
    for (size_t i = 0; i < components.size(); ++i) {
      const Type type = components[i]->type;
      const Special atomic = access.op == Op::Read ? Special::AtomicRead : Special::AtomicWrite;
      Handler* handler = access.order.isAtomic ? handlers_.ofSpecial(atomic, type) : handlers_.ofOther(access.op, type);
      add(handler, registerOf(components[i]), access.operands, i * byteWidth(type));
    }
  }

  void addUpdate(const Instruction& update) {
    const Type type = update.value()->type;
    const Register result = update.results.empty() ? registers_.take(type) : registerOf(update.results[0]);
    add(handlers_.ofUpdate(update.atomic, type), result, update.operands,
        registerOf(update.value()) | uint64_t{registerOf(update.values().back())} << 32);
    if (update.results.empty()) registers_.giveBack(result, type);
  }

  Step& addJump(Handler* handler, std::span<Instruction* const> operands, const Instruction* label) {
    jumps_.emplace_back(steps_.size(), label);
    return add(handler, 0, operands);
  }

  void addSwitch(const Instruction& instruction) {
    const Type type = instruction.value()->type;
    const Register number = registers_.take(type);
    for (const auto& [value, label] : function_.jumpTables[instruction.immediate]) {
      add(handlers_.ofOther(Op::Constant, type), number, {}, value);
      addJump(handlers_.ofSpecial(Special::Case, type), instruction.operands, label).operands[1] = number;
    }
    addJump(handlers_.ofOther(Op::Jump, Type::Void), {}, instruction.target);
    registers_.giveBack(number, type);
  }

  void addCall(const Instruction& call) {
    const Translated& callee = functions_[call.immediate];
    calleeBytes_ = std::max(calleeBytes_, callee.registerBytes);
    calls_.push_back(steps_.size());
    add(handlers_.ofOther(Op::Call, Type::Void), 0, call.operands, callee.firstStep - steps_.size());
  }

  const ir::Function& function_;
  const std::vector<Translated>& functions_;
  const std::byte* const constants_;
  std::vector<Step>& steps_;
  const Handlers& handlers_;
  RegisterFile registers_;
  std::vector<ValueInfo> values_;  // By id.
  std::vector<Register> locals_;
  std::vector<const Instruction*> firstToEnd_;  // By position: one of the values whose last use is there.
  std::vector<std::pair<size_t, const Instruction*>> jumps_;
  std::vector<size_t> calls_;
  size_t calleeBytes_ = 0;
};

}  // namespace

Translated translate(const ir::Function& function, const std::vector<Translated>& functions, const std::byte* constants,
                     std::vector<Step>& steps) {
  return Translator(function, functions, constants, steps).run();
}

}  // namespace tuff::interpreter
