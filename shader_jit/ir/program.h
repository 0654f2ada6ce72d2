// The IR of a shader: scalar SSA with structured control flow.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <unordered_map>

#include "base/compiler_optimizations.h"
#include "shader_jit/ir/float_controls.h"
#include "shader_jit/ir/instruction.h"
#include "shader_jit/ir/lane_pattern.h"
#include "shader_jit/shader_binary.h"
#include "shader_jit/target.h"

namespace tuff::ir {

class Program;

// An array of slots that each invocation has to itself. A 64-bit value takes two, any other one, and a slot is always
// accessed with one type. An index past the end is clamped.
using Variable = uint32_t;

// The stage's blocks of slots (shader_jit/slots.h) are the first two variables. They are accessed as I32 or F32.
inline constexpr Variable kInputs = 0;
inline constexpr Variable kOutputs = 1;

struct VariableInfo {
  uint32_t slots;
  bool isGlobal = false;           // More than one function may access it, or the runtime may.
  bool isIncomingPayload = false;  // It is global, and lies in the memory of the shader that passed it.
  bool mayBeUnwritten = false;     // It is the shader's own, and reading it before it is written is to be reported.
  uint32_t offset = 0;  // Once it has an address: in the private memory if it is global, and else in its frame.
};

// The origin of a variable's value that nothing has written, until a read takes the blame.
inline constexpr uint32_t kUnwritten = UINT32_MAX;

struct JumpCase {
  uint64_t value;
  Instruction* label;
};
using JumpTable = std::vector<JumpCase>;

// Owns instructions, and keeps their addresses.
class InstructionPool {
 public:
  // A new instruction, which is in no body yet.
  Instruction* create(Op op, Type type, const Attributes& attributes = {});
  Instruction* addResult(Instruction* owner, Type type);
  Instruction* constant(Type type, uint64_t bits);

  // One more than the highest id.
  uint32_t idCount() const { return count_; }

 private:
  std::vector<std::vector<Instruction>> chunks_;
  std::array<std::unordered_map<uint64_t, Instruction*>, kTypeCount> constants_;
  uint32_t count_ = 0;
};

class Function : public InstructionPool {
 public:
  explicit Function(Program& program) : program_(&program) {}

  Program& program() const { return *program_; }
  bool isEntry() const;
  bool allows(CompilerOptimization optimization) const;

  Instructions prologue;  // Of the entry point: it runs once for all of a ShaderCall's batches.
  Instructions body;      // It needs no instruction to end it.

  uint32_t passedValues = 0;            // Its parameters or its results, whichever are more.
  std::vector<bool> varyingParameters;  // Empty where all are taken to be.
  uint32_t frameBytes = 0;              // Once variables have addresses.

  // Once it is flat.
  std::vector<JumpTable> jumpTables;
  uint32_t localCount = 0;
  std::vector<Instructions> parts;

 private:
  friend class Program;

  Program* program_;
};

class Program {
 public:
  explicit Program(const Target& forTarget = targetOf(bestCpu()));
  Program(Program&& other) noexcept;

  // What the functions share.
  const Target* target;
  ShaderInfo info;
  FloatControls floatControls;
  bool hasInvariantOutput = false;  // Then a product is fused only within the SPIR-V instruction that makes it.
  bool hasDemotedLanes = false;     // It has a Demote that does not end the invocation.
  bool hasBareRecords = false;      // A descriptor that is chosen at run time may be a kBareRecord.
  std::optional<uint64_t> chaosSeed;
  bool hasVulkanMemoryModel = false;
  bool keepsAccesses = false;  // An access stays even when nothing needs its value, so that both tiers report it.
  CompilerSwitches switches;
  std::vector<VariableInfo> variables{{kSlotsPerBlock, true}, {kSlotsPerBlock, true}};
  std::vector<std::byte> constants;
  std::vector<SourceLocation> locations{1};
  std::vector<uint32_t> uniformLocations;  // Those whose descriptor lacks NonUniform, in order, if that is checked.
  std::vector<AccessSite> sites;
  std::vector<LanePattern> patterns;
  CheckCounts checks;
  uint32_t globalBytes = 0;    // Of a subgroup's private memory. The entry point's frame follows them.
  uint32_t privateBytes = 0;   // The same, with the deepest stack of frames.
  uint32_t exchangeBytes = 0;  // Through which the batches of a subgroup pass values. They follow the shared memory.
  uint64_t scratchBytes = 0;   // Once it is flat.

  // The first is the entry point.
  std::vector<std::unique_ptr<Function>> functions;

  Function& entry() const { return *functions.front(); }
  uint32_t addFunction();

  bool allows(CompilerOptimization optimization) const { return switches.isOn(optimization); }

  Variable addVariable(uint32_t slots);

  // The index of `site`. The copies of an instruction that inlining and unrolling make share one.
  uint32_t addSite(const AccessSite& site);

  // Of all the functions.
  uint64_t instructionCount() const;

 private:
  Program& operator=(Program&&) = default;

  std::map<AccessSite::Identity, uint32_t> siteIndices_;
};

inline bool Function::isEntry() const { return this == &program_->entry(); }
inline bool Function::allows(CompilerOptimization optimization) const { return program_->allows(optimization); }

// The indices of the functions that the entry point reaches, each before those that it calls.
std::vector<uint32_t> callersFirst(const Program& program);

// How often the body runs for one batch: for each 16 invocations of a workgroup, each subgroup whose batches are
// joined, or each invocation of a patch. For a fragment shader, it is the number of batches that run together.
uint32_t subgroupsPerBatch(const ShaderInfo& info);

// How many batches of 16 lanes hold the invocations of a subgroup. Where that is too few, its last lanes are inactive.
uint32_t batchesPerSubgroup(const ShaderInfo& info);

}  // namespace tuff::ir
