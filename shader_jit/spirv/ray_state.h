#pragma once

#include "shader_jit/ray_query.h"
#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

// A RayQuery, or RayInputs, that lies in a variable. A field is named by its offset in bytes.
class RaySlots {
 public:
  RaySlots(ir::Variable variable, Value firstSlot) : variable_(variable), first_(firstSlot) {}

  // The stage's inputs.
  explicit RaySlots(ir::Builder& builder) : RaySlots(ir::kInputs, builder.u32(0)) {}

  // The structure that is a field of this one.
  RaySlots at(size_t field) const { return {variable_, first_ + field / sizeof(Slot)}; }

  Value word(size_t field) const { return load(field, ir::Type::I32)[0]; }
  Values words(size_t field, uint32_t count) const { return load(field, ir::Type::I32, count); }
  Values floats(size_t field, uint32_t count) const { return load(field, ir::Type::F32, count); }
  Value address(size_t field) const;

  void store(size_t field, const Values& values) const;

 private:
  Values load(size_t field, ir::Type type, uint32_t count = 1) const;

  ir::Variable variable_;
  Value first_;
};

// What ray queries and the built-ins of hit shaders can tell of one of a query's two hits.
class HitView {
 public:
  // `field` is the hit's offset in RayQuery.
  HitView(const RaySlots& query, size_t field) : query_(query), hit_(query.at(field)) {}

  const RaySlots& slots() const { return hit_; }

  // A word of the RayInstance, or zero where there is no hit.
  Value instanceWord(size_t field) const { return readInstance(field, ir::Type::I32, 1)[0]; }

  // One of its matrices, as four columns of three.
  Values matrix(size_t field) const;

  Values objectRayOrigin() const;
  Values objectRayDirection() const;

 private:
  Values readInstance(size_t field, ir::Type type, uint32_t count) const;
  Values toObjectSpace(const Values& vector, bool isPoint) const;

  RaySlots query_;
  RaySlots hit_;
};

// The structure that an operand stands for, as its low and its high word.
Values structureOperand(Operation& op, size_t index);

// The lanes that are active, as an I64.
Value activeLanes(ir::Builder& builder);

// Keeps a variable in memory, so that the runtime can reach it, and gives its address.
Value addressOfVariable(Translator& translator, ir::Variable variable);

}  // namespace tuff::spirv
