// What the parts of the robustness pass share.
#pragma once

#include <optional>
#include <vector>

#include "shader_jit/ir/value.h"
#include "shader_jit/passes/shape.h"
#include "shader_jit/shader_options.h"

namespace tuff::ir {

// The descriptor that an access goes through.
struct Descriptor {
  Value record;
  bool isUniform = false;
  // These are not known for a pointer that is chosen at run time.
  const BindingLocation* binding = nullptr;
  Value element;
  bool isSurelyAccessed = false;  // It is uniform, and every batch makes an access through it.

  // Whether what the record points to can be read even where the shader would not have read it.
  bool isAlwaysValid() const {
    return isSurelyAccessed || (binding != nullptr && !binding->partiallyBound && element->isConstant());
  }

  Value field(Type type, size_t offset) const {
    return record.builder().emit(Op::DescriptorField, type, {record}, {.immediate = offset});
  }

  // BufferRecord::range().
  Value range() const {
    const Value size = resizeUnsigned(Type::I64, field(Type::I32, offsetof(BufferRecord, size)));
    const Value excess = resizeUnsigned(Type::I64, field(Type::I32, offsetof(BufferRecord, excess)));
    return select(equal(size, 0), size, size + (excess << BufferRecord::kExcessShift));
  }

  // Of its binding.
  Value count() const {
    return record.builder().emit(Op::DescriptorCount, Type::I32, {}, {.immediate = record->immediate});
  }
};

// Whether a record that starts with this word is a TexelBufferRecord.
inline Value isTexelBuffer(Value firstWord) {
  const Value code = firstWord >> ImageRecord::kAddressBits & ImageRecord::kShapeMask;
  return equal(code, ImageRecord::codeOf(TextureShape::Buffer));
}

// One access that is being replaced.
struct PendingAccess {
  Builder& builder;
  const ShaderOptions& options;
  const Instruction& old;
  Values operands;
  SmallVector<LaneShape, 8> shapes;  // Of the operands.
  Descriptor descriptor;             // Of the first operand, where that is a record.
  bool isUnconditional;              // Every batch makes it.

  Values* excused;  // Takes the conditions under which a lane's indices need no report of their own.

  Value operand(Role role) const { return operands[traits(old.op).positionOf(role)]; }
  const LaneShape& shape(Role role) const { return shapes[traits(old.op).positionOf(role)]; }
  std::span<const Value> values() const { return std::span(operands).subspan(traits(old.op).positionOf(Role::Value)); }

  // Whether helper invocations make it. They stand outside the primitive, or were demoted because their data is not
  // valid, so a correct program sends them out of bounds, and they are checked in every mode.
  bool isMadeByHelpers() const;
};

// Each gives the values that stand for the old instruction's results.
Values lowerMemoryAccess(const PendingAccess& access);
Values lowerImageAccess(const PendingAccess& access, const Descriptor& sampler);
Values lowerTexelBufferAccess(const PendingAccess& access);

// What a report says of an access. The values are integers, and a position is signed.
struct Violation {
  AccessKind kind;
  Value happened;
  Values position;
  Values limit;
  uint32_t bytes = 0;
  Value isRuledOut;  // For the whole batch, where a scalar compare can tell.
};

// Lowers a CheckIndex.
void reportIndex(const PendingAccess& check);

// Each does nothing while reports are off.
void report(const PendingAccess& access, const Violation& violation);
void reportElement(const PendingAccess& access, const Descriptor& descriptor);

}  // namespace tuff::ir
