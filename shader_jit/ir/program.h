// Tuff's own form of a shader: scalar SSA with structured control flow, and every call inlined.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <vector>

#include "base/compiler_optimizations.h"
#include "descriptors/texture.h"
#include "shader_jit/ir/float_controls.h"
#include "shader_jit/ir/ops.h"
#include "shader_jit/shader_binary.h"
#include "shader_jit/target.h"

namespace tuff::ir {

enum class Space : uint8_t {
  StorageBuffer,  // The base is the address of the descriptor's record.
  UniformBuffer,
  DeviceAddress,  // The base is the address.
  Shared,         // The base is zero. Offsets count from Access::start, and end at Access::size.
  PushConstants,  // The same.
  Constants,      // The same, in Program::constants.
  Slots,          // Of a Read or a Write: an invocation's own memory, which is there for inactive lanes too.
  Tally,          // A worker's stand-in for a storage buffer. The base is one of ShaderCall::tallies.
};

// A memory access reaches up to four consecutive components, at byte index * stride + offset of its base. The index
// stands apart from the offset so that it can be checked before the product wraps. Both are signed I32s.
struct Access {
  Space space = Space::StorageBuffer;
  bool readOnly = false;    // Nothing writes this memory while the shader runs.
  bool isVolatile = false;  // Another invocation may: every execution must reach memory.
  bool isAliased = false;   // The module says that another declaration may lead to this memory.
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
  bool storage = false;  // It is a storage image or a storage texel buffer.

  bool operator==(const ImageAccess&) const = default;
};

// All of an instruction that is not a value. Each operation uses the few fields that concern it.
struct Attributes {
  uint64_t immediate = 0;
  uint32_t location = 0;      // Of an access: an index into Program::locations.
  bool exact = false;         // Of float arithmetic: it is not to be fused with its neighbours.
  bool roundsToZero = false;  // Of float arithmetic, until lowerFloatControls().
  bool likely = false;        // Of an If: nearly every batch takes it.
  bool rare = false;  // Of a Read or a Write: few batches get to it, so its code should be short before it is quick.
  AccessKind kind{};  // Of a CheckIndex: what is accessed, and how.
  AccessVerb verb{};
  AtomicOp atomic = AtomicOp::Exchange;
  Access access;
  ImageAccess image;
};

struct Instruction;
using Instructions = std::vector<Instruction*>;

// An instruction, which is also its value where it has just one.
struct Instruction : Attributes {
  Op op = Op::Constant;
  Type type = Type::Void;
  uint32_t id = 0;  // Dense, in order of creation.
  Instructions operands;
  Instructions results;  // Of an operation that ops.h shows with an arrow, a Block or a Loop.
  Instructions body;
  Instruction* target = nullptr;  // The Block of a Break, or the instruction of a Result.

  bool isConstant() const { return op == Op::Constant; }
  bool is(uint64_t bits) const { return isConstant() && immediate == bits; }
  bool isPure() const { return infoOf(op).purity == Purity::Pure; }
  bool endsBody() const { return op == Op::Break || op == Op::Repeat || op == Op::Loop; }
};

// An array of slots that each invocation has to itself. A 64-bit value takes two, any other one, and a slot is always
// accessed with one type. An index past the end is clamped.
using Variable = uint32_t;

// The stage's blocks of slots (shader_jit/slots.h) are the first two variables. They are accessed as I32 or F32.
inline constexpr Variable kInputs = 0;
inline constexpr Variable kOutputs = 1;

class Program {
 public:
  explicit Program(const Target& forTarget = targetOf(bestCpu())) : target(&forTarget) {}
  Program(Program&&) = default;  // NOLINT(performance-noexcept-move-constructor): moving a deque allocates.

  const Target* target;
  ShaderInfo info;
  FloatControls floatControls;
  bool hasInvariantOutput = false;  // Then a product is fused only within the SPIR-V instruction that makes it.
  bool hasDemotedLanes = false;     // It has a Demote that does not end the invocation.
  CompilerSwitches switches;
  Instructions prologue;  // Runs once a call.
  Instructions body;      // Runs for each batch. It needs no instruction to end it.
  std::vector<uint32_t> variableSlots{kSlotsPerBlock, kSlotsPerBlock};  // The size of each Variable.
  std::vector<std::byte> constants;
  std::vector<SourceLocation> locations{1};
  std::vector<AccessSite> sites;
  CheckCounts checks;
  uint32_t privateBytes = 0;  // Of one subgroup, once variables have addresses.

  bool allows(CompilerOptimization optimization) const { return switches.isOn(optimization); }

  // A new instruction, which is in no body yet.
  Instruction* create(Op op, Type type, const Attributes& attributes = {});
  Instruction* addResult(Instruction* owner, Type type);
  Instruction* constant(Type type, uint64_t bits);
  Variable addVariable(uint32_t slots);

  // The index of `site`. The copies of an instruction that inlining and unrolling make share one.
  uint32_t addSite(const AccessSite& site);

  // One more than the highest id.
  uint32_t idCount() const { return static_cast<uint32_t>(instructions_.size()); }

  // Hands over all the instructions and leaves the program with none, for a pass to fill it again.
  Program takeCode();

 private:
  std::deque<Instruction> instructions_;
  std::map<std::pair<Type, uint64_t>, Instruction*> interned_;
  std::map<std::array<uint64_t, 5>, uint32_t> siteIndices_;
};

// How often the body runs for one batch: for each subgroup of a workgroup, or each invocation of a patch.
uint32_t subgroupsPerBatch(const ShaderInfo& info);

// Calls visit(instruction) for all in `body` and the bodies inside it, in order.
template <class Visit>
void forEachInstruction(const Instructions& body, const Visit& visit) {
  for (Instruction* instruction : body) {
    visit(*instruction);
    forEachInstruction(instruction->body, visit);
  }
}

}  // namespace tuff::ir
