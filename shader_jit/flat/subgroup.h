#pragma once

#include <optional>

#include "base/function_ref.h"
#include "shader_jit/flat/flat.h"
#include "shader_jit/flat/flat_builder.h"

namespace tuff::ir {

// What surrounds a function's body in flat code: which subgroup it runs for, and with which lanes. In the entry point
// that is the loops over the call's batches and their subgroups, and in any other function the frame's header.
class SubgroupContext {
 public:
  SubgroupContext(FlatBuilder& builder, const ScratchLayout& layout, Tier tier)
      : b_(builder), program_(builder.function().program()), layout_(layout), tier_(tier) {}

  // Each emits the code around `body`, which gets the active lanes.
  using Body = FunctionRef<void(Instruction* mask)>;
  SubgroupLoop forEachSubgroup(Body body);
  void enterFunction(Body body);

  // Emits a Call, with its callee's header.
  void call(Instruction* call, Instruction* mask);

  Instruction* systemValue(SystemValue value);

  // The lanes that are not helpers.
  Instruction* liveLanes() { return live_ ? b_.get(*live_) : b_.boolean(true); }
  void demote(Instruction* mask) { b_.set(*live_, b_.both(liveLanes(), b_.negated(mask))); }

 private:
  void spoilSharedMemory();
  void chooseFirstSubgroup();
  Instruction* subgroupIndex();
  Instruction* byConstant(Op op, Instruction* value, uint64_t number) { return b_.compute(op, value, b_.u32(number)); }
  void runSubgroup(Body body);
  Instruction* countBelow(Instruction* first, Instruction* end, uint32_t step, uint64_t last,
                          FunctionRef<void(Instruction*)> body);
  void setLiveLanes(Instruction* bits);
  Instruction* slotsOfBatch(Instruction* slots, size_t strideField);

  FlatBuilder& b_;
  const Program& program_;
  const ScratchLayout& layout_;
  const Tier tier_;
  Instruction* batch_ = nullptr;
  Instruction* subgroup_ = nullptr;       // Whose turn it is. Under chaos, subgroupIndex() differs from it.
  Instruction* firstSubgroup_ = nullptr;  // The subgroupIndex() of the first turn. Null where they run in order.
  std::optional<Local> live_;             // Of a fragment shader.
};

}  // namespace tuff::ir
