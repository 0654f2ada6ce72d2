// Removes the values that nothing needs, and the results that carry them out of Blocks and around Loops. LLVM's time
// grows with what it is given, and promotion leaves a result for every variable that might be read.
#include <algorithm>
#include <unordered_map>

#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

class DeadCodeRemover {
 public:
  explicit DeadCodeRemover(Function& function)
      : function_(function), live_(function.idCount()), ranks_(function.idCount()) {}

  void run() {
    forEachInstruction(function_.body, [this](Instruction& instruction) { note(instruction); });
    while (!pending_.empty()) {
      const Instruction* instruction = pending_.back();
      pending_.pop_back();
      markSources(*instruction);
    }
    sweep(function_.body);
  }

 private:
  void note(Instruction& instruction) {
    for (size_t i = 0; i < instruction.results.size(); ++i) ranks_[instruction.results[i]->id] = i;
    if (instruction.op == Op::Break) suppliers_[instruction.target].push_back(&instruction);
    if (instruction.op == Op::Loop) {
      suppliers_[&instruction].push_back(&instruction);
      if (instruction.body.back()->op == Op::Repeat) suppliers_[&instruction].push_back(instruction.body.back());
    }
    if (instruction.effect() == Effect::Acts || instruction.op == Op::If) mark(&instruction);
    const bool isAccess = instruction.isA(kMemoryAccess | kImageAccess) || instruction.op == Op::ImageQuery;
    if (isAccess && function_.program().keepsAccesses) mark(&instruction);
  }

  void mark(const Instruction* instruction) {
    if (live_[instruction->id]) return;
    live_[instruction->id] = true;
    pending_.push_back(instruction);
  }

  void markSources(const Instruction& instruction) {
    for (const Instruction* operand : instruction.operands) mark(operand);
    if (instruction.op != Op::Result) return;
    if (instruction.target->body.empty()) return mark(instruction.target);
    for (const Instruction* supplier : suppliers_[instruction.target]) mark(supplier->operands[ranks_[instruction.id]]);
  }

  void sweep(Instructions& body) {
    std::erase_if(body, [this](const Instruction* instruction) {
      return instruction->effect() != Effect::Control && !live_[instruction->id];
    });
    for (Instruction* instruction : body) {
      if (instruction->op == Op::Block || instruction->op == Op::Loop) sweepSuppliers(*instruction);
      // An atomic whose old value is not needed has cheaper forms.
      if (!instruction->body.empty() || (instruction->effect() == Effect::Acts && instruction->op != Op::Call)) {
        std::erase_if(instruction->results, [this](const Instruction* result) { return !live_[result->id]; });
      }
      sweep(instruction->body);
    }
  }

  void sweepSuppliers(const Instruction& construct) {
    for (Instruction* supplier : suppliers_[&construct]) {
      for (size_t i = 0; i < construct.results.size(); ++i) {
        if (!live_[construct.results[i]->id]) supplier->operands[i] = nullptr;
      }
      supplier->operands.erase(nullptr);
    }
  }

  Function& function_;
  std::vector<bool> live_;
  std::vector<uint32_t> ranks_;  // Of each result among its siblings.
  std::vector<const Instruction*> pending_;
  // For each Block or Loop, the instructions whose operands become its results.
  std::unordered_map<const Instruction*, Instructions> suppliers_;
};

}  // namespace

void removeDeadCode(Function& function) { DeadCodeRemover(function).run(); }

}  // namespace tuff::ir
