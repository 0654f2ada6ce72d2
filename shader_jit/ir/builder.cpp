#include "shader_jit/ir/builder.h"

#include <algorithm>

#include "shader_jit/ir/fold.h"
#include "shader_jit/ir/simplify.h"

namespace tuff::ir {

Builder::Builder(Function& function) : function_(function), scopes_{{&function.body, true}} { available_.open(); }

Value Builder::floatConstant(Type type, double number) { return constant(type, bitsOfFloat(type, number)); }

Value Builder::system(SystemValue value) {
  return emit(Op::System, traits(value).type, {}, {.immediate = static_cast<uint64_t>(value)});
}

Value Builder::symbol(RuntimeSymbol which) {
  return emit(Op::Symbol, Type::I64, {}, {.immediate = static_cast<uint64_t>(which)});
}

Value Builder::emit(Op op, Type type, std::span<const Value> operands, const Attributes& attributes) {
  // Whatever an exact operation is simplified to is exact too.
  const bool wasExact = setExact(exact_ || attributes.exact);
  const bool wasDirected = setDirectedRounding(directedRounding_ || attributes.roundsToZero);
  Value value = simplify(*this, op, type, operands);
  if (!value.exists()) value = wrap(appendOrReuse(create(op, type, operands, attributes)));
  setDirectedRounding(wasDirected);
  setExact(wasExact);
  return value;
}

bool Builder::roundsToZero(Op op, Type type) const {
  return directedRounding_ && traits(op).is(kRounds) && program().floatControls.roundToZero.has(type);
}

Values Builder::emitMany(Op op, Type type, uint32_t count, std::span<const Value> operands,
                         const Attributes& attributes) {
  return emitMany(op, SmallVector<Type, 8>(count, type), operands, attributes);
}

Values Builder::emitMany(Op op, std::span<const Type> types, std::span<const Value> operands,
                         const Attributes& attributes) {
  Instruction* instruction = create(op, Type::Void, operands, attributes);
  instruction->results.reserve(types.size());
  for (const Type type : types) function_.addResult(instruction, type);
  return wrapAll(appendOrReuse(instruction)->results);
}

Values Builder::emitImage(Op op, Type type, uint32_t count, Values operands, const ImageArguments& arguments,
                          Attributes attributes) {
  attributes.image.given = 0;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!arguments[i].exists()) continue;
    attributes.image.given |= 1U << i;
    operands.push_back(arguments[i]);
  }
  return emitMany(op, type, count, operands, attributes);
}

Value Builder::load(Variable variable, Value slot, Type type) {
  return emit(Op::LoadVariable, type, {slot}, {.immediate = variable});
}

void Builder::store(Variable variable, Value slot, Value value) {
  emit(Op::StoreVariable, Type::Void, {slot, value}, {.immediate = variable});
}

Values Builder::block(FunctionRef<void(Label)> body) {
  Instruction* block = function_.create(Op::Block, Type::Void);
  const size_t firstBreak = breaks_.size();
  fill(block, isReachable(), [&] {
    body(block);
    leave(block);
  });
  const Instructions breaks = takeBreaks(block, firstBreak);

  const bool onlyEnds = breaks.size() == 1 && block->body.back() == breaks[0];
  if (!breaks.empty() && !onlyEnds) return closeBlock(block, breaks);
  // Nothing jumps over any of the body, so it can stand without the Block.
  if (onlyEnds) block->body.pop_back();
  for (Instruction* instruction : block->body) append(instruction);
  if (onlyEnds) return wrapAll(breaks[0]->operands);
  scopes_.back().reachable = false;
  return {};
}

// Those from `first` on that leave `label`.
Instructions Builder::takeBreaks(Label label, size_t first) {
  Instructions taken;
  size_t kept = first;
  for (Instruction* exit : std::span(breaks_).subspan(first)) {
    if (exit->target == label) {
      taken.push_back(exit);
    } else {
      breaks_[kept++] = exit;
    }
  }
  breaks_.resize(kept);
  return taken;
}

// Gives the Block a result for each value that its Breaks disagree on, or that is not seen outside it.
Values Builder::closeBlock(Instruction* block, const Instructions& breaks) {
  Values values;
  for (size_t i = 0; i < breaks[0]->values().size(); ++i) {
    Instruction* first = breaks[0]->operands[i];
    const bool isOutside = first->isConstant() || first->id < block->id;
    if (isOutside && std::ranges::all_of(breaks, [&](Instruction* exit) { return exit->operands[i] == first; })) {
      for (Instruction* exit : breaks) exit->operands[i] = nullptr;
      values.push_back(wrap(first));
    } else {
      values.push_back(wrap(function_.addResult(block, first->type)));
    }
  }
  for (Instruction* exit : breaks) exit->operands.erase(nullptr);
  append(block);
  return values;
}

void Builder::loop(std::span<const Value> first, FunctionRef<Values(const Values&)> body) {
  Instruction* loop = create(Op::Loop, Type::Void, first, {});
  for (const Value& value : first) function_.addResult(loop, value.type());
  fill(loop, isReachable(), [&] { append(create(Op::Repeat, Type::Void, body(wrapAll(loop->results)), {})); });
  append(loop);
}

void Builder::branch(Value condition, FunctionRef<void()> body, bool likely) {
  if (condition->is(1)) return body();
  const bool taken = isReachable() && !condition->is(0);
  Instruction* branch = create(Op::If, Type::Void, {&condition, 1}, {.likely = likely});
  fill(branch, taken, body);
  if (taken) append(branch);
}

void Builder::when(Value condition, FunctionRef<void()> body) {
  block([&](Label done) {
    branch(condition, [&] {
      body();
      leave(done);
    });
  });
}

void Builder::leave(Label label, std::span<const Value> results) {
  if (!isReachable()) return;
  Instruction* exit = create(Op::Break, Type::Void, results, {});
  exit->target = label;
  breaks_.push_back(exit);
  append(exit);
}

void Builder::leaveIf(Value condition, Label label) {
  branch(condition, [&] { leave(label); });
}

void Builder::keep(Instruction* instruction, FunctionRef<void()> body) {
  if (instruction->effect() == Effect::Control) fill(instruction, true, body);
  append(instruction);
}

Instruction* Builder::create(Op op, Type type, std::span<const Value> operands, const Attributes& attributes) {
  Instruction* instruction = function_.create(op, type, attributes);
  instruction->roundsToZero = roundsToZero(op, type);
  const bool canBeFused = op == Op::FAdd || op == Op::FSub || op == Op::FMul || (op == Op::Fma && type == Type::F16);
  instruction->exact = (exact_ || instruction->roundsToZero) && canBeFused;
  instruction->operands.reserve(operands.size());
  for (const Value& operand : operands) instruction->operands.push_back(operand.get());
  return instruction;
}

Instruction* Builder::appendOrReuse(Instruction* instruction) {
  if (isReachable() && function_.allows(CompilerOptimization::ReuseValues) && ValueTable::isRepeatable(*instruction)) {
    Instruction* earlier = available_.findOrAdd(instruction, scopes_.size() - 1);
    if (earlier != instruction) return earlier;
  }
  append(instruction);
  return instruction;
}

void Builder::append(Instruction* instruction) {
  if (!isReachable()) return;
  scopes_.back().body->push_back(instruction);
  if (instruction->endsBody()) scopes_.back().reachable = false;
}

void Builder::fill(Instruction* owner, bool reachable, FunctionRef<void()> body) {
  scopes_.push_back({&owner->body, reachable});
  available_.open();
  body();
  available_.close();
  scopes_.pop_back();
}

Values Builder::wrapAll(std::span<Instruction* const> instructions) {
  Values values;
  values.reserve(instructions.size());
  for (Instruction* instruction : instructions) values.push_back(wrap(instruction));
  return values;
}

}  // namespace tuff::ir
