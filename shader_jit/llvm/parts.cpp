#include "shader_jit/llvm/parts.h"

#include <llvm/IR/Instructions.h>
#include <llvm/Transforms/Utils/CodeExtractor.h>

namespace tuff::jit {
namespace {

using ir::Op;

// In about as much as one arithmetic instruction takes to compile.
constexpr uint64_t kLargestWhole = 5000;
constexpr uint64_t kLargestPart = 1200;
constexpr uint64_t kSmallestPart = 200;

uint64_t ownWeightOf(const ir::Instruction& instruction) {
  if (instruction.op >= Op::Read && instruction.op <= Op::Report)
    return 4 * (instruction.operands.size() + instruction.results.size());
  return instruction.body.empty() ? 1 : 8 + instruction.results.size();
}

class Planner {
 public:
  explicit Planner(const ir::Program& program) : facts_(program.idCount()) {
    if (program.allows(CompilerOptimization::SplitFunctions) && survey(program.body).weight > kLargestWhole)
      cut(program.body);
  }

  PartPlan plan;

 private:
  struct Facts {
    uint64_t weight = 0;
    bool hasBarrier = false;
  };

  Facts survey(const ir::Instructions& body) {
    Facts all;
    for (const ir::Instruction* instruction : body) {
      const Facts inner = survey(instruction->body);
      const Facts& own = facts_[instruction->id] = {inner.weight + ownWeightOf(*instruction),
                                                    inner.hasBarrier || instruction->op == Op::Barrier};
      all = {all.weight + own.weight, all.hasBarrier || own.hasBarrier};
    }
    return all;
  }

  void cut(const ir::Instructions& body) {
    for (size_t first = 0, end = 0; first < body.size(); first = end) {
      uint64_t weight = 0;
      for (; end < body.size() && fits(*body[end], kLargestPart - weight); ++end)
        weight += facts_[body[end]->id].weight;
      if (weight >= kSmallestPart) plan[body[first]] = end - first;
      if (end == first) cut(body[end++]->body);
    }
  }

  bool fits(const ir::Instruction& instruction, uint64_t room) const {
    return facts_[instruction.id].weight <= room && !facts_[instruction.id].hasBarrier && !instruction.endsBody();
  }

  std::vector<Facts> facts_;
};

// The extractor marks when its results' memory is in use, for a pass that PassList leaves out.
void removeLifetimes(llvm::BasicBlock& block) {
  for (llvm::Instruction& instruction : llvm::make_early_inc_range(block)) {
    if (instruction.isLifetimeStartOrEnd()) instruction.eraseFromParent();
  }
}

}  // namespace

PartPlan planParts(const ir::Program& program) { return Planner(program).plan; }

void extractParts(std::span<const Part> parts) {
  if (parts.empty()) return;
  const llvm::CodeExtractorAnalysisCache analysis(*parts.front().first->getParent());
  for (const Part& part : parts) {
    std::vector<llvm::BasicBlock*> blocks;
    for (llvm::BasicBlock* block = part.first; block != part.after; block = block->getNextNode())
      blocks.push_back(block);
    // One that cannot be moved only takes longer where it is.
    if (llvm::Function* function = llvm::CodeExtractor(blocks).extractCodeRegion(analysis))
      removeLifetimes(*llvm::cast<llvm::CallInst>(function->user_back())->getParent());
  }
}

}  // namespace tuff::jit
