// Unrolls short innermost loops with a constant trip count. Their indices become constants, so small arrays move into
// registers and accesses are proved to be inside their memory.
#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "shader_jit/ir/fold.h"
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

constexpr uint32_t kMaxTrips = 64;
constexpr uint32_t kLoopBudget = 500;        // In units of costOf().
constexpr uint32_t kTapLoopBudget = 1500;    // For a loop whose samples may become a series.
constexpr uint32_t kArrayLoopBudget = 4000;  // For a loop that keeps an array out of registers.
constexpr uint32_t kProgramBudget = 20000;

uint32_t costOf(const Instruction& instruction) {
  if (instruction.isA(kImageAccess) || instruction.op == Op::Call) return 40;
  if (instruction.op == Op::MatrixMultiplyAdd) return 100;
  if (instruction.isA(kMemoryAccess)) return instruction.access.space == Space::Shared ? 2 : 8;
  return 1;
}

// Runs as much of a Loop as is constant.
class LoopSimulation {
 public:
  explicit LoopSimulation(const Instruction& loop) : loop_(loop) { advanceTo(loop.operands); }

  void repeat() { advanceTo(loop_.body.back()->operands); }

  std::optional<uint64_t> evaluate(const Instruction* value, int depth = 6) const {
    if (value->isConstant()) return value->immediate;
    if (const auto known = current_.find(value); known != current_.end()) return known->second;
    if (depth == 0 || !value->isPure() || value->operands.empty()) return std::nullopt;
    std::vector<uint64_t> operands;
    for (const Instruction* operand : value->operands) {
      const auto bits = evaluate(operand, depth - 1);
      if (!bits) return std::nullopt;
      operands.push_back(*bits);
    }
    return fold(value->op, value->type, value->operands[0]->type, operands);
  }

 private:
  void advanceTo(const Operands& values) {
    std::unordered_map<const Instruction*, uint64_t> next;
    for (size_t i = 0; i < values.size(); ++i) {
      if (const auto bits = evaluate(values[i])) next[loop_.results[i]] = *bits;
    }
    current_ = std::move(next);
  }

  const Instruction& loop_;
  std::unordered_map<const Instruction*, uint64_t> current_;
};

// What unrolling needs to know of a Loop's body.
struct LoopSurvey {
  uint32_t cost = 0;
  bool hasLoop = false;
  bool indexesVariable = false;
  bool alwaysSamples = false;
  std::unordered_set<const Instruction*> blocks;
  std::vector<const Instruction*> exitConditions;

  void scan(const Instructions& body, bool isConditional) {
    for (const Instruction* instruction : body) {
      cost += costOf(*instruction);
      hasLoop |= instruction->op == Op::Loop;
      indexesVariable |= (instruction->op == Op::LoadVariable || instruction->op == Op::StoreVariable) &&
                         !instruction->slot()->isConstant();
      alwaysSamples |= instruction->op == Op::ImageSample && !isConditional;
      if (instruction->op == Op::Block) blocks.insert(instruction);
      if (instruction->op == Op::If && !isConditional && !blocks.contains(instruction->body.back()->target)) {
        exitConditions.push_back(instruction->condition());
      }
      scan(instruction->body, isConditional || instruction->op == Op::If);
    }
  }
};

// How often the body starts, or zero if that is too often or not known.
uint32_t countTrips(const Instruction& loop, const LoopSurvey& survey) {
  if (loop.body.back()->op != Op::Repeat) return 1;
  LoopSimulation simulation(loop);
  const auto holds = [&](const Instruction* condition) { return simulation.evaluate(condition) == 1; };
  for (uint32_t trips = 1; trips <= kMaxTrips + 1; ++trips) {
    if (std::ranges::any_of(survey.exitConditions, holds)) return trips;
    simulation.repeat();
  }
  return 0;
}

using Plan = std::unordered_map<const Instruction*, uint32_t>;

Plan planUnrolling(const Function& function) {
  Plan plan;
  uint32_t size = 0;
  forEachInstruction(function.body, [&](const Instruction& instruction) { size += costOf(instruction); });
  forEachInstruction(function.body, [&](const Instruction& loop) {
    if (loop.op != Op::Loop) return;
    LoopSurvey survey;
    survey.scan(loop.body, false);
    const uint32_t trips = survey.hasLoop ? 0 : countTrips(loop, survey);
    if (trips == 0) return;
    // The last trip usually gets no further than its test.
    const uint64_t growth = uint64_t{survey.cost} * (trips - 1);
    const uint32_t budget = survey.indexesVariable ? kArrayLoopBudget
                            : survey.alwaysSamples ? kTapLoopBudget
                                                   : kLoopBudget;
    if (growth > budget || size + growth > kProgramBudget) return;
    size += growth;
    plan[&loop] = trips;
  });
  return plan;
}

class Unroller final : public Rewriter {
 public:
  Unroller(Function& function, const Plan& plan) : Rewriter(function), plan_(plan) {}

 private:
  void rewrite(const Instruction& old) override {
    const auto planned = plan_.find(&old);
    if (planned == plan_.end()) return copy(old);
    Values values = operandsOf(old);
    for (uint32_t trip = 0; trip < planned->second && builder().isReachable(); ++trip) {
      bindResults(old, values);
      values = rewriteBody(old.body);
    }
    // A lane that skipped the test with a `continue` is still in the loop.
    if (builder().isReachable()) copyLoop(old, values);
  }

  const Plan& plan_;
};

}  // namespace

bool unrollLoops(Function& function) {
  const Plan plan = planUnrolling(function);
  if (!plan.empty()) Unroller(function, plan).run();
  return !plan.empty();
}

}  // namespace tuff::ir
