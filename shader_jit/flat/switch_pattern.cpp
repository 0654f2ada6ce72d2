#include "shader_jit/flat/switch_pattern.h"

#include <set>

namespace tuff::ir {
namespace {

constexpr size_t kFewestArms = 4;

// A condition that holds for some values of a selector, or for all but those.
struct ValueTest {
  Instruction* selector = nullptr;
  std::set<uint64_t> values;
  bool isNegated = false;

  static std::optional<ValueTest> of(const Instruction* condition) {
    ValueTest test{.isNegated =
                       condition->op == Op::NotEqual || (condition->op == Op::Xor && condition->operands[1]->is(1))};
    if (condition->op == Op::NotEqual) return test.add(*condition) ? std::optional(test) : std::nullopt;
    std::vector<const Instruction*> pending{test.isNegated ? condition->operands[0] : condition};
    std::set<const Instruction*> seen;
    while (!pending.empty()) {
      const Instruction* part = pending.back();
      pending.pop_back();
      if (!seen.insert(part).second) continue;
      if (part->op == Op::Or) {
        pending.insert(pending.end(), part->operands.begin(), part->operands.end());
      } else if (part->op != Op::Equal || !test.add(*part)) {
        return std::nullopt;
      }
    }
    return test;
  }

  bool add(const Instruction& comparison) {
    if (selector == nullptr) selector = comparison.operands[0];
    values.insert(comparison.operands[1]->immediate);
    return selector == comparison.operands[0] && selector->type != Type::Bool && comparison.operands[1]->isConstant();
  }
};

}  // namespace

std::optional<SwitchPattern> SwitchPattern::find(std::span<Instruction* const> code) {
  const auto isIf = [](const Instruction* instruction) { return instruction->op == Op::If; };
  if (code.size() < kFewestArms || !std::ranges::all_of(code.first(kFewestArms), isIf)) return std::nullopt;
  SwitchPattern pattern;
  std::set<uint64_t> notDefault;
  for (; pattern.arms < code.size() && isIf(code[pattern.arms]); ++pattern.arms) {
    const std::optional<ValueTest> test = ValueTest::of(code[pattern.arms]->condition());
    if (!test || (pattern.arms != 0 && test->selector != pattern.selector) || (test->isNegated && pattern.defaultArm))
      break;
    pattern.selector = test->selector;
    if (test->isNegated) {
      pattern.defaultArm = pattern.arms;
      notDefault = test->values;
      continue;
    }
    for (const uint64_t value : test->values) {
      if (!pattern.defaultArm || notDefault.contains(value)) pattern.armOfValue.emplace(value, pattern.arms);
    }
  }
  for (const uint64_t value : notDefault) pattern.armOfValue.emplace(value, pattern.arms);
  return pattern.arms >= kFewestArms ? std::optional(pattern) : std::nullopt;
}

}  // namespace tuff::ir
