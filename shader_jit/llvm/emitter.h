// The state that the parts of the LLVM back end share, and the parts themselves.
#pragma once

#include "shader_jit/llvm/lane_builder.h"
#include "shader_jit/llvm/parts.h"
#include "shader_jit/llvm/scratch_layout.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::jit {

using ir::Instruction;
using ir::Op;

// A value whose Shape is scalar is held as its lane 0, and any other as a vector.
class Emitter : public LaneBuilder {
 public:
  Emitter(llvm::Function& function, const ir::Program& source)
      : LaneBuilder(function, *source.target),
        program(source),
        shapes(source),
        scratch(source),
        partPlan(planParts(source)),
        values_(source.idCount()) {}

  const ir::Program& program;
  const ir::Shapes shapes;
  const ScratchLayout scratch;
  const PartPlan partPlan;

  // Where the code that is being emitted runs.
  Value* batch = nullptr;
  Value* subgroup = nullptr;
  Value* entryMask = nullptr;  // The lanes that started the shader.
  Value* mask = nullptr;       // The active lanes. There is always at least one, so scalar code is safe to run.
  llvm::AllocaInst* liveMask = nullptr;     // Of a fragment shader: the lanes that are not helpers.
  std::vector<llvm::BasicBlock*> barriers;  // The block after each.
  std::vector<Part> parts;

  Value* shaderCall() { return function().getArg(0); }
  Value* callField(llvm::Type* type, size_t offset);

  // The active lanes whose stores count.
  Value* storingMask() { return liveMask != nullptr ? both(mask, get(liveMask)) : mask; }

  bool isScalar(const Instruction* value) const { return shapes.of(value).isScalar(); }
  llvm::Type* typeOf(const Instruction* value) {
    return isScalar(value) ? scalarType(value->type) : vectorType(value->type);
  }

  void define(const Instruction* value, Value* emitted) { values_[value->id] = emitted; }
  void defineResults(const Instruction& instruction, const Values& emitted);

  Value* scalar(const Instruction* value);  // Its Shape must be scalar.
  Value* vector(const Instruction* value);
  Value* lane(const Instruction* value, Value* index);

  // `value` in the form that `model` is held in.
  Value* like(const Instruction* model, const Instruction* value) {
    return isScalar(model) ? scalar(value) : vector(value);
  }

 private:
  std::vector<Value*> values_;
};

void emitBody(Emitter& e, const ir::Instructions& body);

Value* emitArithmetic(Emitter& e, const Instruction& instruction);
Value* emitAcrossLanes(Emitter& e, const Instruction& instruction);
Value* emitSystemValue(Emitter& e, ir::SystemValue value);
Values emitRead(Emitter& e, const Instruction& read);  // A Read or a Peek.
void emitWrite(Emitter& e, const Instruction& write);
Values emitUpdate(Emitter& e, const Instruction& update);
void emitCall(Emitter& e, const Instruction& instruction);

// One operation of emitArithmetic(), on values that are all scalars or all vectors. The first has type `from`.
Value* compute(LaneBuilder& b, Op op, ir::Type type, ir::Type from, llvm::ArrayRef<Value*> operands);

}  // namespace tuff::jit
