// Finds the stretches between two barriers in which only the first subgroups have anything to do, as in each step of a
// tree of sums: `if (gl_LocalInvocationIndex < 32) ...`.
#include <algorithm>

#include "shader_jit/flat/flat.h"
#include "shader_jit/ir/fold.h"

namespace tuff::ir {
namespace {

// For one invocation, where the value depends on nothing but its index.
std::optional<uint64_t> evaluate(const Instruction& value, uint32_t invocation, int depth = 8) {
  if (value.isConstant()) return value.immediate;
  if (value.is(SystemValue::LocalIndex)) return invocation;
  if (value.is(SystemValue::SubgroupIndex)) return invocation / kLanes;
  if (value.is(SystemValue::LaneIndex)) return invocation % kLanes;
  if (depth == 0 || traits(value.op).shape != ShapeRule::LaneWise) return std::nullopt;
  SmallVector<uint64_t, 3> operands;
  for (const Instruction* operand : value.operands) {
    const std::optional<uint64_t> bits =
        isFloat(operand->type) ? std::nullopt : evaluate(*operand, invocation, depth - 1);
    if (!bits) return std::nullopt;
    operands.push_back(*bits);
  }
  return fold(value.op, value.type, value.operands[0]->type, operands);
}

bool hasEffect(const Instruction* instruction) { return !instruction->isPure(); }

// Whether `code` does nothing but leave `block`.
bool onlyLeaves(std::span<Instruction* const> code, const Instruction& block) {
  return std::ranges::count_if(code, hasEffect) == 1 && code.back()->op == Op::Break && code.back()->target == &block;
}

// One more than the last subgroup that may do anything in the Block.
uint32_t busySubgroups(const Instruction& block, uint32_t subgroups) {
  const auto first = std::ranges::find_if(block.body, hasEffect);
  const Instruction& branch = **first;
  if (branch.op != Op::If || !block.results.empty()) return subgroups;
  const bool isIdleInside = onlyLeaves(branch.body, block);
  if (!isIdleInside && !onlyLeaves({first + 1, block.body.end()}, block)) return subgroups;
  uint32_t invocations = subgroups * kLanes;
  while (invocations > 1 && evaluate(*branch.condition(), invocations - 1) == (isIdleInside ? 1 : 0)) --invocations;
  return divideRoundingUp(invocations, kLanes);
}

class Finder {
 public:
  explicit Finder(const Function& entry)
      : subgroups_(subgroupsPerBatch(entry.program().info)), positions_(entry.idCount()), lastUses_(entry.idCount()) {
    uint32_t position = 0;
    forEachInstruction(entry.body, [&](const Instruction& instruction) {
      positions_[instruction.id] = ++position;
      for (const Instruction* operand : instruction.operands) lastUses_[operand->id] = position;
    });
  }

  void search(const Instructions& body) const {
    const auto next = [&](auto from) {
      return from == body.end() ? from : std::find_if(from + 1, body.end(), hasEffect);
    };
    for (auto first = body.begin(); first != body.end(); ++first) {
      search((*first)->body);
      if ((*first)->op != Op::Barrier) continue;
      uint32_t busy = 0;
      auto last = next(first);
      for (; last != body.end() && (*last)->op == Op::Block; last = next(last))
        busy = std::max(busy, busySubgroups(**last, subgroups_));
      if (busy == 0 || last == body.end() || (*last)->op != Op::Barrier) continue;
      const auto isNeededLater = [&](const Instruction* value) {
        return lastUses_[value->id] > positions_[(*last)->id];
      };
      if (std::none_of(first, last, isNeededLater)) (*last)->immediate = subgroups_ - busy;
    }
  }

 private:
  const uint32_t subgroups_;
  std::vector<uint32_t> positions_;  // By id.
  std::vector<uint32_t> lastUses_;
};

}  // namespace

void findIdleSubgroups(Function& entry) { Finder(entry).search(entry.body); }

}  // namespace tuff::ir
