// SPIR-V lets a value be used wherever its definition dominates; in our form it is seen only inside its own body. This
// pass sends each value that gets out through a variable, which promoteVariables() then turns into results of Blocks.
// That is where lanes that leave a loop at different times each keep their own value.
#include <unordered_map>

#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

class ScopeCloser {
 public:
  explicit ScopeCloser(Program& program) : program_(program), visible_(program.idCount()) {}

  void run() {
    loadEscapedValues(program_.body);
    if (!variables_.empty()) storeEscapedValues(program_.body);
  }

 private:
  void loadEscapedValues(Instructions& body) {
    Instructions rebuilt;
    for (Instruction* instruction : body) {
      for (Instruction*& operand : instruction->operands) {
        if (operand->isConstant() || visible_[operand->id]) continue;
        const auto [entry, isNew] = variables_.try_emplace(operand);
        if (isNew) entry->second = program_.addVariable(2);
        operand = rebuilt.emplace_back(access(Op::LoadVariable, operand->type, entry->second));
      }
      rebuilt.push_back(instruction);
      setVisible(*instruction, true);
      loadEscapedValues(instruction->body);
    }
    for (const Instruction* instruction : body) setVisible(*instruction, false);
    body = std::move(rebuilt);
  }

  void storeEscapedValues(Instructions& body) {
    Instructions rebuilt;
    for (Instruction* instruction : body) {
      rebuilt.push_back(instruction);
      storeEscapedValues(instruction->body);
      storeIfEscaped(instruction, rebuilt);
      for (Instruction* result : instruction->results) storeIfEscaped(result, rebuilt);
    }
    body = std::move(rebuilt);
  }

  void storeIfEscaped(Instruction* value, Instructions& body) {
    const auto entry = variables_.find(value);
    if (entry == variables_.end()) return;
    body.emplace_back(access(Op::StoreVariable, Type::Void, entry->second))->operands.push_back(value);
  }

  Instruction* access(Op op, Type type, Variable variable) {
    Instruction* instruction = program_.create(op, type, {.immediate = variable});
    instruction->operands = {program_.constant(Type::I32, 0)};
    return instruction;
  }

  void setVisible(const Instruction& instruction, bool visible) {
    visible_[instruction.id] = visible;
    for (const Instruction* result : instruction.results) visible_[result->id] = visible;
  }

  Program& program_;
  std::vector<bool> visible_;
  std::unordered_map<const Instruction*, Variable> variables_;
};

}  // namespace

void closeScopes(Program& program) { ScopeCloser(program).run(); }

}  // namespace tuff::ir
