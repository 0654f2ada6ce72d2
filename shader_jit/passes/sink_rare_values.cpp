// Moves what only the slow way of an access needs, such as its vector of addresses, onto that way.
#include <algorithm>
#include <unordered_map>

#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

// Each slow way gets its own copies, so a longer chain stays where it is.
constexpr int kLongestChain = 8;

// Where the slow way starts in a Block that chooses between two ways of some accesses, and otherwise the end of its
// body.
size_t startOfSlowWay(const Instruction& block) {
  const Instructions& body = block.body;
  const auto choice = std::ranges::find(body, Op::If, &Instruction::op);
  if (block.op != Op::Block || choice == body.end() || !(*choice)->likely) return body.size();
  const auto rest = std::span(choice + 1, body.end() - 1);
  const auto belongs = [](const Instruction* instruction) {
    return instruction->isPure() || instruction->isA(kGuarded);
  };
  return std::ranges::all_of(rest, belongs) ? choice + 1 - body.begin() : body.size();
}

class Sinker {
 public:
  explicit Sinker(Function& function) : function_(function), isCommon_(function.idCount()) {}

  void run() {
    survey(function_.body, function_.body.size());
    while (!pending_.empty()) {
      const Instruction* value = pending_.back();
      pending_.pop_back();
      for (const Instruction* operand : value->operands) markCommon(operand);
    }
    for (const auto& [block, start] : slowWays_) sinkInto(*block, start);
    if (!slowWays_.empty()) removeDeadCode(function_);
  }

 private:
  void survey(const Instructions& body, size_t end) {
    for (Instruction* instruction : std::span(body).first(end)) {
      if (!instruction->isPure()) markCommon(instruction);
      if (instruction->body.empty()) continue;
      const size_t start = startOfSlowWay(*instruction);
      if (start != instruction->body.size()) slowWays_.emplace_back(instruction, start);
      survey(instruction->body, start);
    }
  }

  void markCommon(const Instruction* value) {
    if (isCommon_[value->id]) return;
    isCommon_[value->id] = true;
    pending_.push_back(value);
  }

  void sinkInto(Instruction& block, size_t start) {
    const Instructions way(block.body.begin() + static_cast<ptrdiff_t>(start), block.body.end());
    block.body.resize(start);
    copies_.clear();
    for (Instruction* instruction : way) {
      for (Instruction*& operand : instruction->operands) operand = copyOf(operand, block.body, kLongestChain);
      copies_[instruction] = instruction;
      block.body.push_back(instruction);
    }
  }

  Instruction* copyOf(Instruction* value, Instructions& into, int depth) {
    if (const auto known = copies_.find(value); known != copies_.end()) return known->second;
    if (depth == 0 || !value->isPure() || value->operands.empty() || isCommon_[value->id]) return value;
    Instruction* copy = function_.create(value->op, value->type, *value);
    for (Instruction* operand : value->operands) copy->operands.push_back(copyOf(operand, into, depth - 1));
    into.push_back(copy);
    return copies_[value] = copy;
  }

  Function& function_;
  std::vector<bool> isCommon_;  // By id: whether anything but a slow way needs it.
  std::vector<const Instruction*> pending_;
  std::vector<std::pair<Instruction*, size_t>> slowWays_;  // Each Block, and where in its body the way starts.
  std::unordered_map<const Instruction*, Instruction*> copies_;
};

}  // namespace

void sinkRareValues(Function& function) { Sinker(function).run(); }

}  // namespace tuff::ir
