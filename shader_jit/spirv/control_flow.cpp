// A block with one way in is translated where the branch to it stands. A join is translated right after an ir Block
// that holds its parent's branch, and every edge to it leaves that Block:
//
//   selection:  merge: block { if (c) { then; leave merge }  else }
//   loop:       merge: block { loop { header  continue: block { body }  continue construct } }
//   switch:     merge: block { if (case 1) { ...; leave merge }  if (case 2) { ... }  last case }
#include "shader_jit/spirv/control_flow.h"

#include <algorithm>
#include <functional>

#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/mesh.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using Blocks = std::span<const Block* const>;

bool isBackEdge(const Block& from, const Block& to) { return to.order <= from.order; }

// Whether the false side of a conditional branch should be the one inside the If, while the true side goes on.
bool prefersFalseSide(const Block& block) {
  const Block& ifTrue = *block.targets[0];
  const Block& ifFalse = *block.targets[1];
  if (isBackEdge(block, ifTrue) || isBackEdge(block, ifFalse)) return isBackEdge(block, ifTrue);
  if (block.merge != nullptr && !block.isLoopHeader()) return &ifTrue == block.merge;
  return ifFalse.isJoin && (!ifTrue.isJoin || ifFalse.order > ifTrue.order);
}

// Whether a block is a case of a switch that another case falls through to.
bool isFallenInto(const Block& header, const Block& block) {
  return header.terminator->opcode == OpSwitch && block.isJoin && block.parent == &header && &block != header.merge &&
         std::ranges::count(block.predecessors, &header) != 0;
}

size_t incomingOperand(const Instruction& phi, const Block& from) {
  for (size_t i = 0; i < phi.operands.size(); i += 2) {
    if (phi.operand(i + 1) == from.label) return i;
  }
  refuse("it has no value for the block %", from.label);
}

class Inliner {
 public:
  Inliner(Translator& translator, Id function)
      : translator_(translator),
        builder_(translator.builder()),
        function_(translator.module.function(function)),
        graph_(translator.graphOf(function)),
        returnType_(translator.types.get(function_.declaration->type)),
        frame_{.function = function, .caller = translator.frame, .block = &graph_.entry()},
        exits_(graph_.reachableCount()) {}

  // Gives what the function returns.
  Values run(std::vector<Object> arguments) {
    translator_.spend(exits_.size());
    translator_.frame = &frame_;
    bindParameters(std::move(arguments));
    Values results = builder_.block([&](ir::Label label) {
      returnLabel_ = label;
      if (translator_.outermost == nullptr) translator_.outermost = label;
      walk(&graph_.entry(), nullptr);
    });
    translator_.frame = frame_.caller;
    return results;
  }

 private:
  // How a join is reached.
  struct Exit {
    ir::Label label = nullptr;         // Null where it cannot be.
    std::optional<ir::Variable> flag;  // Of a case that is fallen into: whether the lane is to run it.
    bool isTaken = false;
  };

  // One target of a switch, and the lanes that go there.
  struct Arm {
    const Block* target;
    Value condition;
  };

  // Emits code, and gives the block to go on with in the same body, if there is one. `loop` is the header of the loop
  // that the end of that body repeats, or null in any other body.
  using Step = FunctionRef<const Block*(const Block* loop)>;

  void bindParameters(std::vector<Object> arguments) {
    if (arguments.size() != function_.parameters.size()) {
      refuse("the function takes ", function_.parameters.size(), " arguments, not ", arguments.size());
    }
    for (size_t i = 0; i < arguments.size(); ++i) {
      arguments[i].type = &translator_.types.get(function_.parameters[i]->type);
      translator_.define(function_.parameters[i]->result, std::move(arguments[i]));
    }
  }

  void walk(const Block* block, const Block* loop) {
    while (block != nullptr && builder_.isReachable()) {
      block = block->isLoopHeader() ? translateLoop(*block, loop) : translateBlock(*block, block->joins, loop);
    }
  }

  const Block* translateLoop(const Block& header, const Block* loop) {
    const Blocks joins = header.joins;
    const auto inside = std::ranges::count_if(joins, [&](auto* join) { return join->order < header.merge->order; });
    return enclose(joins.subspan(inside), loop, [&](const Block*) {
      builder_.loop({}, [&](const Values&) {
        walk(translateBlock(header, joins.first(inside), &header), &header);
        return Values{};
      });
      return nullptr;
    });
  }

  const Block* translateBlock(const Block& block, Blocks joins, const Block* loop) {
    definePhis(block);
    for (const Instruction* instruction : block.body) {
      translator_.translate(*instruction);
      if (!builder_.isReachable()) return nullptr;
    }
    std::vector<const Block*> following(joins.begin(), joins.end());
    std::erase_if(following, [&](const Block* join) { return isFallenInto(block, *join); });
    return within(*block.terminator, [&] {
      return enclose(following, loop, [&](const Block* innerLoop) { return terminate(block, innerLoop); });
    });
  }

  // Runs `step` inside one Block for each join, and translates all the joins but the last.
  const Block* enclose(Blocks joins, const Block* loop, const Step& step) {
    if (joins.empty()) return step(loop);
    const Translator::Nesting nesting(translator_);
    Exit& exit = exitTo(*joins.back());
    builder_.block([&](ir::Label label) {
      exit.label = label;
      walk(enclose(joins.first(joins.size() - 1), nullptr, step), nullptr);
    });
    exit.label = nullptr;
    return exit.isTaken ? joins.back() : nullptr;
  }

  const Block* terminate(const Block& block, const Block* loop) {
    Operation op(translator_, *block.terminator);
    switch (block.terminator->opcode) {
      case OpBranch: return jump(block, *block.targets[0], loop);
      case OpBranchConditional: return branch(block, op.scalar(0, kBooleans), loop);
      case OpSwitch: return translateSwitch(block, op.scalar(0, kIntegers), loop);
      case OpReturn: leaveFunction({}); break;
      case OpReturnValue: leaveFunction(op.values(0)); break;
      case OpUnreachable: leaveFunction(translator_.zerosOf(returnType_)); break;
      case OpEmitMeshTasksEXT:
        emitMeshTasks(op);
        builder_.leave(translator_.outermost);
        break;
      case OpIgnoreIntersectionKHR:
      case OpTerminateRayKHR:
        giveVerdict(op);
        builder_.leave(translator_.outermost);
        break;
      default:
        demote(op);
        builder_.leave(translator_.outermost);
        break;
    }
    return nullptr;
  }

  void leaveFunction(const Values& results) {
    translator_.checkScalars(returnType_, results);
    builder_.leave(returnLabel_, results);
  }

  const Block* jump(const Block& from, const Block& to, const Block* loop) {
    storePhis(from, to);
    if (isBackEdge(from, to)) {
      if (&to != loop) refuse("it leads back to %", to.label, " from elsewhere than the end of that loop");
      return nullptr;
    }
    if (!to.isJoin) return &to;
    Exit& exit = exitTo(to);
    if (exit.label == nullptr) refuse("its branch to %", to.label, " is not structured");
    exit.isTaken = true;
    if (exit.flag) builder_.store(*exit.flag, builder_.u32(0), builder_.boolean(true));
    builder_.leave(exit.label);
    return nullptr;
  }

  // The lanes where `condition` holds go to the block that `step` gives, and do not come back.
  void divert(Value condition, const Step& step) {
    if (condition->is(0) || !builder_.isReachable()) return;
    builder_.branch(condition, [&] { walk(step(nullptr), nullptr); });
  }

  const Block* branch(const Block& block, Value condition, const Block* loop) {
    if (condition->isConstant() || block.targets[0] == block.targets[1]) {
      return jump(block, *block.targets[condition->is(0) ? 1 : 0], loop);
    }
    // A header's level is counted by the Block around it.
    std::optional<Translator::Nesting> nesting;
    if (block.joins.empty()) nesting.emplace(translator_);
    const size_t inside = prefersFalseSide(block) ? 1 : 0;
    divert(inside == 0 ? condition : ~condition, [&](auto*) { return jump(block, *block.targets[inside], nullptr); });
    return jump(block, *block.targets[1 - inside], loop);
  }

  std::vector<Arm> armsOf(const Block& header, Value selector) {
    translator_.spend(header.cases.size());
    std::map<uint32_t, Arm> arms;
    Value isListed = builder_.boolean(false);
    for (const auto& [literal, target] : header.cases) {
      if (target == header.targets[0]) continue;
      const Value matches = equal(selector, literal);
      Arm& arm = arms.try_emplace(target->order, Arm{target, builder_.boolean(false)}).first->second;
      arm.condition = arm.condition | matches;
      isListed = isListed | matches;
    }
    arms.emplace(header.targets[0]->order, Arm{header.targets[0], ~isListed});

    std::vector<Arm> ordered;
    ordered.reserve(arms.size());
    for (const auto& [order, arm] : arms) ordered.push_back(arm);
    return ordered;
  }

  const Block* translateSwitch(const Block& header, Value selector, const Block* loop) {
    const Translator::Nesting nesting(translator_);
    const std::vector<Arm> arms = armsOf(header, selector);
    std::vector<Exit*> laterCases;  // Those still to come that can be fallen into, with the next one last.
    std::for_each(arms.rbegin(), arms.rend(), [&](const Arm& arm) {
      if (isFallenInto(header, *arm.target)) laterCases.push_back(&prepareFallThrough(header, arm));
    });

    const auto enter = [&](const Arm& arm, const Block* innerLoop) {
      return exitTo(*arm.target).flag ? arm.target : jump(header, *arm.target, innerLoop);
    };
    for (const Arm& arm : std::span(arms).first(arms.size() - 1)) {
      Value condition = arm.condition;
      if (const Exit& exit = exitTo(*arm.target); exit.flag) {
        if (exit.isTaken) condition = builder_.load(*exit.flag, builder_.u32(0), ir::Type::Bool);
        laterCases.pop_back();
      }
      withFallThrough(laterCases, [&] { divert(condition, [&](auto*) { return enter(arm, nullptr); }); });
    }

    // Every lane that is left belongs to the last arm.
    const Arm& last = arms.back();
    const bool isFallenTo = exitTo(*last.target).flag && exitTo(*last.target).isTaken;
    return builder_.isReachable() && (isFallenTo || !last.condition->is(0)) ? enter(last, loop) : strand();
  }

  // Ends a body that no lane can get to the end of, though the Builder may not know that.
  const Block* strand() {
    leaveFunction(translator_.zerosOf(returnType_));
    return nullptr;
  }

  Exit& prepareFallThrough(const Block& header, const Arm& arm) {
    storePhis(header, *arm.target);
    Exit& exit = exitTo(*arm.target);
    exit.flag = translator_.program.addVariable(1);
    builder_.store(*exit.flag, builder_.u32(0), arm.condition);
    return exit;
  }

  // A lane falls through by setting the flag of a later case and leaving a Block around its own.
  void withFallThrough(const std::vector<Exit*>& laterCases, FunctionRef<void()> body) {
    if (laterCases.empty()) return body();
    translator_.spend(laterCases.size());
    builder_.block([&](ir::Label label) {
      for (Exit* exit : laterCases) exit->label = label;
      body();
    });
    for (Exit* exit : laterCases) exit->label = nullptr;
  }

  void storePhis(const Block& from, const Block& to) {
    if (to.predecessors.size() == 1) return;
    frame_.block = &from;
    for (const Instruction* phi : to.phis) {
      within(*phi, [&] {
        Operation op(translator_, *phi);
        translator_.spend(phi->operands.size() / 16);
        store(op, variableOf(op), op.values(incomingOperand(*phi, from)));
      });
    }
  }

  void definePhis(const Block& block) {
    for (const Instruction* phi : block.phis) {
      within(*phi, [&] {
        Operation op(translator_, *phi);
        Object object;
        if (block.predecessors.size() == 1) {
          frame_.block = block.predecessors[0];
          object = op.object(incomingOperand(*phi, *frame_.block));
        } else {
          object.scalars = load(op, variableOf(op));
        }
        object.type = &op.resultType();
        frame_.block = &block;
        translator_.define(phi->result, std::move(object));
      });
    }
    frame_.block = &block;
  }

  const Pointer& variableOf(const Operation& phi) {
    const auto [entry, isNew] = phis_.try_emplace(phi.instruction.result);
    if (isNew) entry->second = translator_.newVariable(phi.resultType());
    return entry->second;
  }

  Exit& exitTo(const Block& block) { return exits_[block.order]; }

  Translator& translator_;
  ir::Builder& builder_;
  const Function& function_;
  const FlowGraph& graph_;
  const Type& returnType_;
  Frame frame_;
  std::vector<Exit> exits_;  // By Block::order.
  std::unordered_map<Id, Pointer> phis_;
  ir::Label returnLabel_ = nullptr;
};

}  // namespace

void translateEntryPoint(Translator& translator, Id function) {
  within(*translator.module.function(function).declaration, [&] {
    if (translator.types.get(translator.module.definition(function).type).kind != Type::Void) {
      refuse("an entry point returns a value");
    }
    Inliner(translator, function).run({});
  });
}

Values translateBody(Translator& translator, Id function, std::vector<Object> arguments) {
  return Inliner(translator, function).run(std::move(arguments));
}

}  // namespace tuff::spirv
