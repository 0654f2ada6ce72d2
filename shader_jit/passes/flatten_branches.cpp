// Replaces a small Block of pure arithmetic by both of its sides and a Select for each result. When the lanes disagree
// both sides run anyway, and the test for whether they do is a branch that the CPU cannot predict.
#include <algorithm>

#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

constexpr uint32_t kBudget = 32;

uint32_t costOf(const Instruction& instruction) {
  const Op op = instruction.op;
  if (instruction.isA(kDivision)) return instruction.operands[1]->isConstant() ? 6 : kBudget;
  return op == Op::FDiv || op == Op::Sqrt || op == Op::Peek ? 4 : 1;
}

// What a Block does, as straight code.
struct Flattened {
  struct Exit {
    Instruction* condition;  // Null for the last.
    const Instruction* supplier;
  };

  Instructions arithmetic;
  std::vector<Exit> exits;
  uint32_t cost = 0;

  bool add(const Instruction& block, const Instructions& body, Instruction* condition) {
    return std::ranges::all_of(body, [&](Instruction* instruction) {
      if (instruction->op == Op::If)
        return condition == nullptr && add(block, instruction->body, instruction->condition());
      if (instruction->op == Op::Break) {
        exits.push_back({condition, instruction});
        return instruction->target == &block;
      }
      arithmetic.push_back(instruction);
      cost += costOf(*instruction);
      return instruction->isPure();
    });
  }
};

// Each result becomes the outermost of its Selects, so that its users need not change.
void appendSelects(Function& function, const Instruction& block, const Flattened& flat, Instructions& body) {
  for (size_t i = 0; i < block.results.size(); ++i) {
    Instruction* chosen = flat.exits.back().supplier->operands[i];
    for (size_t exit = flat.exits.size() - 1; exit-- > 0;) {
      Instruction* select = exit == 0 ? block.results[i] : function.create(Op::Select, chosen->type);
      select->op = Op::Select;
      select->operands = {flat.exits[exit].condition, flat.exits[exit].supplier->operands[i], chosen};
      chosen = body.emplace_back(select);
    }
  }
}

void flatten(Function& function, Instructions& body) {
  Instructions rebuilt;
  rebuilt.reserve(body.size());
  for (Instruction* instruction : body) {
    if (!instruction->body.empty()) flatten(function, instruction->body);
    Flattened flat;
    if (instruction->op == Op::Block && flat.add(*instruction, instruction->body, nullptr) &&
        flat.cost + flat.exits.size() <= kBudget) {
      rebuilt.insert(rebuilt.end(), flat.arithmetic.begin(), flat.arithmetic.end());
      appendSelects(function, *instruction, flat, rebuilt);
    } else {
      rebuilt.push_back(instruction);
    }
  }
  body = std::move(rebuilt);
}

}  // namespace

void flattenBranches(Function& function) { flatten(function, function.body); }

}  // namespace tuff::ir
