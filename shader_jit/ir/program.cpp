#include "shader_jit/ir/program.h"

#include <algorithm>

#include "base/arithmetic.h"

namespace tuff::ir {
namespace {

// Small enough that malloc() keeps the memory for the next pass, and does not map it afresh.
constexpr size_t kChunkInstructions = 64;

void addCalleesFirst(const Program& program, uint32_t index, std::vector<bool>& isAdded, std::vector<uint32_t>& order) {
  isAdded[index] = true;
  std::vector<uint32_t> callees;
  const auto noteCall = [&](const Instruction& instruction) {
    if (instruction.op == Op::Call) callees.push_back(instruction.immediate);
  };
  forEachInstruction(program.functions[index]->body, noteCall);
  for (const Instructions& part : program.functions[index]->parts) forEachInstruction(part, noteCall);
  for (const uint32_t callee : callees) {
    if (!isAdded[callee]) addCalleesFirst(program, callee, isAdded, order);
  }
  order.push_back(index);
}

}  // namespace

Instruction* InstructionPool::create(Op op, Type type, const Attributes& attributes) {
  if (count_ % kChunkInstructions == 0) chunks_.emplace_back().reserve(kChunkInstructions);
  Instruction& instruction = chunks_.back().emplace_back(attributes, op, type, count_);
  ++count_;
  return &instruction;
}

Instruction* InstructionPool::addResult(Instruction* owner, Type type) {
  Instruction* result = create(Op::Result, type);
  result->target = owner;
  return owner->results.emplace_back(result);
}

Instruction* InstructionPool::constant(Type type, uint64_t bits) {
  bits &= allBits(type);
  Instruction*& interned = constants_[static_cast<size_t>(type)][bits];
  if (interned != nullptr) return interned;
  interned = create(Op::Constant, type, {.immediate = bits});
  interned->shape = {kLanes, 0, static_cast<uint32_t>(std::countr_zero(bits)), bits};
  return interned;
}

Program::Program(const Target& forTarget) : target(&forTarget) { addFunction(); }

Program::Program(Program&& other) noexcept : variables(), locations() {
  *this = std::move(other);
  for (const auto& function : functions) function->program_ = this;
}

uint32_t Program::addFunction() {
  functions.push_back(std::make_unique<Function>(*this));
  return functions.size() - 1;
}

Variable Program::addVariable(uint32_t slots) {
  variables.push_back({slots});
  return static_cast<Variable>(variables.size() - 1);
}

uint32_t Program::addSite(const AccessSite& site) {
  const auto [entry, isNew] = siteIndices_.try_emplace(site.identity(), sites.size());
  if (isNew) sites.push_back(site);
  return entry->second;
}

uint64_t Program::instructionCount() const {
  uint64_t count = 0;
  for (const auto& function : functions) count += function->idCount();
  return count;
}

std::vector<uint32_t> callersFirst(const Program& program) {
  if (program.functions.size() == 1) return {0};
  std::vector<bool> isAdded(program.functions.size());
  std::vector<uint32_t> order;
  addCalleesFirst(program, 0, isAdded, order);
  std::ranges::reverse(order);
  return order;
}

uint32_t subgroupsPerBatch(const ShaderInfo& info) {
  if (info.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) return info.tessellation.outputVertices.value_or(1);
  if (info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) return batchesPerSubgroup(info);
  return divideRoundingUp(info.workgroupInvocations(), kLanes * info.joinedBatches);
}

uint32_t batchesPerSubgroup(const ShaderInfo& info) {
  if (info.hasWorkgroups()) return divideRoundingUp(std::min(info.subgroupSize, info.workgroupInvocations()), kLanes);
  const bool groupsBatches = info.stage == VK_SHADER_STAGE_FRAGMENT_BIT && info.fragment.seesSubgroup;
  return groupsBatches ? divideRoundingUp(info.subgroupSize, kLanes) : 1;
}

}  // namespace tuff::ir
