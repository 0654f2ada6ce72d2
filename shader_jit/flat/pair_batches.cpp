// Runs a fragment shader on two batches at once, an instruction for the one and then the same for the other.
//
// Much of a shader is one chain of steps that each wait for the last, and the CPU cannot see as far ahead as the next
// batch. Where one register holds a batch, most of its units are then idle.
//
//   for each batch                for each two batches
//     x = a * b            ->       x = a * b         x' = a' * b
//     skip unless any(m)            skip unless any(m) or any(m')
//
// The pair acts like one batch of 32 lanes, so either half may run with no active lane. What is the same for the whole
// call is computed once. An odd batch at the end is paired with itself, and both halves then store the same values.

#include <algorithm>

#include "shader_jit/flat/flat.h"
#include "shader_jit/flat/flat_builder.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {
namespace {

// A shorter chain fits into the CPU's queues together with the next batch's.
constexpr uint32_t kShortestChain = 24;
// With more vector instructions than this for each link of its longest chain, a batch keeps the units busy by itself.
constexpr uint32_t kMostPerLink = 5;
// Beyond this, twice the code takes too long to compile.
constexpr size_t kMostInstructions = 2500;

bool isScratch(const Instruction& value) {
  return value.op == Op::Peek && value.address()->is(SystemValue::Call) &&
         value.offset()->is(offsetof(ShaderCall, scratch));
}

bool isBoundByLatency(const Function& function) {
  std::vector<uint32_t> depths(function.idCount());
  std::vector<uint32_t> depthsOfLocals(function.localCount);
  uint32_t count = 0;
  for (const Instruction* instruction : function.body) {
    uint32_t depth = instruction->op == Op::GetLocal ? depthsOfLocals[instruction->immediate] : 0;
    for (const Instruction* operand : instruction->operands) depth = std::max(depth, depths[operand->id]);
    if (instruction->op == Op::SetLocal) depthsOfLocals[instruction->immediate] = depth;
    const bool isLink = instruction->isPure() && !instruction->shape.isScalar();
    count += isLink;
    depths[instruction->id] = depth + isLink;
  }
  const uint32_t longest = std::ranges::max(depths);
  return longest >= kShortestChain && count <= kMostPerLink * longest;
}

class Pairer {
 public:
  Pairer(Function& function, const BatchLoop& loop)
      : function_(function),
        loop_(loop),
        b_(function, code_),
        differs_(function.idCount()),
        localDiffers_(function.localCount),
        twins_(function.idCount()),
        firstTwinLocal_(function.localCount) {
    while (findDifferences()) {
    }
  }

  bool isPossible() const {
    return std::ranges::all_of(function_.body, [this](const Instruction* each) { return canPair(*each); });
  }

  void run() {
    const uint64_t scratchBytes = alignUp<uint64_t>(function_.program().scratchBytes, sizeof(Slot));
    function_.program().scratchBytes = 2 * scratchBytes;
    function_.localCount *= 2;
    loop_.next->operands[1] = b_.u32(2);
    for (Instruction* instruction : function_.body) {
      if (instruction->op == Op::JumpUnless && differs(*instruction)) {
        Instruction*& condition = instruction->operand(Role::Condition);
        condition = b_.compute(Op::Or, condition, twinOf(condition));
        b_.append(instruction);
        continue;
      }
      b_.append(instruction);
      if (instruction == loop_.batch) {
        Instruction* last = b_.compute(Op::Sub, loop_.count, b_.u32(1));
        twins_[instruction->id] = b_.compute(Op::UMin, b_.compute(Op::Add, instruction, b_.u32(1)), last);
      } else if (isScratch(*instruction)) {
        twins_[instruction->id] = b_.compute(Op::Add, instruction, b_.u64(scratchBytes));
      } else if (differs(*instruction)) {
        appendTwin(*instruction);
      }
    }
    function_.body = std::move(code_);
  }

 private:
  static bool isLocalAccess(const Instruction& instruction) {
    return instruction.op == Op::GetLocal || instruction.op == Op::SetLocal;
  }

  // Whether the two batches need one each.
  bool differs(const Instruction& value) const { return differs_[(value.op == Op::Result ? *value.target : value).id]; }

  // Returns whether it found more.
  bool findDifferences() {
    bool found = false;
    for (const Instruction* instruction : function_.body) {
      if (differs(*instruction) || instruction == loop_.next) continue;
      const bool isOwn = instruction == loop_.batch || isScratch(*instruction) ||
                         (isLocalAccess(*instruction) && localDiffers_[instruction->immediate]);
      if (!isOwn && std::ranges::none_of(instruction->operands, [this](auto* operand) { return differs(*operand); }))
        continue;
      found = differs_[instruction->id] = true;
      if (instruction->op == Op::SetLocal) localDiffers_[instruction->immediate] = true;
    }
    return found;
  }

  bool canPair(const Instruction& instruction) const {
    switch (instruction.op) {
      case Op::JumpUnless: return !differs(instruction) || instruction.immediate == kSkipsIdleCode;
      case Op::Switch:
      // These pick an active lane's value.
      case Op::LaneZero:
      case Op::Shuffle: return !differs(instruction);
      case Op::Write: return instruction.access.space == Space::Slots;
      case Op::CallRuntime: return instruction.access.readOnly;
      case Op::StoreLanes:
      case Op::StoreScalar:
      case Op::SetLocal: return true;
      default: return instruction.effect() != Effect::Acts;
    }
  }

  Instruction* twinOf(Instruction* value) const {
    return value->id < twins_.size() && twins_[value->id] != nullptr ? twins_[value->id] : value;
  }

  void appendTwin(Instruction& original) {
    original.hasLane = original.hasLane && original.guard()->is(1);
    Instruction* twin = b_.append(function_.create(original.op, original.type, original));
    twins_[original.id] = twin;
    twin->shape = original.shape;
    if (isLocalAccess(original)) twin->immediate += firstTwinLocal_;
    for (Instruction* operand : original.operands) twin->operands.push_back(twinOf(operand));
    for (const Instruction* result : original.results) {
      twins_[result->id] = function_.addResult(twin, result->type);
      twins_[result->id]->shape = result->shape;
    }
  }

  Function& function_;
  const BatchLoop& loop_;
  Instructions code_;
  FlatBuilder b_;
  std::vector<bool> differs_;  // By id.
  std::vector<bool> localDiffers_;
  Instructions twins_;  // By id: what stands for a value in the second batch.
  const uint32_t firstTwinLocal_;
};

}  // namespace

void pairBatches(Function& entry, const BatchLoop& loop) {
  const Program& program = entry.program();
  if (loop.batch == nullptr || program.info.stage != VK_SHADER_STAGE_FRAGMENT_BIT ||
      program.info.fragment.seesSubgroup || !program.target->hasWideRegisters ||
      entry.body.size() > kMostInstructions || !isBoundByLatency(entry))
    return;
  if (Pairer pairer(entry, loop); pairer.isPossible()) pairer.run();
}

}  // namespace tuff::ir
