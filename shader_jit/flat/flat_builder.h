#pragma once

#include "shader_jit/ir/program.h"
#include "shader_jit/runtime_symbols.h"

namespace tuff::ir {

// A mutable value.
struct Local {
  uint32_t index;
  Type type;
  LaneShape shape;
  bool isPhi;  // See Attributes.
};

// Appends to a list of flat code, and gives each new value its shape.
class FlatBuilder {
 public:
  using List = std::initializer_list<Instruction*>;

  FlatBuilder(Function& function, Instructions& code) : function_(function), code_(code) {}

  Function& function() const { return function_; }

  Instruction* constant(Type type, uint64_t bits) { return function_.constant(type, bits); }
  Instruction* u32(uint32_t number) { return constant(Type::I32, number); }
  Instruction* u64(uint64_t number) { return constant(Type::I64, number); }
  Instruction* boolean(bool value) { return constant(Type::Bool, value ? 1 : 0); }

  // One that Instruction::isFree().
  Instruction* system(SystemValue value);

  Instruction* append(Instruction* instruction) { return code_.emplace_back(instruction); }
  Instruction* emit(Op op, Type type, List operands, const LaneShape& shape, const Attributes& attributes = {});

  // An operation that works on each lane alone. Without a type, it has its first operand's.
  Instruction* compute(Op op, Type type, List operands);
  Instruction* compute(Op op, Instruction* a, Instruction* b);

  Instruction* both(Instruction* a, Instruction* b);
  Instruction* negated(Instruction* condition);
  Instruction* bitsOf(Instruction* mask) { return emit(Op::MaskBits, Type::I32, {mask}, kMaskBits); }
  Instruction* maskOf(Instruction* bits) { return emit(Op::MaskOfBits, Type::Bool, {bits}, kVarying); }

  // address + index * stride + offset, where the index is an unsigned I32.
  Instruction* element(Instruction* address, Instruction* index, uint64_t stride, uint64_t offset = 0);

  Instruction* callField(Type type, size_t offset);
  Instruction* loadScalar(Type type, Instruction* address, size_t offset);
  Instruction* storeScalar(Instruction* address, size_t offset, Instruction* value);

  Local newLocal(Type type, const LaneShape& shape, bool isPhi) { return {function_.localCount++, type, shape, isPhi}; }
  Instruction* get(const Local& local);
  void set(const Local& local, Instruction* value);

  // A Label that is in no list yet.
  Instruction* newLabel() { return function_.create(Op::Label, Type::Void); }
  Instruction* placeNewLabel() { return append(newLabel()); }
  void jump(Instruction* label);
  void jumpUnless(Instruction* condition, Instruction* label, bool isLikelyToHold = false);
  void jumpUnlessAny(Instruction* mask, Instruction* label);
  void jumpByTable(Instruction* value, JumpTable table, Instruction* otherwise);
  void exit(uint32_t result) { emit(Op::Exit, Type::Void, {}, kVarying, {.immediate = result}); }

 private:
  Function& function_;
  Instructions& code_;
};

// Calls visit(label) for a reference to each place that the instruction may jump to.
template <class OfFunction, class OfInstruction, class Visit>
void forEachTarget(OfFunction& function, OfInstruction& instruction, const Visit& visit) {
  if (instruction.effect() != Effect::Control || instruction.target == nullptr) return;
  visit(instruction.target);
  if (instruction.op != Op::Switch) return;
  for (auto& entry : function.jumpTables[instruction.immediate]) visit(entry.label);
}

}  // namespace tuff::ir
