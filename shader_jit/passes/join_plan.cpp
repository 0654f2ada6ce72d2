#include "shader_jit/passes/join_plan.h"

#include <algorithm>
#include <unordered_set>

namespace tuff::ir {
namespace {

using Code = JoinPlan::Code;

// In a larger shader the turns are lost in the rest, and a copy for each batch only costs time to compile.
constexpr size_t kMostInstructions = 800;

// The arithmetic under a mask is done even where no lane needs it.
constexpr size_t kMostMaskedInstructions = 200;

template <class Test>
size_t countIf(Code code, const Test& test) {
  size_t count = 0;
  for (const Instruction* instruction : code) count += (test(*instruction) ? 1 : 0) + countIf(instruction->body, test);
  return count;
}

size_t sizeOf(Code code) {
  return countIf(code, [](const Instruction&) { return true; });
}

// Whether each Break in some of a Block's code leaves that Block, or one inside the code.
bool staysWithin(Code code, const Instruction& block) {
  std::unordered_set<const Instruction*> blocks{&block};
  const auto escapes = [&](const Instruction& instruction) {
    if (instruction.op == Op::Block) blocks.insert(&instruction);
    return instruction.op == Op::Break && !blocks.contains(instruction.target);
  };
  return countIf(code, escapes) == 0;
}

bool canBeMasked(Code code) {
  return std::ranges::all_of(code, [](const Instruction* instruction) {
    if (instruction->op == Op::Loop || instruction->op == Op::Barrier) return false;
    return JoinPlan::standsAlone(*instruction) || canBeMasked(instruction->body);
  });
}

}  // namespace

bool JoinPlan::meets(Code code) {
  return countIf(code, [](const Instruction& each) { return each.op == Op::Exchange || each.yields(); }) != 0;
}

bool JoinPlan::standsAlone(const Instruction& block) {
  return block.op == Op::Block && !meets(block.body) && staysWithin(block.body, block);
}

Code JoinPlan::tailOf(const Instruction& block) const {
  return {std::ranges::find_if(block.body, [this](const Instruction* each) { return !isShared(*each); }),
          block.body.end()};
}

bool JoinPlan::isShared(const Instruction& instruction) const {
  if (instruction.op == Op::Block) {
    const Code tail = tailOf(instruction);
    return staysWithin(tail, instruction) &&
           (!meets(tail) || (canBeMasked(tail) && sizeOf(tail) <= kMostMaskedInstructions));
  }
  if (instruction.op == Op::If && !isUniform(instruction.condition())) return false;
  return std::ranges::all_of(instruction.body, [this](const Instruction* each) { return isShared(*each); });
}

bool JoinPlan::isWorthwhile() const {
  const Program& program = entry_.program();
  // These use memory that a subgroup has only once.
  const auto needsOwnTurn = [&](const Instruction& each) {
    const bool isOfVariable = each.op == Op::LoadVariable || each.op == Op::StoreVariable;
    return each.op == Op::Call || each.op == Op::CallRuntime || each.op == Op::VariableAddress ||
           (isOfVariable && program.variables[each.immediate].isGlobal);
  };
  const auto takesTurns = [](const Instruction& each) { return each.op == Op::Exchange || each.op == Op::Rendezvous; };
  const Code body = entry_.body;
  return sizeOf(body) <= kMostInstructions && countIf(body, takesTurns) != 0 && countIf(body, needsOwnTurn) == 0 &&
         std::ranges::all_of(body, [this](const Instruction* each) { return isShared(*each); });
}

}  // namespace tuff::ir
