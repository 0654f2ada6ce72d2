// Follows undefined values to where they are used, as MemorySanitizer does. Reading one is no fault: it may be copied,
// or lose a Select. So each value that may be undefined gets an origin, which names the read that gave it, and a
// branch, an address or a store to a resource or an output reports an origin that is not zero.
//
// Shared memory, the outputs and the arrays that stay in memory have shadows with their own layout, which hold origins
// too.
#include <set>

#include "base/arithmetic.h"
#include "base/format.h"
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/checks/doubts.h"
#include "shader_jit/passes/checks/probe_call.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/texture_access.h"

namespace tuff::ir {
namespace {

// A shadow up to this long is cleared slot by slot, so that unrolling can still move it to registers.
constexpr uint32_t kLongestPromotedShadow = 64;

Value either(Value a, Value b) {
  if (a.get() == b.get() || b->is(0)) return a;
  return a->is(0) ? b : max(a, b);
}

Value both(Value a, Value b) { return a->is(0) ? a : b->is(0) ? b : min(a, b); }

// Whether some of a value's bits may have been cleared, so that an Or can put others in their place.
bool mayBeField(const Instruction* value) {
  const Op op = value->op;
  return op == Op::And || op == Op::Mul || op == Op::Shl || op == Op::LShr || op == Op::ZeroExtend;
}

// What the functions of a program share.
struct Shadows {
  std::optional<uint32_t> shared;  // Its offset, which is its size too.
  std::optional<Variable> outputs;
};

class UndefinedTracker final : public Rewriter {
 public:
  UndefinedTracker(Function& function, const Doubts& doubts, uint32_t idCount, ProbeSites& sites,
                   const Shadows& shadows)
      : Rewriter(function),
        doubts_(doubts),
        sites_(sites),
        sharedShadow_(shadows.shared),
        outputShadow_(shadows.outputs),
        origins_(idCount) {}

  void clearOutputShadow() {
    for (const Value slot : outputSlots()) builder().store(*outputShadow_, slot, builder().u32(0));
  }

  // An output counts only with the value that it has at the end.
  void useOutputs() {
    const Values slots = outputSlots();
    Values origins;
    Value any = builder().u32(0);
    for (const Value slot : slots) {
      origins.push_back(builder().load(*outputShadow_, slot, Type::I32));
      any = any | origins.back();
    }
    builder().when(notEqual(any, 0), [&] {
      for (size_t i = 0; i < slots.size(); ++i) useAsOutput(origins[i], slots[i]);
    });
  }

  // One batch does it for all. The Barrier is not the shader's own, and orders none of its accesses.
  void clearSharedShadow() {
    const auto number = [this](uint64_t bits) { return builder().constant(Type::I64, bits); };
    builder().when(equal(builder().system(SystemValue::SubgroupIndex), 0), [&] {
      const Value shadow = builder().system(SystemValue::SharedMemory) + *sharedShadow_;
      builder().emit(Op::CallRuntime, Type::Void,
                     {builder().symbol(RuntimeSymbol::Fill), shadow, number(UINT8_MAX), number(*sharedShadow_)},
                     {.access = {.readOnly = true}});
    });
    builder().emit(Op::Barrier, Type::Void);
  }

  void addShadow(Variable variable) {
    const uint32_t slots = program().variables[variable].slots;
    const Variable shadow = shadows_[variable] = program().addVariable(slots);
    const Value unwritten = builder().u32(kUnwritten);
    if (slots <= kLongestPromotedShadow) {
      for (uint32_t slot = 0; slot < slots; ++slot) builder().store(shadow, builder().u32(slot), unwritten);
      return;
    }
    builder().block([&](Label done) {
      builder().loop(Values{builder().u32(0)}, [&](const Values& slot) {
        builder().leaveIf(slot[0] >= slots, done);
        builder().store(shadow, slot[0], unwritten);
        return Values{slot[0] + 1};
      });
    });
  }

 private:
  Values outputSlots() {
    Values slots;
    for (uint32_t slot = 0; slot < kSlotsPerBlock; ++slot) {
      if (program().info.outputs[slot]) slots.push_back(builder().u32(slot));
    }
    return slots;
  }

  void rewrite(const Instruction& old) override {
    switch (old.op) {
      case Op::Block: return rewriteBlock(old);
      case Op::Loop: return rewriteLoop(old);
      case Op::Break: return builder().leave(valueOf(old.target).get(), withOrigins(*old.target, old.operands));
      case Op::If: use(originOf(old.condition()), UndefinedUse::Branch, old); return copy(old);
      case Op::MaybeUndefined:
        origins_[old.id] = either(originOf(old.operands[0]), valueOf(old.operands[1]));
        return bind(old, valueOf(old.operands[0]));
      case Op::ReadOfVariable:
        origins_[old.id] = originOf(old.value());
        if (doubts_.mayBeUnwritten(old.value())) origins_[old.id] = blamed(origins_[old.id], old.immediate);
        return bind(old, valueOf(old.value()));
      default: track(old); return copy(old);
    }
  }

  // It comes before the instruction itself, because an access and its CheckIndex must stay together.
  void track(const Instruction& old) {
    if (old.op == Op::StoreVariable) return storeVariable(old);
    if (old.op == Op::Store || old.op == Op::Atomic) write(old);
    if (old.op == Op::ImageWrite || old.op == Op::ImageAtomic) return writeImage(old);
    if (!doubts_.mayBeUndefined(&old)) return;
    if (passesOnDoubt(old)) {
      origins_[old.id] = passedOn(old);
      for (const Instruction* result : old.results) origins_[result->id] = origins_[old.id];
    }
    if (old.op == Op::LoadVariable && shadows_.contains(old.immediate)) {
      const Value stored = builder().load(shadows_.at(old.immediate), valueOf(old.slot()), Type::I32);
      origins_[old.id] = either(origins_[old.id], blamed(stored, old.location));
    }
    if (readsSharedMemory(old)) readShared(old);
  }

  Value originOf(const Instruction* old) { return origins_[old->id].exists() ? origins_[old->id] : builder().u32(0); }

  Value originOf(std::span<Instruction* const> olds) {
    Value origin = builder().u32(0);
    for (const Instruction* old : olds) origin = either(origin, originOf(old));
    return origin;
  }

  Value blamed(Value origin, uint32_t location) {
    const uint32_t read = location == 0 ? 0 : sites_.add(location, AccessKind::LocalVariable, AccessVerb::Read) + 1;
    return select(equal(origin, kUnwritten), read, origin);
  }

  Value passedOn(const Instruction& old) {
    if (old.isA(kPicksLane)) {
      Values operands = operandsOf(old);
      operands[0] = originOf(old.operands[0]);
      return either(builder().emit(old.op, Type::I32, operands, old), originOf(std::span(old.operands).subspan(1)));
    }
    if (old.op == Op::And || old.op == Op::Mul || old.op == Op::Or) return unlessMasked(old);
    if (old.op != Op::Select) return originOf(old.operands);
    const Value chosen = select(valueOf(old.condition()), originOf(old.operands[1]), originOf(old.operands[2]));
    return either(originOf(old.condition()), chosen);
  }

  // One operand may decide the result by itself.
  Value unlessMasked(const Instruction& old) {
    const auto counting = [&](const Instruction* operand, const Instruction* other) {
      const Value origin = originOf(operand);
      if (origin->is(0)) return origin;
      if (old.type == Type::Bool) return select(old.op == Op::Or ? ~valueOf(other) : valueOf(other), origin, 0);
      if (old.op == Op::Or) return mayBeField(operand) ? builder().u32(0) : origin;
      return select(notEqual(valueOf(other), 0), origin, 0);
    };
    const Instruction* a = old.operands[0];
    const Instruction* b = old.operands[1];
    const Value ofOne = counting(a, b);
    const Value ofOther = counting(b, a);
    return either(either(ofOne, ofOther), both(originOf(a), originOf(b)));
  }

  // The values that a Block or a Loop is given, and then the origins that it carries.
  Values withOrigins(const Instruction& construct, const Operands& olds) {
    Values values = valuesOf(olds);
    for (size_t i = 0; i < olds.size(); ++i) {
      if (doubts_.mayBeUndefined(construct.results[i])) values.push_back(originOf(olds[i]));
    }
    return values;
  }

  void receive(const Instruction& construct, const Values& values) {
    bindResults(construct, values);
    size_t next = construct.results.size();
    for (const Instruction* result : construct.results) {
      if (doubts_.mayBeUndefined(result)) origins_[result->id] = values[next++];
    }
  }

  void rewriteBlock(const Instruction& old) {
    const Values results = builder().block([&](Label label) {
      bind(old, builder().wrap(label));
      rewriteBody(old.body);
    });
    if (builder().isReachable()) receive(old, results);
  }

  void rewriteLoop(const Instruction& old) {
    builder().loop(withOrigins(old, old.operands), [&](const Values& current) {
      receive(old, current);
      rewriteBody(old.body);
      return builder().isReachable() ? withOrigins(old, old.body.back()->operands) : Values();
    });
  }

  void use(Value origin, UndefinedUse how, const Instruction& user) {
    if (origin->is(0)) return;
    const uint32_t site = user.location == 0 ? 0 : sites_.add(user.location, kindOf(user), verbOf(user)) + 1;
    builder().when(notEqual(origin, 0), [&] { callUse(origin, how, site); });
  }

  void useAsOutput(Value origin, Value slot) {
    if (origin->is(0)) return;
    builder().when(notEqual(origin, 0), [&] {
      ProbeCall(builder()).passValue(0, slot);
      callUse(origin, UndefinedUse::Output, 0);
    });
  }

  void callUse(Value origin, UndefinedUse how, uint32_t user) {
    const ProbeCall call(builder());
    call.passLanes(offsetof(ProbeRequest, offsets), origin);
    call.make(offsetof(ProbeRoutines, use), static_cast<uint32_t>(how), user, builder().boolean(true));
  }

  void storeOutput(const Instruction& old) {
    if (!outputShadow_) return useAsOutput(originOf(old.operands), valueOf(old.slot()));
    builder().store(*outputShadow_, valueOf(old.slot()), originOf(old.operands));
  }

  void storeVariable(const Instruction& old) {
    if (old.immediate == kOutputs) return storeOutput(old);
    const auto shadow = shadows_.find(old.immediate);
    if (shadow == shadows_.end()) return;
    use(originOf(old.slot()), UndefinedUse::Address, old);
    builder().store(shadow->second, valueOf(old.slot()), originOf(old.value()));
  }

  void write(const Instruction& old) {
    const Space space = old.access.space;
    use(originOf(std::span(old.operands).first(traits(old.op).positionOf(Role::Value))), UndefinedUse::Address, old);
    const bool isCopy = old.op == Op::Store && (space == Space::Shared || space == Space::TaskPayload);
    if (!isCopy) return use(originOf(old.values()), UndefinedUse::Store, old);
    if (space != Space::Shared || !sharedShadow_ || old.location == 0) return;
    Values origins;
    for (const Instruction* value : old.values()) origins.push_back(originOf(value));
    writeShared(old, origins);
  }

  // A format may drop all but the first component.
  void writeImage(const Instruction& old) {
    const Format& format = formatOf(old.image.format);
    Value address = originOf(old.operand(Role::Record));
    Value texel = builder().u32(0);
    auto argument = old.values().begin();
    forEachBit(old.image.given, [&](uint32_t which) {
      const Value origin = originOf(*argument++);
      if (which < kTexel0) address = either(address, origin);
      if (which == kTexel0 || (which > kTexel0 && format.hasChannel(which - kTexel0))) texel = either(texel, origin);
    });
    use(address, UndefinedUse::Address, old);
    use(texel, UndefinedUse::Store, old);
  }

  Attributes shadowAttributes(const Instruction& old) const {
    Attributes attributes{.access = old.access};
    attributes.access.start += *sharedShadow_;
    return attributes;
  }

  Values addressOf(const Instruction& old) {
    return valuesOf(std::span(old.operands).first(traits(Op::Store).positionOf(Role::Value)));
  }

  // A byte has no room for an origin, so what is stored there counts as defined.
  void writeShared(const Instruction& old, const Values& origins) {
    const Type type = integerType(bitWidth(old.value()->type));
    Values operands = addressOf(old);
    for (const Value origin : origins)
      operands.push_back(type == Type::I8 ? builder().constant(type, 0) : resizeUnsigned(type, origin));
    builder().emit(Op::Store, Type::Void, operands, shadowAttributes(old));
  }

  // An unwritten shadow has all its bits set, so a minimum blames this read for it.
  void readShared(const Instruction& old) {
    if (!old.results.empty()) {
      const Type type = integerType(bitWidth(old.results[0]->type));
      const uint32_t read = sites_.add(old.location, AccessKind::SharedMemory, verbOf(old)) + 1;
      const Values shadows =
          builder().emitMany(Op::Load, type, old.results.size(), addressOf(old), shadowAttributes(old));
      for (size_t i = 0; i < shadows.size(); ++i) {
        const Value stored = resizeUnsigned(Type::I32, shadows[i]);
        const Value origin = type == Type::I8 ? select(equal(stored, 0), stored, read) : min(stored, read);
        origins_[old.results[i]->id] = either(originOf(old.results[i]), origin);
      }
    }
    if (old.op == Op::Atomic && (old.atomic == AtomicOp::Exchange || old.atomic == AtomicOp::And))
      writeShared(old, {builder().u32(0)});
  }

  const Doubts& doubts_;
  ProbeSites& sites_;
  const std::optional<uint32_t> sharedShadow_;
  const std::optional<Variable> outputShadow_;
  std::vector<Value> origins_;  // By old id. None stands for zero.
  std::unordered_map<Variable, Variable> shadows_;
};

std::optional<uint32_t> addSharedShadow(Program& program) {
  bool isRead = false;
  for (const auto& function : program.functions)
    forEachInstruction(function->body,
                       [&](const Instruction& instruction) { isRead |= readsSharedMemory(instruction); });
  if (!isRead) return std::nullopt;
  const uint32_t start = alignUp<uint32_t>(program.info.sharedBytes, sizeof(Slot));
  program.info.sharedBytes = 2 * start;
  return start;
}

// The other stages hand on outputs before they end.
std::optional<Variable> addOutputShadow(Program& program) {
  constexpr VkShaderStageFlags kStages =
      VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
  if ((program.info.stage & kStages) == 0) return std::nullopt;
  const Variable shadow = program.addVariable(kSlotsPerBlock);
  program.variables[shadow].isGlobal = program.functions.size() > 1;
  return shadow;
}

std::set<Variable> variablesWithShadows(const Function& function) {
  std::set<Variable> variables;
  forEachInstruction(function.body, [&](const Instruction& load) {
    if (load.op == Op::LoadVariable && hasShadow(function.program().variables[load.immediate]))
      variables.insert(load.immediate);
  });
  return variables;
}

}  // namespace

void trackUndefined(Program& program) {
  ProbeSites sites(program);
  const Shadows shadows{addSharedShadow(program), addOutputShadow(program)};
  for (const auto& function : program.functions) {
    const Doubts doubts(*function);
    const std::set<Variable> variables = variablesWithShadows(*function);
    UndefinedTracker tracker(*function, doubts, function->idCount(), sites, shadows);
    if (shadows.shared && function->isEntry()) tracker.clearSharedShadow();
    if (shadows.outputs && function->isEntry()) tracker.clearOutputShadow();
    for (const Variable variable : variables) tracker.addShadow(variable);
    tracker.run();
    if (shadows.outputs && function->isEntry()) tracker.useOutputs();
  }
  for (VariableInfo& variable : program.variables) variable.mayBeUnwritten = false;
}

}  // namespace tuff::ir
