#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "base/function_ref.h"
#include "shader_jit/ir/program.h"
#include "shader_jit/ir/value_table.h"
#include "shader_jit/runtime_symbols.h"

namespace tuff::ir {

class Builder;

// An instruction's value, with the builder that arithmetic on it goes to (see value.h). A default one is no value.
class Value {
 public:
  Value() = default;
  Value(Builder& builder, Instruction* instruction) : builder_(&builder), instruction_(instruction) {}

  Builder& builder() const { return *builder_; }
  Instruction* get() const { return instruction_; }
  Instruction* operator->() const { return instruction_; }
  Type type() const { return instruction_->type; }
  bool exists() const { return instruction_ != nullptr; }

 private:
  Builder* builder_ = nullptr;
  Instruction* instruction_ = nullptr;
};

using Values = SmallVector<Value, 4>;

// A Block that is being built.
using Label = Instruction*;

// The operands of an image instruction, by TextureArgument. Those that it lacks do not exist.
using ImageArguments = std::array<Value, kTextureArgumentCount>;

// Appends instructions to a function. It folds constants, simplifies, and reuses equal values as it goes, and drops
// what cannot be reached.
class Builder {
 public:
  explicit Builder(Function& function);
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;

  Function& function() const { return function_; }
  Program& program() const { return function_.program(); }
  Value wrap(Instruction* instruction) { return {*this, instruction}; }

  Value constant(Type type, uint64_t bits) { return wrap(function_.constant(type, bits)); }
  Value floatConstant(Type type, double number);
  Value boolean(bool value) { return constant(Type::Bool, value ? 1 : 0); }
  Value u32(uint32_t value) { return constant(Type::I32, value); }
  Value system(SystemValue value);
  Value symbol(RuntimeSymbol which);

  // An operation with one value, or with none if `type` is Void.
  Value emit(Op op, Type type, std::span<const Value> operands = {}, const Attributes& attributes = {});
  Value emit(Op op, Type type, std::initializer_list<Value> operands, const Attributes& attributes = {}) {
    return emit(op, type, std::span(operands), attributes);
  }

  // An operation with `count` results of `type`.
  Values emitMany(Op op, Type type, uint32_t count, std::span<const Value> operands, const Attributes& attributes);

  // The same, with results of these types.
  Values emitMany(Op op, std::span<const Type> types, std::span<const Value> operands, const Attributes& attributes);

  // The same for an image operation: `arguments` follow `operands`, and set ImageAccess::given.
  Values emitImage(Op op, Type type, uint32_t count, Values operands, const ImageArguments& arguments,
                   Attributes attributes);

  Value load(Variable variable, Value slot, Type type);
  void store(Variable variable, Value slot, Value value);

  // Sets Attributes::exact on the float arithmetic that follows, or stops doing so. Returns the setting that it had.
  bool setExact(bool exact) { return std::exchange(exact_, exact); }

  // The same for whether that arithmetic takes the program's rounding mode. Otherwise it rounds to nearest.
  bool setDirectedRounding(bool directed) { return std::exchange(directedRounding_, directed); }

  // Whether that operation, emitted now, would have Attributes::roundsToZero.
  bool roundsToZero(Op op, Type type) const;

  // A Block, whose body may leave() it. The end of the body leaves it too, with no values. Returns its results: none at
  // all if nothing leaves it.
  Values block(FunctionRef<void(Label)> body);

  // A Loop, which runs until its body leaves an enclosing Block. The body takes the current values and gives the next.
  void loop(std::span<const Value> first, FunctionRef<Values(const Values&)> body);

  // The lanes where `condition` holds run `body`, which must end by leaving a Block. The others go on.
  void branch(Value condition, FunctionRef<void()> body, bool likely = false);

  // The lanes where `condition` holds run `body`, and then all go on together.
  void when(Value condition, FunctionRef<void()> body);

  void leave(Label label, std::span<const Value> results = {});
  void leaveIf(Value condition, Label label);

  // Appends an instruction that exists already, as it is. `body` fills its body, if it has one.
  void keep(Instruction* instruction, FunctionRef<void()> body);

  // Whether any lane can get here. Until the current body ends, nothing more is kept of code that none can.
  bool isReachable() const { return scopes_.back().reachable; }

 private:
  struct Scope {
    Instructions* body;
    bool reachable;
  };

  Instruction* create(Op op, Type type, std::span<const Value> operands, const Attributes& attributes);
  Instruction* appendOrReuse(Instruction* instruction);
  void append(Instruction* instruction);
  void fill(Instruction* owner, bool reachable, FunctionRef<void()> body);
  Instructions takeBreaks(Label label, size_t first);
  Values closeBlock(Instruction* block, const Instructions& breaks);
  Values wrapAll(std::span<Instruction* const> instructions);

  Function& function_;
  std::vector<Scope> scopes_;
  ValueTable available_;
  Instructions breaks_;  // To the Blocks that are open.
  bool exact_ = false;
  bool directedRounding_ = false;
};

}  // namespace tuff::ir
