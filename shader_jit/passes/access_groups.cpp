#include "shader_jit/passes/access_groups.h"

#include <algorithm>

namespace tuff::ir {
namespace {

// The values of a group are all in registers at once.
constexpr size_t kMostComponents = 12;

class Grouper {
 public:
  Grouper(Function& function, FunctionRef<bool(const Instruction&)> isCandidate)
      : isCandidate_(isCandidate), places_(function.idCount()), ranks_(function.idCount()) {}

  AccessGroups groups;

  void arrange(Instructions& body) {
    std::vector<Open> open;
    for (Instruction* instruction : body) {
      lastRank_ += 2;
      places_[instruction->id] = ranks_[instruction->id] = lastRank_;
      if (instruction->isPure()) continue;
      const bool isMember = (instruction->op == Op::Read || instruction->op == Op::Write) && isCandidate_(*instruction);
      std::erase_if(open, [&](const Open& group) { return !canPass(*group.first, *instruction, isMember); });
      if (isMember) join(open, *instruction);
      arrange(instruction->body);
    }
    std::ranges::sort(body, {},
                      [this](const Instruction* each) { return std::pair(ranks_[each->id], places_[each->id]); });
  }

 private:
  // A group that later accesses can still move up to.
  struct Open {
    const Instruction* first;
    size_t components;
  };

  // Whether an access like `first` can move up past `other`.
  static bool canPass(const Instruction& first, const Instruction& other, bool isMember) {
    if (first.op == Op::Write) return isMember && other.op == Op::Write && other.address() == first.address();
    return other.effect() == Effect::Reads || other.effect() == Effect::Repeatable;
  }

  void join(std::vector<Open>& open, Instruction& access) {
    const auto group =
        std::ranges::find_if(open, [&](const Open& each) { return each.first->address() == access.address(); });
    if (group != open.end()) {
      const uint32_t rank = ranks_[group->first->id];
      Instructions needed;
      const auto canPrecede = [&](Instruction* operand) { return findNeeded(operand, rank, needed); };
      group->components += componentCountOf(access);
      if (group->components <= kMostComponents && std::ranges::all_of(access.operands, canPrecede)) {
        for (const Instruction* value : needed) ranks_[value->id] = rank - 1;
        ranks_[access.id] = rank;
        return groups[group->first].push_back(&access);
      }
      open.erase(group);
    }
    open.push_back({&access, componentCountOf(access)});
    groups[&access] = {&access};
  }

  // Lists what must move for `value` to come before `rank`, and returns whether all of that can.
  bool findNeeded(Instruction* value, uint32_t rank, Instructions& needed) const {
    constexpr size_t kMostMoved = 64;
    if (value->op == Op::Result) value = value->target;
    if (ranks_[value->id] < rank || std::ranges::count(needed, value) != 0) return true;
    if (!value->isPure() || needed.size() == kMostMoved) return false;
    needed.push_back(value);
    return std::ranges::all_of(value->operands,
                               [&](Instruction* operand) { return findNeeded(operand, rank, needed); });
  }

  FunctionRef<bool(const Instruction&)> isCandidate_;
  std::vector<uint32_t> places_;  // By id, in the old order.
  std::vector<uint32_t> ranks_;   // In the new one. The odd ones are for what moves before a group.
  uint32_t lastRank_ = 0;
};

}  // namespace

AccessGroups groupAccesses(Function& function, FunctionRef<bool(const Instruction&)> isCandidate) {
  Grouper grouper(function, isCandidate);
  grouper.arrange(function.body);
  return std::move(grouper.groups);
}

}  // namespace tuff::ir
