// Gives a small compute shader a second body, without the bounds checks that can be proved for a whole call.
//
// Such a shader does so little that even one compare for each access shows. Where an index grows with the invocation's
// IDs, its highest value in the call is known before the first batch, and so is whether any check can fail. Only the
// calls at the edge of a buffer then run the checked body.
#include <algorithm>
#include <map>
#include <set>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {
namespace {

// Past this size the checks are lost in the rest, and a second body only costs time to compile.
constexpr uint32_t kMaxInstructions = 250;

// Judges the instructions of a program in order.
class Survey {
 public:
  explicit Survey(const Function& function) : kinds_(function.idCount()) {
    forEachInstruction(function.body, [this](const Instruction& instruction) { note(instruction); });
  }

  bool isWorthProving() const { return size_ <= kMaxInstructions && !hasBarrier_ && !checks_.empty(); }
  const Instructions& checks() const { return checks_; }
  bool isInvariant(const Instruction* value) const {
    return value->isConstant() || kinds_[value->id] == Kind::Invariant;
  }

 private:
  enum class Kind : uint8_t { Unknown, Invariant, Rising };

  void note(const Instruction& instruction) {
    ++size_;
    hasBarrier_ |= instruction.yields();
    kinds_[instruction.id] = kindOf(instruction);
    if (instruction.op == Op::If && instruction.likely) noteCheck(instruction.condition());
    if (instruction.isA(kGuarded)) noteCheck(instruction.guard());
  }

  void noteCheck(Instruction* guard) {
    if (guard->op != Op::ULess || !rises(guard->operands[0]) || !isInvariant(guard->operands[1])) return;
    if (std::ranges::find(checks_, guard) == checks_.end()) checks_.push_back(guard);
  }

  bool rises(const Instruction* value) const { return kinds_[value->id] == Kind::Rising; }

  Kind kindOf(const Instruction& instruction) const {
    if (instruction.op == Op::System) {
      const auto value = instruction.systemValue();
      if (value == SystemValue::LocalIndex || value == SystemValue::WorkgroupX) return Kind::Rising;
      return traits(value).changesWithBatch || value == SystemValue::LaneIndex ? Kind::Unknown : Kind::Invariant;
    }
    const Operands& operands = instruction.operands;
    if (!instruction.isPure()) return Kind::Unknown;
    if (std::ranges::all_of(operands, [this](const Instruction* operand) { return isInvariant(operand); }))
      return Kind::Invariant;
    return instruction.type == Type::I32 && keepsRising(instruction.op, operands) ? Kind::Rising : Kind::Unknown;
  }

  bool keepsRising(Op op, const Operands& operands) const {
    // A negative constant would make the highest value that of a wrapped sum, which proves nothing.
    const auto isKnown = [this](const Instruction* value) {
      return value->isConstant() ? value->immediate <= INT32_MAX : kinds_[value->id] != Kind::Unknown;
    };
    if (!std::ranges::all_of(operands, isKnown)) return false;
    switch (op) {
      case Op::LaneZero:
      case Op::Add: return true;
      case Op::Mul: return isInvariant(operands[0]) || isInvariant(operands[1]);
      case Op::And:
      case Op::LShr:
      case Op::UDiv:
      case Op::URem: return operands[1]->isConstant();
      default: return false;
    }
  }

  std::vector<Kind> kinds_;
  Instructions checks_;
  uint32_t size_ = 0;
  bool hasBarrier_ = false;
};

class Prover final : public Rewriter {
 public:
  Prover(Function& function, const Survey& survey) : Rewriter(function), survey_(survey) {}

  void runBothWays() {
    Value allHold = builder().boolean(true);
    for (const Instruction* check : survey_.checks())
      allHold = allHold & (highest(check->operands[0]) < highest(check->operands[1]));
    builder().block([&](Label done) {
      proved_ = {survey_.checks().begin(), survey_.checks().end()};
      builder().branch(
          allHold,
          [&] {
            run();
            builder().leave(done);
          },
          true);
      proved_.clear();
      run();
    });
  }

 private:
  void rewrite(const Instruction& old) override {
    proved_.contains(&old) ? bind(old, builder().boolean(true)) : copy(old);
  }

  // No lane of any batch of the call has a higher value. For an invariant, this is the value itself.
  Value highest(const Instruction* old) {
    if (old->isConstant()) return valueOf(old);
    Value& known = highest_[old];
    if (known.exists()) return known;
    Values operands;
    operands.reserve(old->operands.size());
    for (const Instruction* operand : old->operands) operands.push_back(highest(operand));
    return known = survey_.isInvariant(old) ? builder().emit(old->op, old->type, operands, *old)
                                            : highestOfRising(*old, operands);
  }

  Value highestOfRising(const Instruction& old, const Values& operands) {
    const auto wide = [](Value value) { return resizeUnsigned(Type::I64, value); };
    switch (old.op) {
      case Op::System:
        if (old.is(SystemValue::WorkgroupX))
          return callField(offsetof(ShaderCall, firstWorkgroup)) + callField(offsetof(ShaderCall, batchCount)) - 1;
        return builder().u32(subgroupsPerBatch(program().info) * kLanes - 1);
      case Op::LaneZero: return operands[0];
      case Op::Add:
      case Op::Mul:
        return resizeUnsigned(Type::I32, min(binary(old.op, wide(operands[0]), wide(operands[1])), UINT32_MAX));
      case Op::And: return min(operands[0], operands[1]);
      case Op::URem: return min(operands[0], max(operands[1], 1) - 1);
      default: return binary(old.op, operands[0], operands[1]);
    }
  }

  Value callField(size_t offset) {
    return builder().emit(Op::Peek, Type::I32, {builder().system(SystemValue::Call), builder().u32(offset)});
  }

  const Survey& survey_;
  std::map<const Instruction*, Value> highest_;
  std::set<const Instruction*> proved_;
};

}  // namespace

void proveCalls(Function& function) {
  if (!function.isEntry() || function.program().info.workgroupInvocations() <= kLanes) return;
  const Survey survey(function);
  if (!survey.isWorthProving()) return;
  Prover(function, survey).runBothWays();
  removeDeadCode(function);
}

}  // namespace tuff::ir
