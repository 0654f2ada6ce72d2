// Gives an address to the stage's inputs and outputs, and to each variable that could not be promoted. The lanes of a
// slot lie side by side, so an access with a uniform index is one vector. Vulkan promises nothing about an index past
// the end of these; it is clamped, so that it cannot reach anything else.
#include <algorithm>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

uint32_t highestSlot(const SlotSet& slots) {
  uint32_t slot = kSlotsPerBlock - 1;
  while (slot > 0 && !slots[slot]) --slot;
  return slot;
}

class VariablePlacer final : public Rewriter {
 public:
  explicit VariablePlacer(Program& program)
      : Rewriter(program), program_(program), starts_(program.variableSlots.size(), kUnplaced) {}

 private:
  static constexpr uint32_t kUnplaced = UINT32_MAX;

  void rewrite(const Instruction& old) override {
    if (old.op != Op::LoadVariable && old.op != Op::StoreVariable) return copy(old);
    const auto variable = static_cast<Variable>(old.immediate);
    const Type type = old.op == Op::LoadVariable ? old.type : old.operands[1]->type;
    const Type stored = type == Type::Bool ? Type::I32 : type;
    const Value address = builder().system(variable == kInputs    ? SystemValue::Inputs
                                           : variable == kOutputs ? SystemValue::Outputs
                                                                  : SystemValue::PrivateMemory);
    const Value offset = offsetOf(variable, valueOf(old.operands[0]), stored);
    const Value always = builder().boolean(true);
    const Attributes attributes{.access = {.space = Space::Slots}};

    if (old.op == Op::StoreVariable) {
      const Value value = valueOf(old.operands[1]);
      builder().emit(Op::Write, Type::Void,
                     {address, offset, always, type == stored ? value : resizeUnsigned(stored, value)}, attributes);
      return;
    }
    const Value value = variable == kInputs
                            ? builder().emit(Op::Peek, stored, {address, offset})
                            : builder().emitMany(Op::Read, stored, 1, {{address, offset, always}}, attributes)[0];
    bind(old, type == stored ? value : notEqual(value, 0));
  }

  Value offsetOf(Variable variable, Value slot, Type type) {
    const Value lane = builder().system(SystemValue::LaneIndex) * byteWidth(type);
    if (variable == kInputs) return min(slot, lastInputSlot()) * sizeof(Slot) + lane;
    if (variable == kOutputs) return min(slot, lastOutputSlot()) * sizeof(Slot) + lane;

    const uint32_t slots = std::max(program_.variableSlots[variable], 2U);
    if (starts_[variable] == kUnplaced) {
      starts_[variable] = program_.privateBytes;
      program_.privateBytes += slots * sizeof(Slot);
    }
    return min(slot, slots - (bitWidth(type) == 64 ? 2 : 1)) * sizeof(Slot) + lane + starts_[variable];
  }

  Value lastInputSlot() {
    const ShaderInfo& info = program_.info;
    if (info.vertexInputs.none()) return builder().u32(highestSlot(info.inputs));
    const Value vertices = info.stage == VK_SHADER_STAGE_GEOMETRY_BIT ? builder().u32(info.geometry.inputVertices)
                                                                      : builder().system(SystemValue::PatchVertices);
    return vertices * kSlotsPerBlock + highestSlot(info.vertexInputs);
  }

  uint32_t lastOutputSlot() const {
    const ShaderInfo& info = program_.info;
    if (info.vertexOutputs.none()) return highestSlot(info.outputs);
    return info.tessellation.outputVertices.value_or(1) * kSlotsPerBlock + highestSlot(info.vertexOutputs);
  }

  Program& program_;
  std::vector<uint32_t> starts_;  // In private memory, by variable.
};

}  // namespace

void placeVariables(Program& program) { VariablePlacer(program).run(); }

}  // namespace tuff::ir
