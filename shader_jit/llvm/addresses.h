#pragma once

#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {

// Where the lanes of a Peek, a Read, a Write or an Update go: its first operand plus its second.
class Addresses {
 public:
  Addresses(Emitter& e, const Instruction& access);

  // As in LaneShape, with the stride in bytes.
  uint32_t run() const { return run_; }
  int64_t stride() const { return stride_; }
  bool isUniform() const { return run_ == kLanes && stride_ == 0; }

  // The same addresses, with the run and the stride that they have in most batches; and whether they have in this one.
  Addresses inLikelyPattern() const;
  Value* followPattern() const;

  // The same addresses with each run's lanes in the opposite order, and a vector's lanes in that order.
  Addresses reversed() const;
  Value* flipped(Value* vector) const;

  Value* ofLane(uint32_t lane) const;

  // A vector of pointers, for a gather or a scatter.
  Value* ofAllLanes(uint32_t extraBytes = 0) const;

  // The general way to make an access: a loop that gives each lane of `mask` its pointer and its own elements of
  // `vectors`. The `resultCount` scalars that it returns come back as vectors, with zero in the other lanes.
  Values forEachLane(Value* mask, const Values& vectors, ir::Type resultType, size_t resultCount,
                     llvm::function_ref<Values(Value* pointer, const Values& elements)> access) const;

 private:
  Emitter& e_;
  const Instruction* address_;
  const Instruction* offset_;
  uint32_t displacement_ = 0;  // A constant that has been taken out of the offset.
  uint32_t flip_ = 0;          // Lane N stands for the access's lane N ^ flip_.
  uint32_t run_;
  int64_t stride_;
};

}  // namespace tuff::jit
