// SPIR-V lets a value be used wherever its definition dominates; in the IR it is seen only inside its own body. This
// pass sends each value that gets out through a variable, which promoteVariables() then turns into results of Blocks.
// That is where lanes that leave a loop at different times each keep their own value.
#include <unordered_map>

#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

class ScopeCloser {
 public:
  explicit ScopeCloser(Function& function) : function_(function), visible_(function.idCount()) {}

  void run() {
    loadEscapedValues(function_.body);
    if (!variables_.empty()) storeEscapedValues(function_.body);
  }

 private:
  void loadEscapedValues(Instructions& body) {
    Instructions rebuilt;
    rebuilt.reserve(body.size());
    for (Instruction* instruction : body) {
      for (Instruction*& operand : instruction->operands) {
        if (operand->isConstant() || visible_[operand->id]) continue;
        const auto [entry, isNew] = variables_.try_emplace(operand);
        if (isNew) entry->second = function_.program().addVariable(2);
        operand = rebuilt.emplace_back(access(Op::LoadVariable, operand->type, entry->second));
      }
      rebuilt.push_back(instruction);
      setVisible(*instruction, true);
      if (!instruction->body.empty()) loadEscapedValues(instruction->body);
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
    Instruction* instruction = function_.create(op, type, {.immediate = variable});
    instruction->operands = {function_.constant(Type::I32, 0)};
    return instruction;
  }

  void setVisible(const Instruction& instruction, bool visible) {
    visible_[instruction.id] = visible;
    for (const Instruction* result : instruction.results) visible_[result->id] = visible;
  }

  Function& function_;
  std::vector<bool> visible_;
  std::unordered_map<const Instruction*, Variable> variables_;
};

}  // namespace

void closeScopes(Function& function) { ScopeCloser(function).run(); }

}  // namespace tuff::ir
