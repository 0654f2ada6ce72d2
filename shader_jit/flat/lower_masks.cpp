// Turns structured control flow into jumps that the whole batch takes, and a mask of the active lanes.
//
// Where the lanes agree, an If is an ordinary branch. Where they may not, the lanes that take it run its body while the
// others wait after it, and lanes that leave a Block wait at its end. Whenever no lane is left active, the code jumps
// to the innermost place where some may be waiting. So there is always an active lane, and scalar code is safe to run.

#include <ranges>

#include "shader_jit/flat/subgroup.h"
#include "shader_jit/flat/switch_pattern.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {
namespace {

using Code = std::span<Instruction* const>;

// Of a shader that proveCalls() gave two bodies, the If that chooses between them for a whole call.
const Instruction* choiceOfBody(const Function& function, const Shapes& shapes) {
  if (function.body.size() != 1 || function.body[0]->op != Op::Block) return nullptr;
  const Instruction* first = function.body[0]->body[0];
  if (first->op != Op::If || !first->likely || !shapes.of(first->condition()).isUniform()) return nullptr;
  return std::ranges::count(function.prologue, first->condition()) != 0 ? first : nullptr;
}

// Such as the comparisons that a jump table has replaced.
void removeUnusedValues(Function& function) {
  std::vector<bool> isUsed(function.idCount());
  for (Instruction*& instruction : std::views::reverse(function.body)) {
    if (instruction->isPure() && !isUsed[instruction->id]) {
      instruction = nullptr;
      continue;
    }
    for (const Instruction* operand : instruction->operands) isUsed[operand->id] = true;
  }
  std::erase(function.body, nullptr);
}

class MaskLowerer {
 public:
  MaskLowerer(Function& function, const ScratchLayout& layout, Tier tier)
      : function_(function),
        layout_(layout),
        shapes_(function),
        b_(function, code_),
        context_(b_, layout, tier),
        replacements_(function.idCount()) {
    code_.reserve(function.idCount());
  }

  SubgroupLoop run() {
    SubgroupLoop loop;
    const auto wholeBody = [&](Instruction* mask) {
      entryMask_ = mask_ = mask;
      lower(function_.body);
    };
    lower(function_.prologue);
    if (!function_.isEntry()) {
      context_.enterFunction(wholeBody);
    } else if (const Instruction* choice = layout_.takesTurns ? nullptr : choiceOfBody(function_, shapes_)) {
      loopOnEachSide(*choice);
    } else {
      loop = context_.forEachSubgroup(wholeBody);
    }
    b_.exit(0);
    function_.prologue.clear();
    function_.body = std::move(code_);
    if (!function_.jumpTables.empty()) removeUnusedValues(function_);
    return loop;
  }

 private:
  // A construct that is being lowered.
  struct Scope {
    const Instruction* construct;
    Instruction* landing;  // The end of a Block, the head of a Loop, or where the lanes that skip an If wait.
    bool holdsLanes = false;
    std::optional<Local> mask;  // The lanes that land, where they may be fewer than those that entered.
    std::vector<Local> results;
  };

  // Each side gets a loop over the batches of its own, because LLVM hoists nothing from behind a branch.
  void loopOnEachSide(const Instruction& choice) {
    const Instruction& block = *function_.body[0];
    const auto loopOver = [&](Code side) {
      context_.forEachSubgroup([&](Instruction* mask) {
        entryMask_ = mask_ = mask;
        lowerBlock(block, side);
      });
    };
    Instruction* otherSide = b_.newLabel();
    b_.jumpUnless(valueOf(choice.condition()), otherSide, true);
    loopOver(choice.body);
    b_.exit(0);
    b_.append(otherSide);
    loopOver(Code(block.body).subspan(1));
  }

  Instruction* valueOf(Instruction* old) const {
    return old->id < replacements_.size() && replacements_[old->id] != nullptr ? replacements_[old->id] : old;
  }

  bool isUniform(const Instruction* old) const { return shapes_.of(old).isUniform(); }

  void lower(Code code) {
    for (size_t i = 0; i < code.size(); ++i) {
      Instruction& instruction = *code[i];
      switch (instruction.op) {
        case Op::Block: lowerBlock(instruction, instruction.body); break;
        case Op::Loop: lowerLoop(instruction); break;
        case Op::If: i += lowerIfs(code.subspan(i)) - 1; break;
        case Op::Break: lowerBreak(instruction); break;
        case Op::Repeat: enter(scopes_.back(), instruction.values()); break;
        default: replacements_[instruction.id] = lowerStraight(instruction); break;
      }
    }
  }

  // Gives what stands for the instruction's value.
  Instruction* lowerStraight(Instruction& instruction) {
    instruction.shape = shapes_.of(&instruction);
    for (Instruction* result : instruction.results) result->shape = shapes_.of(result);
    for (Instruction*& operand : instruction.operands) operand = valueOf(operand);
    switch (instruction.op) {
      case Op::System: return context_.systemValue(instruction.systemValue());
      case Op::Symbol: return &instruction;
      case Op::Active: return mask_;
      case Op::Ballot: return b_.bitsOf(b_.both(mask_, instruction.condition()));
      case Op::ReadFirst: return readFirst(instruction.value());
      case Op::IsHelper: return b_.negated(context_.liveLanes());
      case Op::Demote: context_.demote(mask_); return nullptr;
      case Op::Call: context_.call(&instruction, mask_); return nullptr;
      case Op::Barrier:
      case Op::Rendezvous: return layout_.takesTurns ? b_.append(&instruction) : nullptr;
      default: break;
    }
    if (instruction.isA(kGuarded)) addMask(instruction);
    return b_.append(&instruction);
  }

  Instruction* readFirst(Instruction* value) {
    if (value->shape.isUniform()) return value;
    if (mask_->is(1)) return b_.emit(Op::LaneZero, value->type, {value}, kUniform);
    return b_.emit(Op::Shuffle, value->type, {value, b_.compute(Op::TrailingZeros, Type::I32, {b_.bitsOf(mask_)})},
                   kUniform);
  }

  void addMask(Instruction& access) {
    Instruction*& guard = access.operand(Role::Guard);
    const bool isOwn = access.access.space == Space::Slots;
    if (access.op == Op::Read) {
      if (!isOwn && !access.results[0]->shape.isUniform()) guard = b_.both(mask_, guard);
      return;
    }
    if (isOwn) {
      // The lanes that did not start the shader have nothing there to lose.
      guard = mask_ == entryMask_ && function_.isEntry() && !access.access.isAliased ? b_.boolean(true) : mask_;
    } else {
      guard = b_.both(b_.both(mask_, context_.liveLanes()), guard);
    }
    access.hasLane = guard == mask_ || guard->is(1);
  }

  Scope scopeFor(const Instruction& construct) {
    Scope scope{&construct, b_.newLabel(), shapes_.isDivergent(&construct)};
    if (shapes_.losesLanes(&construct)) scope.mask = b_.newLocal(Type::Bool, kVarying, !scope.holdsLanes);
    for (const Instruction* result : construct.results)
      scope.results.push_back(b_.newLocal(result->type, shapes_.of(result), !scope.holdsLanes));
    return scope;
  }

  void lowerWithin(const Scope& scope, Code body) {
    scopes_.push_back(scope);
    lower(body);
    scopes_.pop_back();
  }

  void hand(const Scope& scope, Code values) {
    for (size_t i = 0; i < values.size(); ++i) b_.set(scope.results[i], valueOf(values[i]));
    if (scope.mask) b_.set(*scope.mask, mask_);
  }

  // Takes all the active lanes to the scope's landing.
  void enter(const Scope& scope, Code values) {
    hand(scope, values);
    b_.jump(scope.landing);
  }

  void land(const Scope& scope, Instruction* entryMask) {
    b_.append(scope.landing);
    mask_ = scope.mask ? b_.get(*scope.mask) : entryMask;
    for (size_t i = 0; i < scope.results.size(); ++i)
      replacements_[scope.construct->results[i]->id] = b_.get(scope.results[i]);
  }

  void lowerBlock(const Instruction& block, Code body) {
    const Scope scope = scopeFor(block);
    Instruction* entryMask = mask_;
    if (scope.holdsLanes) {
      for (const Local& result : scope.results) b_.set(result, b_.constant(result.type, 0));
      if (scope.mask) b_.set(*scope.mask, b_.boolean(false));
    }
    lowerWithin(scope, body);
    land(scope, entryMask);
    if (scope.holdsLanes && scope.mask) goOnIfAnyLane();
  }

  void lowerLoop(const Instruction& loop) {
    const Scope scope = scopeFor(loop);
    hand(scope, loop.values());
    land(scope, mask_);
    lowerWithin(scope, loop.body);
  }

  // Lowers the If at the start of `code`, and those after it that belong to the same switch. Returns how many.
  size_t lowerIfs(Code code) {
    const Instruction& branch = *code[0];
    if (!isUniform(branch.condition())) {
      lowerDivergentIf(branch, code.size() > 1 && joinsWaitingLanes(*code[1]));
      return 1;
    }
    const auto pattern = function_.allows(CompilerOptimization::JumpTables) ? SwitchPattern::find(code) : std::nullopt;
    if (pattern && isUniform(pattern->selector)) {
      lowerSwitch(*pattern, code);
      return pattern->arms;
    }
    Instruction* after = b_.newLabel();
    b_.jumpUnless(valueOf(branch.condition()), after, branch.likely);
    lowerArm(branch, after);
    return 1;
  }

  void lowerArm(const Instruction& branch, Instruction* next) {
    Instruction* entryMask = mask_;
    lower(branch.body);
    b_.append(next);
    mask_ = entryMask;
  }

  void lowerSwitch(const SwitchPattern& pattern, Code code) {
    Instructions labels(pattern.arms + 1);
    for (Instruction*& label : labels) label = b_.newLabel();
    JumpTable table;
    for (const auto& [value, arm] : pattern.armOfValue) table.push_back({value, labels[arm]});
    b_.jumpByTable(valueOf(pattern.selector), std::move(table), labels[pattern.defaultArm.value_or(pattern.arms)]);
    b_.append(labels[0]);
    for (size_t arm = 0; arm < pattern.arms; ++arm) lowerArm(*code[arm], labels[arm + 1]);
  }

  void lowerDivergentIf(const Instruction& branch, bool restJoinsWaitingLanes) {
    Instruction* condition = valueOf(branch.condition());
    Instruction* others = b_.both(mask_, b_.negated(condition));
    Instruction* after = b_.newLabel();
    mask_ = b_.both(mask_, condition);
    // Joining the lanes that wait at a Block's end is harmless with no lanes, and cheaper than a test.
    if (!joinsWaitingLanes(*branch.body[0])) b_.jumpUnlessAny(mask_, after);
    const Scope scope{&branch, b_.newLabel(), true};
    lowerWithin(scope, branch.body);
    land(scope, others);
    if (!restJoinsWaitingLanes) goOnIfAnyLane();
    b_.append(after);
  }

  bool joinsWaitingLanes(const Instruction& instruction) const {
    return instruction.op == Op::Break && shapes_.isDivergent(instruction.target);
  }

  void lowerBreak(const Instruction& exit) {
    const Scope& scope = *std::ranges::find(scopes_, exit.target, &Scope::construct);
    if (!scope.holdsLanes) return enter(scope, exit.values());
    for (size_t i = 0; i < exit.values().size(); ++i) {
      const Local& result = scope.results[i];
      Instruction* value = valueOf(exit.values()[i]);
      if (shapes_.mergesResults(exit.target) && !mask_->is(1))
        value = b_.emit(Op::Select, result.type, {mask_, value, b_.get(result)}, kVarying);
      b_.set(result, value);
    }
    if (scope.mask) b_.set(*scope.mask, b_.compute(Op::Or, b_.get(*scope.mask), mask_));
    b_.jump(shapes_.isDivergent(&exit) ? innermostWait() : scope.landing);
  }

  // After a body that loops for ever, there may be no place where lanes wait.
  void goOnIfAnyLane() {
    if (Instruction* wait = innermostWait()) b_.jumpUnlessAny(mask_, wait);
  }

  Instruction* innermostWait() const {
    const auto scope =
        std::find_if(scopes_.rbegin(), scopes_.rend(), [](const Scope& each) { return each.holdsLanes; });
    return scope == scopes_.rend() ? nullptr : scope->landing;
  }

  Function& function_;
  const ScratchLayout& layout_;
  const Shapes shapes_;
  Instructions code_;
  FlatBuilder b_;
  SubgroupContext context_;
  Instructions replacements_;  // By old id.
  std::vector<Scope> scopes_;
  Instruction* entryMask_ = nullptr;  // The lanes that started the function.
  Instruction* mask_ = nullptr;       // The active lanes.
};

}  // namespace

SubgroupLoop lowerMasks(Function& function, const ScratchLayout& layout, Tier tier) {
  return MaskLowerer(function, layout, tier).run();
}

}  // namespace tuff::ir
