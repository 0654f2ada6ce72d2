#include "shader_jit/ir/program.h"

#include <utility>

#include "base/arithmetic.h"

namespace tuff::ir {

Instruction* Program::create(Op op, Type type, const Attributes& attributes) {
  return &instructions_.emplace_back(Instruction{attributes, op, type, idCount()});
}

Instruction* Program::addResult(Instruction* owner, Type type) {
  Instruction* result = create(Op::Result, type);
  result->target = owner;
  return owner->results.emplace_back(result);
}

Instruction* Program::constant(Type type, uint64_t bits) {
  bits &= allBits(type);
  Instruction*& interned = interned_[{type, bits}];
  if (interned == nullptr) interned = create(Op::Constant, type, {.immediate = bits});
  return interned;
}

Variable Program::addVariable(uint32_t slots) {
  variableSlots.push_back(slots);
  return static_cast<Variable>(variableSlots.size() - 1);
}

uint32_t Program::addSite(const AccessSite& site) {
  const uint64_t binding = site.binding ? uint64_t{site.binding->set} << 32 | site.binding->binding : UINT64_MAX;
  const auto [entry, isNew] = siteIndices_.try_emplace({site.location.word, static_cast<uint64_t>(site.kind),
                                                        static_cast<uint64_t>(site.verb), site.checksIndex, binding},
                                                       sites.size());
  if (isNew) sites.push_back(site);
  return entry->second;
}

Program Program::takeCode() {
  Program code(*target);
  std::swap(code.prologue, prologue);
  std::swap(code.body, body);
  std::swap(code.instructions_, instructions_);
  std::swap(code.interned_, interned_);
  return code;
}

uint32_t subgroupsPerBatch(const ShaderInfo& info) {
  if (info.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) return info.tessellation.outputVertices.value_or(1);
  return divideRoundingUp(info.workgroupInvocations(), kLanes);
}

}  // namespace tuff::ir
