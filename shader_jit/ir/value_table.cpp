#include "shader_jit/ir/value_table.h"

#include "shader_jit/ir/program.h"

namespace tuff::ir {
namespace {

constexpr size_t kFirstCapacity = 128;

uint32_t hashOf(const Instruction& instruction) {
  constexpr uint64_t kOddMultiplier = 0x9e3779b97f4a7c15;
  uint64_t hash = (static_cast<uint64_t>(instruction.op) + (instruction.immediate << 8)) * kOddMultiplier;
  for (const Instruction* operand : instruction.operands) hash = (hash + operand->id) * kOddMultiplier;
  return hash >> 32;
}

bool areEqual(const Instruction& a, const Instruction& b) {
  return a.op == b.op && a.type == b.type && a.immediate == b.immediate && a.exact == b.exact &&
         a.roundsToZero == b.roundsToZero && a.operands == b.operands && a.results.size() == b.results.size() &&
         (a.results.empty() || a.results[0]->type == b.results[0]->type);
}

}  // namespace

bool ValueTable::isRepeatable(const Instruction& instruction) {
  switch (instruction.op) {
    case Op::LoadVariable: return instruction.immediate == kInputs;
    case Op::Read: return instruction.access.readOnly;
    default: return instruction.isPure() || instruction.effect() == Effect::Repeatable;
  }
}

Instruction* ValueTable::findOrAdd(Instruction* instruction, size_t level) {
  if (2 * used_ >= entries_.size()) grow();
  const uint32_t hash = hashOf(*instruction);
  for (size_t at = hash;; ++at) {
    Entry& entry = entries_[at & (entries_.size() - 1)];
    if (entry.instruction == nullptr) {
      ++used_;
    } else if (entry.hash != hash || !areEqual(*entry.instruction, *instruction)) {
      continue;
    } else if (isOpen(entry)) {
      return entry.instruction;
    }
    entry = {instruction, hash, static_cast<uint32_t>(level), openBodies_[level]};
    return instruction;
  }
}

void ValueTable::grow() {
  std::vector<Entry> old = std::move(entries_);
  std::erase_if(old, [this](const Entry& entry) { return entry.instruction == nullptr || !isOpen(entry); });
  used_ = old.size();
  entries_ = std::vector<Entry>(std::max(std::bit_ceil(4 * used_), kFirstCapacity));
  for (const Entry& entry : old) {
    size_t at = entry.hash;
    while (entries_[at & (entries_.size() - 1)].instruction != nullptr) ++at;
    entries_[at & (entries_.size() - 1)] = entry;
  }
}

}  // namespace tuff::ir
