#include "shader_jit/ir/value_table.h"

namespace tuff::ir {

bool ValueTable::isRepeatable(const Instruction& instruction) {
  switch (instruction.op) {
    case Op::Descriptor:
    case Op::BufferSize:
    case Op::ImageQuery: return true;
    case Op::LoadVariable: return instruction.immediate == kInputs;
    case Op::Read: return instruction.access.readOnly;
    default: return instruction.isPure();
  }
}

void ValueTable::close() {
  for (Instruction* instruction : levels_.back()) values_.erase(instruction);
  levels_.pop_back();
}

Instruction* ValueTable::findOrAdd(Instruction* instruction, size_t level) {
  const auto [found, added] = values_.insert(instruction);
  if (added) levels_[level].push_back(instruction);
  return *found;
}

size_t ValueTable::Hash::operator()(const Instruction* instruction) const {
  constexpr size_t kOddMultiplier = 0x9e3779b97f4a7c15;
  size_t hash = static_cast<size_t>(instruction->op) + instruction->immediate * kOddMultiplier;
  for (const Instruction* operand : instruction->operands) hash = (hash + operand->id) * kOddMultiplier;
  return hash;
}

bool ValueTable::Equal::operator()(const Instruction* a, const Instruction* b) const {
  return a->op == b->op && a->type == b->type && a->immediate == b->immediate && a->exact == b->exact &&
         a->roundsToZero == b->roundsToZero && a->operands == b->operands && a->results.size() == b->results.size() &&
         (a->results.empty() || a->results[0]->type == b->results[0]->type);
}

}  // namespace tuff::ir
