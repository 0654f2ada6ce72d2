#pragma once

#include <span>
#include <vector>

#include "base/small_vector.h"
#include "descriptors/texture.h"
#include "shader_jit/access_monitor.h"
#include "shader_jit/ir/encoding.h"
#include "shader_jit/ir/lane_shape.h"
#include "shader_jit/ir/memory_order.h"
#include "shader_jit/ir/ops.h"
#include "shader_jit/ir/system_values.h"

namespace tuff::ir {

enum class Space : uint8_t {
  StorageBuffer,  // The base is the address of the descriptor's record.
  UniformBuffer,
  DeviceAddress,  // The base is the address.
  Shared,         // The base is zero. Offsets count from Access::start, and end at Access::size.
  TaskPayload,    // The same.
  PushConstants,  // The same.
  Constants,      // The same, in Program::constants.
  Slots,          // Of a Read or a Write: an invocation's own memory, which is there for inactive lanes too.
  Tally,          // A worker's stand-in for a storage buffer. The base is one of ShaderCall::tallies.
};

// A memory access reaches up to four consecutive components, at byte index * stride + offset of its base. The index
// stands apart from the offset so that it can be checked before the product wraps. Both are signed I32s, but
// with 64-bit indexing the index into a storage buffer may be an I64.
struct Access {
  Space space = Space::StorageBuffer;
  bool readOnly = false;    // Nothing writes this memory while the shader runs.
  bool isVolatile = false;  // Another invocation may: every execution must reach memory.
  bool isAliased = false;   // Another declaration may lead to this memory. Of Slots: another shader owns them.
  uint32_t stride = 0;
  uint32_t start = 0;
  uint32_t size = 0;

  bool operator==(const Access&) const = default;
};

struct ImageAccess {
  uint32_t given = 0;  // A bit for each TextureArgument. Those operands follow the others, in that order.
  VkFormat format = VK_FORMAT_UNDEFINED;  // What a storage image declares.
  SampleOperation operation = SampleOperation::ImplicitLod;
  uint8_t gatherComponent = 0;
  TextureShape shape = TextureShape::Flat;
  bool texelBuffer = false;
  bool isUniform = false;      // Once it is checked: every lane has the same texture and sampler.
  bool isAlwaysValid = false;  // The same: its Texture can be read even where the shader would not have.
  bool asksResidency = false;  // Of a sample or a read: its first result is the residency code.
  bool storage = false;        // It is a storage image or a storage texel buffer.

  bool operator==(const ImageAccess&) const = default;
};

// All of an instruction that is not a value. Each operation uses the few fields that concern it.
struct Attributes {
  uint64_t immediate = 0;
  uint32_t location = 0;      // Of an access: an index into Program::locations.
  bool exact = false;         // Of float arithmetic: it is not to be fused with its neighbours.
  bool roundsToZero = false;  // Of float arithmetic, until lowerFloatControls().
  bool likely = false;        // Of an If: nearly every batch takes it.
  bool rare = false;     // Of a Read or a Write: few batches get to it, so its code should be short before it is quick.
  bool hasLane = false;  // Of a Write: its guard holds in at least one lane.
  bool isPhi = false;    // Of a GetLocal or a SetLocal: each SetLocal goes straight on to the GetLocal.
  AccessKind kind{};     // Of a CheckIndex: what is accessed, and how.
  AccessVerb verb{};
  AtomicOp atomic = AtomicOp::Exchange;
  std::array<Encoding, 2> encodings{};  // Of the factors of a MatrixMultiplyAdd.
  MemoryOrder order;                    // Of an access, a Fence or a Barrier.
  Access access;
  ImageAccess image;
};

struct Instruction;
using Instructions = std::vector<Instruction*>;
using Operands = SmallVector<Instruction*, 4>;

// An instruction, which is also its value where it has just one.
struct Instruction : Attributes {
  Op op = Op::Constant;
  Type type = Type::Void;
  uint32_t id = 0;  // Dense, in order of creation.
  Operands operands;
  Instructions results;
  Instructions body;
  Instruction* target = nullptr;  // The Block of a Break, the Label of a jump, or the instruction of a Result.
  LaneShape shape;                // Of a constant, and from lowerMasks() on of every value.

  bool isConstant() const { return op == Op::Constant; }
  bool is(uint64_t bits) const { return isConstant() && immediate == bits; }
  bool is(SystemValue value) const { return op == Op::System && systemValue() == value; }
  bool isA(uint16_t anyOfClasses) const { return traits(op).is(anyOfClasses); }
  Effect effect() const { return traits(op).effect; }
  bool isPure() const { return effect() == Effect::Pure; }
  // In flat code these stand in no list: a back end makes them where it needs them.
  bool isFree() const { return op == Op::Constant || op == Op::System || op == Op::Symbol; }
  // Other batches may run before the instruction that follows it.
  bool yields() const { return op == Op::Barrier || op == Op::Rendezvous; }
  bool endsBody() const { return op == Op::Break || op == Op::Repeat || op == Op::Loop; }
  SystemValue systemValue() const { return static_cast<SystemValue>(immediate); }

  // The operation must have an operand of that role.
  Instruction* operand(Role role) const { return operands[traits(op).positionOf(role)]; }
  Instruction*& operand(Role role) { return operands[traits(op).positionOf(role)]; }
  Instruction* address() const { return operand(Role::Address); }
  Instruction* offset() const { return operand(Role::Offset); }
  Instruction* guard() const { return operand(Role::Guard); }
  Instruction* condition() const { return operand(Role::Condition); }
  Instruction* slot() const { return operand(Role::Slot); }
  Instruction* value() const { return operand(Role::Value); }
  std::span<Instruction* const> values() const {
    return std::span(operands).subspan(traits(op).positionOf(Role::Value));
  }
};

// Calls visit(instruction) for all in `body` and the bodies inside it, in order.
template <class Visit>
void forEachInstruction(const Instructions& body, const Visit& visit) {
  for (Instruction* instruction : body) {
    visit(*instruction);
    if (!instruction->body.empty()) forEachInstruction(instruction->body, visit);
  }
}

}  // namespace tuff::ir
