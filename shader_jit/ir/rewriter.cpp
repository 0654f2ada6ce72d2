#include "shader_jit/ir/rewriter.h"

#include <algorithm>

namespace tuff::ir {

Rewriter::Rewriter(Function& function)
    : isInPlace_(false),
      oldPool_(std::exchange<InstructionPool>(function, {})),
      oldBody_(std::exchange(function.body, {})),
      builder_(function),
      values_(oldPool_.idCount()) {}

Rewriter::Rewriter(Function& function, InPlace)
    : isInPlace_(true), oldBody_(std::exchange(function.body, {})), builder_(function), values_(function.idCount()) {
  function.body.reserve(oldBody_.size());
}

void Rewriter::keep(Instruction& old) {
  bool hasNewConstant = false;
  for (Instruction*& operand : old.operands) {
    if (values_[operand->id] == nullptr) continue;
    operand = values_[operand->id];
    hasNewConstant |= operand->isConstant();
  }
  if (hasNewConstant && old.isPure()) return bind(old, builder_.emit(old.op, old.type, operandsOf(old), old));
  builder_.keep(&old, [&, body = std::move(old.body)] {
    for (const Instruction* inner : body) rewrite(*inner);
  });
}

void Rewriter::copy(const Instruction& old) {
  if (isInPlace_) return keep(const_cast<Instruction&>(old));
  const Values operands = operandsOf(old);
  switch (old.op) {
    case Op::Block:
      return bindResults(old, builder_.block([&](Label label) {
        bind(old, builder_.wrap(label));
        rewriteBody(old.body);
      }));
    case Op::Loop: return copyLoop(old, operands);
    case Op::If: return builder_.branch(valueOf(old.condition()), [&] { rewriteBody(old.body); }, old.likely);
    case Op::Break: return builder_.leave(valueOf(old.target).get(), operands);
    default:
      if (old.results.empty()) return bind(old, builder_.emit(old.op, old.type, operands, old));
      SmallVector<Type, 8> types;
      for (const Instruction* result : old.results) types.push_back(result->type);
      bindResults(old, builder_.emitMany(old.op, types, operands, old));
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
  if (isInPlace_ && (old->id >= values_.size() || values_[old->id] == nullptr))
    return builder_.wrap(const_cast<Instruction*>(old));
  return old->isConstant() ? builder_.constant(old->type, old->immediate) : builder_.wrap(values_[old->id]);
}

Values Rewriter::valuesOf(std::span<Instruction* const> olds) {
  Values values;
  values.reserve(olds.size());
  for (const Instruction* old : olds) values.push_back(valueOf(old));
  return values;
}

void Rewriter::bindResults(const Instruction& old, const Values& values) {
  for (size_t i = 0; i < std::min(old.results.size(), values.size()); ++i) bind(*old.results[i], values[i]);
}

}  // namespace tuff::ir
