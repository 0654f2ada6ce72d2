#include "shader_jit/ir/program.h"

#include <utility>

namespace tuff::ir {

Instruction* Program::create(Op op, Type type, const Attributes& attributes) {
  return &instructions_.emplace_back(Instruction{attributes, op, type, idCount()});
}

Instruction* Program::addResult(Instruction* owner, Type type) {
  Instruction* result = create(Op::Result, type);
  result->target = owner;
  return owner->results.emplace_back(result);
}

Instruction* Program::constant(Type type, uint64_t bits) {
  bits &= allBits(type);
  Instruction*& interned = interned_[{type, bits}];
  if (interned == nullptr) interned = create(Op::Constant, type, {.immediate = bits});
  return interned;
}

Variable Program::addVariable(uint32_t slots) {
  variableSlots.push_back(slots);
  return static_cast<Variable>(variableSlots.size() - 1);
}

Program Program::takeCode() {
  Program code;
  std::swap(code.prologue, prologue);
  std::swap(code.body, body);
  std::swap(code.instructions_, instructions_);
  std::swap(code.interned_, interned_);
  return code;
}

}  // namespace tuff::ir
