#include "shader_jit/ir/rewriter.h"

#include <algorithm>

namespace tuff::ir {

void Rewriter::copy(const Instruction& old) {
  const Values operands = operandsOf(old);
  switch (old.op) {
    case Op::Block:
      return bindResults(old, builder_.block([&](Label label) {
        bind(old, builder_.wrap(label));
        rewriteBody(old.body);
      }));
    case Op::Loop: return copyLoop(old, operands);
    case Op::If: return builder_.branch(operands[0], [&] { rewriteBody(old.body); }, old.likely);
    case Op::Break: return builder_.leave(valueOf(old.target).get(), operands);
    default:
      if (old.results.empty()) return bind(old, builder_.emit(old.op, old.type, operands, old));
      bindResults(old, builder_.emitMany(old.op, old.results[0]->type, old.results.size(), operands, old));
  }
}

Values Rewriter::rewriteBody(const Instructions& body) {
  for (const Instruction* old : body) {
    if (!builder_.isReachable()) break;
    if (old->op == Op::Repeat) return operandsOf(*old);
    rewrite(*old);
  }
  return {};
}

void Rewriter::copyLoop(const Instruction& old, const Values& first) {
  builder_.loop(first, [&](const Values& current) {
    bindResults(old, current);
    return rewriteBody(old.body);
  });
}

Value Rewriter::valueOf(const Instruction* old) {
  return old->isConstant() ? builder_.constant(old->type, old->immediate) : builder_.wrap(values_[old->id]);
}

Values Rewriter::operandsOf(const Instruction& old) {
  Values operands;
  operands.reserve(old.operands.size());
  for (const Instruction* operand : old.operands) operands.push_back(valueOf(operand));
  return operands;
}

void Rewriter::bindResults(const Instruction& old, const Values& values) {
  for (size_t i = 0; i < std::min(old.results.size(), values.size()); ++i) bind(*old.results[i], values[i]);
}

}  // namespace tuff::ir
