#pragma once

#include <vector>

#include "shader_jit/ir/builder.h"

namespace tuff::ir {

// The frame of a pass that builds a function anew from its old instructions. Since that goes through a Builder,
// whatever the pass exposes is folded and simplified at once.
class Rewriter {
 public:
  // With this, copy() keeps the old instruction, and only gives it its new operands. That is several times as quick,
  // and simplifies nothing but what becomes constant. It suits a pass that replaces instructions that have no body.
  struct InPlace {};

  explicit Rewriter(Function& function);
  Rewriter(Function& function, InPlace);
  virtual ~Rewriter() = default;

  void run() { rewriteBody(oldBody_); }

 protected:
  // Builds what stands for an old instruction, and binds its values.
  virtual void rewrite(const Instruction& old) = 0;

  // The rewrite that changes nothing, though it calls rewrite() for the instructions in a body.
  void copy(const Instruction& old);

  // Returns the new operands of the body's Repeat, if it gets to one.
  Values rewriteBody(const Instructions& body);

  // Copies a Loop, but starts it on these values.
  void copyLoop(const Instruction& old, const Values& first);

  // The new value for an old one, or the new label for an old Block.
  Value valueOf(const Instruction* old);
  Values operandsOf(const Instruction& old) { return valuesOf(old.operands); }
  Values valuesOf(std::span<Instruction* const> olds);
  void bind(const Instruction& old, Value value) { values_[old.id] = value.get(); }
  void bindResults(const Instruction& old, const Values& values);

  Builder& builder() { return builder_; }
  Program& program() const { return builder_.program(); }

 private:
  void keep(Instruction& old);

  const bool isInPlace_;
  const InstructionPool oldPool_;
  const Instructions oldBody_;
  Builder builder_;
  Instructions values_;
};

}  // namespace tuff::ir
