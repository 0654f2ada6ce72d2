// Makes one body of all the batches of a large subgroup, so that they pass values in registers and take no turns.
//
//   a = load(i)                a0 = load(i)    a1 = load(i + 16)
//   x, y = exchange(a)    ->   store(i, a0 + a1)
//   store(i, x + y)            store(i + 16, a0 + a1)
//
// Here each batch is a part, and SystemValue::SubgroupIndex comes to count whole subgroups.
#include <algorithm>
#include <bit>
#include <map>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/join_plan.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

using Code = JoinPlan::Code;

// The values that an instruction gives.
Instructions valuesMadeBy(Instruction& old) { return old.type == Type::Void ? old.results : Instructions{&old}; }

class Joiner final : public Rewriter {
 public:
  Joiner(Function& function, const JoinPlan& plan, const Shapes& laneShapes, size_t oldIds)
      : Rewriter(function),
        plan_(plan),
        laneShapes_(laneShapes),
        size_(program().info.subgroupSize),
        parts_(batchesPerSubgroup(program().info)),
        byPart_(oldIds) {}

  // Shared code. Returns the operands of its Repeat, if it gets to one.
  Values join(Code code) {
    const auto isShared = [](const Instruction* each) {
      return each->effect() == Effect::Control || each->op == Op::Exchange || each->yields();
    };
    while (!code.empty() && builder().isReachable()) {
      const Code stretch(code.begin(), std::ranges::find_if(code, isShared));
      for (uint32_t part = 0; part < parts_; ++part) {
        for (Instruction* old : stretch) record(*old, part, copyFor(part, *old));
      }
      if (stretch.size() == code.size()) break;
      const Instruction& old = *code[stretch.size()];
      if (old.op == Op::Repeat) return columns(loops_.back()->results, old.operands);
      joinShared(old);
      code = code.subspan(stretch.size() + 1);
    }
    return {};
  }

 private:
  // The lanes of each part that have left a Block under masks, and its results for them.
  struct Arrivals {
    Values masks;
    std::vector<Values> results;  // By part. Empty until any have left.
  };

  void joinShared(const Instruction& old) {
    switch (old.op) {
      case Op::Block: return joinBlock(old);
      case Op::Loop: return joinLoop(old);
      case Op::If: return builder().branch(in(0, old.condition()), [&] { join(old.body); }, old.likely);
      case Op::Break: return builder().leave(labels_.at(old.target), columns(old.target->results, old.operands));
      case Op::Exchange: return exchange(old, allLanes());
      case Op::Barrier: return copy(old);
      default: return;
    }
  }

  void joinLoop(const Instruction& old) {
    loops_.push_back(&old);
    builder().loop(columns(old.results, old.operands), [&](const Values& current) {
      takeColumns(old, current);
      return join(old.body);
    });
    loops_.pop_back();
  }

  void joinBlock(const Instruction& old) {
    const Code tail = plan_.tailOf(old);
    const Values results = builder().block([&](Label label) {
      labels_[&old] = label;
      join(Code(old.body).first(old.body.size() - tail.size()));
      if (tail.empty() || !builder().isReachable()) return;
      if (JoinPlan::meets(tail)) {
        maskBlock(old, tail, allLanes());
      } else {
        copyTail(old, tail);
      }
      if (builder().isReachable()) builder().leave(label, columns(old.results, old.results));
    });
    if (builder().isReachable()) takeColumns(old, results);
  }

  void copyTail(const Instruction& block, Code tail) {
    const Instructions body(tail.begin(), tail.end());
    for (uint32_t part = 0; part < parts_ && builder().isReachable(); ++part) {
      turnTo(part, body);
      const Values results = builder().block([&](Label label) {
        bind(block, builder().wrap(label));
        rewriteBody(body);
      });
      for (size_t i = 0; i < results.size(); ++i) set(part, block.results[i], results[i]);
    }
  }

  // Returns the lanes that get to the Block's end.
  Values maskBlock(const Instruction& block, Code body, const Values& masks) {
    arrivals_[&block] = {Values(parts_, builder().boolean(false)), std::vector<Values>(parts_)};
    runMasked(body, masks);
    const Arrivals& arrivals = arrivals_[&block];
    for (uint32_t part = 0; part < parts_; ++part) {
      const Values results = arrivals.results[part].empty() ? zerosLike(block.results) : arrivals.results[part];
      for (size_t i = 0; i < results.size(); ++i) set(part, block.results[i], results[i]);
    }
    return arrivals.masks;
  }

  void runMasked(Code code, Values masks) {
    for (Instruction* old : code) {
      if (!builder().isReachable()) return;
      if (old->op == Op::If) {
        Values taken = masks;
        for (uint32_t part = 0; part < parts_; ++part) {
          taken[part] = masks[part] & in(part, old->condition());
          masks[part] = masks[part] & ~in(part, old->condition());
        }
        runMasked(old->body, taken);
      } else if (old->op == Op::Break) {
        arrive(*old, masks);
      } else if (old->op == Op::Block && !JoinPlan::standsAlone(*old)) {
        masks = maskBlock(*old, old->body, masks);
      } else if (old->op == Op::Exchange) {
        exchange(*old, masks);
      } else if (old->op != Op::Rendezvous) {
        for (uint32_t part = 0; part < parts_; ++part) record(*old, part, copyMasked(part, *old, masks[part]));
      }
    }
  }

  void arrive(const Instruction& exit, const Values& masks) {
    Arrivals& arrivals = arrivals_.at(exit.target);
    for (uint32_t part = 0; part < parts_; ++part) {
      Values results;
      for (const Instruction* operand : exit.operands) {
        const Values& earlier = arrivals.results[part];
        results.push_back(earlier.empty() ? in(part, operand)
                                          : select(masks[part], in(part, operand), earlier[results.size()]));
      }
      arrivals.results[part] = results;
      arrivals.masks[part] = arrivals.masks[part] | masks[part];
    }
  }

  Values copyMasked(uint32_t part, Instruction& old, Value mask) {
    if (old.isPure() || old.op == Op::Descriptor) return copyFor(part, old);
    if (old.op == Op::Active) return {mask};
    if (old.op == Op::Ballot) return {bitsOf(mask & in(part, old.condition()))};
    if (old.op == Op::ReadFirst) return {firstIn(mask, in(part, old.value()))};
    const Instructions made = valuesMadeBy(old);
    Values results = builder().block([&](Label done) {
      builder().branch(mask, [&] { builder().leave(done, copyFor(part, old)); });
      builder().leave(done, zerosLike(made));
    });
    // What was uniform must stay so, for the addresses that come of it.
    for (size_t i = 0; i < results.size(); ++i) {
      if (laneShapes_.of(made[i]).isUniform()) results[i] = firstIn(mask, results[i]);
    }
    return results;
  }

  void exchange(const Instruction& old, const Values& masks) {
    const size_t count = old.operands.size() / 2;
    for (size_t i = 0; i < old.results.size(); ++i) {
      const auto source = static_cast<uint32_t>(i / count);
      const Value isPeer = masks[source]->isConstant() ? masks[source] : notEqual(bitsOf(masks[source]), 0);
      const Value value =
          select(isPeer, in(source, old.operands[i % count]), in(source, old.operands[count + i % count]));
      byPart_[old.results[i]->id] = Values(parts_, value);
    }
  }

  Values allLanes() { return Values(parts_, builder().boolean(true)); }
  Value bitsOf(Value mask) { return builder().emit(Op::Ballot, Type::I32, {mask}); }

  Value firstIn(Value mask, Value value) {
    return builder().emit(Op::Shuffle, value.type(), {value, unary(Op::TrailingZeros, bitsOf(mask))});
  }

  Values zerosLike(const Instructions& olds) {
    Values zeros;
    for (const Instruction* old : olds) zeros.push_back(builder().constant(old->type, 0));
    return zeros;
  }

  // What a shared Block or Loop carries for its old `results`: one value if that is uniform, and else one for each
  // part.
  Values columns(const Instructions& results, Code values) {
    Values all;
    for (size_t i = 0; i < values.size(); ++i) {
      for (uint32_t part = 0; part < (plan_.isUniform(results[i]) ? 1 : parts_); ++part)
        all.push_back(in(part, values[i]));
    }
    return all;
  }

  void takeColumns(const Instruction& construct, const Values& all) {
    const Value* next = all.begin();
    for (const Instruction* result : construct.results) {
      const bool isUniform = plan_.isUniform(result);
      byPart_[result->id] = isUniform ? Values(parts_, *next) : Values(next, next + parts_);
      next += isUniform ? 1 : parts_;
    }
  }

  Value in(uint32_t part, const Instruction* old) { return old->isConstant() ? valueOf(old) : byPart_[old->id][part]; }

  void set(uint32_t part, const Instruction* old, Value value) {
    byPart_[old->id].resize(parts_);
    byPart_[old->id][part] = value;
  }

  void record(Instruction& old, uint32_t part, const Values& values) {
    const Instructions made = valuesMadeBy(old);
    for (size_t i = 0; i < values.size(); ++i) set(part, made[i], values[i]);
  }

  // Has the Rewriter see one part's values, wherever `body` uses those that were made outside it.
  void turnTo(uint32_t part, const Instructions& body) {
    part_ = part;
    forEachInstruction(body, [&](const Instruction& user) {
      for (const Instruction* operand : user.operands) {
        if (!byPart_[operand->id].empty()) bind(*operand, byPart_[operand->id][part]);
      }
    });
  }

  Values copyFor(uint32_t part, Instruction& old) {
    turnTo(part, {&old});
    rewrite(old);
    return builder().isReachable() ? valuesOf(valuesMadeBy(old)) : Values();
  }

  // Copies an instruction for the current part.
  void rewrite(const Instruction& old) override {
    if (const Value index = indexFor(old); index.exists()) return bind(old, index);
    if (part_ == 0 || (old.op != Op::LoadVariable && old.op != Op::StoreVariable)) return copy(old);
    const auto [entry, isNew] = variables_.try_emplace({old.immediate, part_});
    if (isNew) entry->second = program().addVariable(program().variables[old.immediate].slots);
    Attributes attributes = old;
    attributes.immediate = entry->second;
    bind(old, builder().emit(old.op, old.type, operandsOf(old), attributes));
  }

  // The index of an invocation or of a batch, or the bits of one that say which subgroup it is in, or where in it.
  Value indexFor(const Instruction& old) {
    const bool takesBits = (old.op == Op::And || old.op == Op::LShr) && old.operands[1]->isConstant();
    const Instruction& index = takesBits ? *old.operands[0] : old;
    const bool isOfInvocation = index.is(SystemValue::LocalIndex);
    if (!isOfInvocation && !index.is(SystemValue::SubgroupIndex)) return {};
    const uint32_t perSubgroup = isOfInvocation ? size_ : size_ / kLanes;
    const Value subgroup = builder().system(SystemValue::SubgroupIndex);
    const Value within =
        isOfInvocation ? builder().system(SystemValue::LaneIndex) + part_ * kLanes : builder().u32(part_);
    if (!takesBits) return subgroup * perSubgroup + within;
    const uint64_t constant = old.operands[1]->immediate;
    if (old.op == Op::And) return constant == perSubgroup - 1 ? within : Value();
    return constant == static_cast<uint64_t>(std::countr_zero(perSubgroup)) ? subgroup : Value();
  }

  const JoinPlan& plan_;
  const Shapes& laneShapes_;
  const uint32_t size_;
  const uint32_t parts_;
  uint32_t part_ = 0;
  std::vector<Values> byPart_;  // By old id, but for the values inside what each part runs by itself.
  std::map<const Instruction*, Label> labels_;
  std::map<const Instruction*, Arrivals> arrivals_;
  std::vector<const Instruction*> loops_;
  std::map<std::pair<Variable, uint32_t>, Variable> variables_;  // By the old one and the part.
};

}  // namespace

void joinBatches(Function& function) {
  ShaderInfo& info = function.program().info;
  const uint32_t parts = batchesPerSubgroup(info);
  if (!function.isEntry() || !info.hasWorkgroups() || parts == 1 || info.workgroupInvocations() % (parts * kLanes) != 0)
    return;
  const JoinPlan plan(function);
  if (!plan.isWorthwhile()) return;
  const Shapes laneShapes(function);
  const Instructions body = function.body;
  Joiner(function, plan, laneShapes, function.idCount()).join(body);
  info.joinedBatches = parts;
  removeDeadCode(function);
}

}  // namespace tuff::ir
