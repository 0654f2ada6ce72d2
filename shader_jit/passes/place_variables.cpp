// Gives an address to the stage's inputs and outputs, to each variable that could not be promoted, and to what
// functions pass each other. The lanes of a slot lie side by side, so an access with a uniform index is one vector.
// Vulkan promises nothing about an index past the end of these; it is clamped, so that it cannot reach anything else.
#include <algorithm>

#include "shader_jit/ir/frame.h"
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/ray_call.h"

namespace tuff::ir {
namespace {

uint32_t highestSlot(const SlotSet& slots) {
  uint32_t slot = kSlotsPerBlock - 1;
  while (slot > 0 && !slots[slot]) --slot;
  return slot;
}

uint32_t slotsOf(const VariableInfo& variable) { return std::max(variable.slots, 2U); }

void place(VariableInfo& variable, uint32_t& end) {
  variable.offset = end;
  end += slotsOf(variable) * sizeof(Slot);
}

// Returns whether the function has any.
bool placeLocalVariables(Function& function) {
  std::vector<VariableInfo>& variables = function.program().variables;
  std::vector<bool> isPlaced(variables.size());
  const uint32_t start = function.isEntry() ? 0 : frameOffsetOfValue(function.passedValues);
  function.frameBytes = start;
  forEachInstruction(function.body, [&](const Instruction& access) {
    if (access.op != Op::LoadVariable && access.op != Op::StoreVariable) return;
    if (variables[access.immediate].isGlobal || isPlaced[access.immediate]) return;
    isPlaced[access.immediate] = true;
    place(variables[access.immediate], function.frameBytes);
  });
  return function.frameBytes != start;
}

class VariablePlacer final : public Rewriter {
 public:
  explicit VariablePlacer(Function& function) : Rewriter(function, InPlace()), function_(function) {}

  // An array that is read before it is written gives zeros once unrolling has let it be promoted. So where there is no
  // unrolling, it must give them too.
  void clearLocalVariables() {
    constexpr uint32_t kLargestCleared = 1 << 20;
    const uint32_t start = function_.isEntry() ? 0 : frameOffsetOfValue(function_.passedValues);
    const auto number = [this](uint64_t bits) { return builder().constant(Type::I64, bits); };
    builder().emit(Op::CallRuntime, Type::Void,
                   {builder().symbol(RuntimeSymbol::Fill), frame() + start, number(0),
                    number(std::min(function_.frameBytes - start, kLargestCleared))},
                   {.access = {.readOnly = true}});
  }

 private:
  void rewrite(const Instruction& old) override {
    switch (old.op) {
      case Op::LoadVariable:
      case Op::StoreVariable: return access(old);
      case Op::VariableAddress: return bind(old, memoryOf(old.immediate) + program().variables[old.immediate].offset);
      case Op::Parameter: return receive(old);
      case Op::Call: return call(old);
      case Op::Return: return pass(frame(), old);
      default: return copy(old);
    }
  }

  Value frame() { return builder().system(SystemValue::Frame); }

  Value take(Value from, uint32_t index, Type type) {
    return builder().emit(Op::LoadLanes, type, {from}, {.immediate = frameOffsetOfValue(index)});
  }

  void pass(Value to, const Instruction& old) {
    for (uint32_t i = 0; i < old.values().size(); ++i)
      builder().emit(Op::StoreLanes, Type::Void, {to, valueOf(old.values()[i])}, {.immediate = frameOffsetOfValue(i)});
  }

  void receive(const Instruction& old) {
    const Value value = take(frame(), old.immediate, old.type);
    const bool isUniform = !function_.varyingParameters.empty() && !function_.varyingParameters[old.immediate];
    bind(old, isUniform ? unary(Op::ReadFirst, value) : value);
  }

  void call(const Instruction& old) {
    const Value calleeFrame = frame() + function_.frameBytes;
    pass(calleeFrame, old);
    builder().emit(Op::Call, Type::Void, {calleeFrame}, old);
    for (uint32_t i = 0; i < old.results.size(); ++i) bind(*old.results[i], take(calleeFrame, i, old.results[i]->type));
  }

  void access(const Instruction& old) {
    const auto variable = static_cast<Variable>(old.immediate);
    const Type type = old.op == Op::LoadVariable ? old.type : old.value()->type;
    const Type stored = type == Type::Bool ? Type::I32 : type;
    const Value address = memoryOf(variable);
    const Value offset = offsetOf(variable, valueOf(old.slot()), stored);
    const Value always = builder().boolean(true);
    const Attributes attributes{
        .access = {.space = Space::Slots, .isAliased = program().variables[variable].isIncomingPayload}};
    if (old.op == Op::StoreVariable) {
      const Value value = valueOf(old.value());
      builder().emit(Op::Write, Type::Void,
                     {address, offset, always, type == stored ? value : resizeUnsigned(stored, value)}, attributes);
      return;
    }
    const Value value = variable == kInputs
                            ? builder().emit(Op::Peek, stored, {address, offset})
                            : builder().emitMany(Op::Read, stored, 1, {{address, offset, always}}, attributes)[0];
    bind(old, type == stored ? value : notEqual(value, 0));
  }

  Value memoryOf(Variable variable) {
    const VariableInfo& info = program().variables[variable];
    if (info.isIncomingPayload) return rayCallField(builder(), Type::I64, offsetof(RayCall, payload.slots));
    if (variable == kInputs) return builder().system(SystemValue::Inputs);
    if (variable == kOutputs) return builder().system(SystemValue::Outputs);
    return builder().system(info.isGlobal ? SystemValue::PrivateMemory : SystemValue::Frame);
  }

  Value offsetOf(Variable variable, Value slot, Type type) {
    const Value lane = builder().system(SystemValue::LaneIndex) * byteWidth(type);
    if (variable == kInputs) return min(slot, lastInputSlot()) * sizeof(Slot) + lane;
    if (variable == kOutputs) return min(slot, lastOutputSlot()) * sizeof(Slot) + lane;
    const VariableInfo& info = program().variables[variable];
    // Direct3D games pass payloads that are smaller than the callee's.
    const Value count = info.isIncomingPayload ? rayCallField(builder(), Type::I32, offsetof(RayCall, payload.count))
                                               : builder().u32(slotsOf(info));
    return min(slot, count - (bitWidth(type) == 64 ? 2 : 1)) * sizeof(Slot) + lane + info.offset;
  }

  Value lastInputSlot() {
    const ShaderInfo& info = program().info;
    if (info.vertexInputs.none()) return builder().u32(highestSlot(info.inputs));
    const Value vertices = info.stage == VK_SHADER_STAGE_GEOMETRY_BIT ? builder().u32(info.geometry.inputVertices)
                                                                      : builder().system(SystemValue::PatchVertices);
    return vertices * kSlotsPerBlock + highestSlot(info.vertexInputs);
  }

  uint32_t lastOutputSlot() const {
    const ShaderInfo& info = program().info;
    if (info.vertexOutputs.none()) return highestSlot(info.outputs);
    return info.tessellation.outputVertices.value_or(1) * kSlotsPerBlock + highestSlot(info.vertexOutputs);
  }

  const Function& function_;
};

}  // namespace

void placeGlobalVariables(Program& program) {
  for (VariableInfo& variable : std::span(program.variables).subspan(kOutputs + 1)) {
    if (variable.isGlobal && !variable.isIncomingPayload) place(variable, program.globalBytes);
  }
}

void placeVariables(Function& function, Tier tier) {
  const bool hasLocals = placeLocalVariables(function);
  VariablePlacer placer(function);
  if (hasLocals && tier == Tier::Interpreted) placer.clearLocalVariables();
  placer.run();
}

void sizeStack(Program& program) {
  std::vector<uint32_t> deepestStart(program.functions.size(), program.globalBytes);
  for (const uint32_t index : callersFirst(program)) {
    const Function& function = *program.functions[index];
    const uint32_t end = deepestStart[index] + function.frameBytes;
    program.privateBytes = std::max(program.privateBytes, end);
    forEachInstruction(function.body, [&](const Instruction& call) {
      if (call.op == Op::Call) deepestStart[call.immediate] = std::max(deepestStart[call.immediate], end);
    });
  }
}

}  // namespace tuff::ir
