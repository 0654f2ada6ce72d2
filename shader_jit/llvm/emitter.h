// The state that the parts of the LLVM back end share, and the parts themselves.
#pragma once

#include "shader_jit/ir/program.h"
#include "shader_jit/llvm/lane_builder.h"

namespace tuff::jit {

using ir::Instruction;
using ir::Op;

// The LLVM function of each of a program's functions, by index. Null for one that nothing calls.
using Callees = std::vector<llvm::Function*>;

// What is emitted for a function's values, by id. Its parts share it.
using EmittedValues = std::vector<Value*>;

// A value whose shape is scalar is held as its lane 0, and any other as a vector.
class Emitter : public LaneBuilder {
 public:
  Emitter(llvm::Function& function, const ir::Function& from, EmittedValues& values)
      : LaneBuilder(function, *from.program().target), source(from), program(from.program()), values_(values) {}

  const ir::Function& source;
  const ir::Program& program;

  // Every function takes these two.
  Value* shaderCall() { return function().getArg(0); }
  Value* frame() { return function().getArg(1); }

  static bool isScalar(const Instruction* value) { return value->shape.isScalar(); }
  llvm::Type* heldType(ir::Type type, const ir::LaneShape& shape) {
    return shape.isScalar() ? scalarType(type) : vectorType(type);
  }

  void define(const Instruction* value, Value* emitted) { values_[value->id] = emitted; }
  void defineResults(const Instruction& instruction, const Values& emitted);

  Value* scalar(const Instruction* value);  // Its shape must be scalar.
  Value* vector(const Instruction* value);
  Value* lane(const Instruction* value, Value* index);
  Value* pointer(const Instruction* address) { return CreateIntToPtr(lane(address, getInt32(0)), getPtrTy()); }

  // `value` in the form that `model` is held in.
  Value* like(const Instruction* model, const Instruction* value) {
    return isScalar(model) ? scalar(value) : vector(value);
  }

 private:
  Value* freeValue(const Instruction& value);
  Value* constants();

  EmittedValues& values_;
};

// Fills the emitter's function with flat code. `parts` are those of its source.
void emitCode(Emitter& e, const ir::Instructions& code, const Callees& callees, const Callees& parts);

Value* emitArithmetic(Emitter& e, const Instruction& instruction);
Value* emitByteDot(Emitter& e, const Instruction& dot);
Value* emitAcrossLanes(Emitter& e, const Instruction& instruction);
Values emitRead(Emitter& e, const Instruction& read);  // A Read or a Peek.
void emitWrite(Emitter& e, const Instruction& write);
Values emitReadPattern(Emitter& e, const Instruction& read);
void emitWritePattern(Emitter& e, const Instruction& write);
Values emitUpdate(Emitter& e, const Instruction& update);

// LLVM moves no access past it. Nor does the CPU, where the order concerns other threads.
void emitFence(Emitter& e, const ir::MemoryOrder& order);

// One operation of emitArithmetic(), on values that are all scalars or all vectors. The first has type `from`.
Value* compute(LaneBuilder& b, Op op, ir::Type type, ir::Type from, llvm::ArrayRef<Value*> operands);

}  // namespace tuff::jit
