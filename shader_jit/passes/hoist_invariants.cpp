// Moves pure instructions out of the loops that do not change them, the loop over a call's batches included. That is
// what makes a descriptor, a push constant or a uniform bounds check cost nothing for each batch.
#include <algorithm>
#include <utility>

#include "shader_jit/ir/value_table.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {
namespace {

// Its values live through the whole shader, so LLVM's time grows with their number times the shader's size.
constexpr size_t kLongestPrologue = 1500;

class Hoister {
 public:
  explicit Hoister(Function& function)
      : function_(function), shapes_(function), levels_(function.idCount()), replacements_(function.idCount()) {}

  void run() {
    open({.body = &function_.prologue});
    rebuild({.body = &function_.body, .isLoop = true});
  }

 private:
  struct Scope {
    Instructions* body;
    bool isLoop = false;
    bool isOptional = false;  // Whole calls may skip it, so its work stays in it.
  };

  void open(const Scope& scope) {
    scopes_.push_back(scope);
    available_.open();
  }

  void rebuild(const Scope& scope) {
    open(scope);
    for (Instruction* instruction : std::exchange(*scope.body, {})) place(instruction);
    available_.close();
    scopes_.pop_back();
  }

  void place(Instruction* instruction) {
    for (Instruction*& operand : instruction->operands) {
      if (replacements_[operand->id] != nullptr) operand = replacements_[operand->id];
    }
    const size_t level = instruction->isPure() ? outermostLevel(*instruction) : scopes_.size() - 1;
    if (instruction->isPure()) {
      replacements_[instruction->id] = available_.findOrAdd(instruction, level);
      if (replacements_[instruction->id] != instruction) return;
    }
    const bool isLoop = instruction->op == Op::Loop;
    levels_[instruction->id] = level;
    for (const Instruction* result : instruction->results) levels_[result->id] = isLoop ? level + 1 : level;
    if (!instruction->body.empty()) {
      const bool isOptional = instruction->op == Op::If && !instruction->likely &&
                              levels_[instruction->condition()->id] == 0 &&
                              shapes_.of(instruction->condition()).isUniform();
      rebuild({&instruction->body, isLoop, isOptional});
    }
    scopes_[level].body->push_back(instruction);
  }

  size_t outermostLevel(const Instruction& instruction) const {
    const bool changesWithBatch = instruction.op == Op::System && traits(instruction.systemValue()).changesWithBatch;
    size_t lowest = changesWithBatch || !function_.isEntry() || function_.prologue.size() >= kLongestPrologue ? 1 : 0;
    for (const Instruction* operand : instruction.operands) lowest = std::max(lowest, levels_[operand->id]);
    size_t level = scopes_.size() - 1;
    for (size_t inner = level; inner > lowest && !scopes_[inner].isOptional; --inner) {
      if (scopes_[inner].isLoop) level = inner - 1;
    }
    return level;
  }

  Function& function_;
  const Shapes shapes_;
  std::vector<Scope> scopes_;
  ValueTable available_;
  std::vector<size_t> levels_;  // Of each value: the index of its scope.
  Instructions replacements_;
};

}  // namespace

void hoistInvariants(Function& function) { Hoister(function).run(); }

}  // namespace tuff::ir
