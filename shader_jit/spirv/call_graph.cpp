#include "shader_jit/spirv/call_graph.h"

#include "shader_jit/spirv/rules.h"
#include "shader_jit/spirv/translator.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

// A weight is about one operation of the IR. Copies of up to this much take LLVM a tenth of a second.
constexpr uint64_t kMostInlinedWeight = 8000;
constexpr uint64_t kCallWeight = 10;
constexpr uint64_t kLeastWeight = 4 * kCallWeight;

uint64_t weightOf(spv::Op opcode) {
  if (opcode == OpLoad || opcode == OpStore || opcode == OpAccessChain || opcode == OpVariable) return 1;
  const bool isOfMatrices = opcode >= OpMatrixTimesScalar && opcode <= OpOuterProduct;
  const bool isOfImages = opcode >= OpImageSampleImplicitLod && opcode <= OpImageWrite;
  return opcode == OpExtInst || isOfMatrices || isOfImages ? 10 : 2;
}

// Whether the batches of a large subgroup may wait for each other at such an instruction.
bool joinsBatches(spv::Op opcode) {
  return opcode == OpMemoryBarrier || std::ranges::count(subgroupRules(), opcode, &Rule::opcode) != 0;
}

}  // namespace

void CallGraph::survey(Translator& translator, Id entryPoint) {
  countCalls(translator.module, entryPoint);
  if (facts_.size() > 1) weigh(translator, entryPoint);
}

void CallGraph::countCalls(const Module& module, Id entryPoint) {
  facts_.try_emplace(entryPoint);
  for (std::vector<Id> open{entryPoint}; !open.empty();) {
    const Function& function = module.function(open.back());
    open.pop_back();
    for (const Instruction* instruction : function.body) {
      if (instruction->opcode != OpFunctionCall) continue;
      const auto [entry, isNew] = facts_.try_emplace(instruction->operand(0));
      ++entry->second.callCount;
      if (isNew) open.push_back(entry->first);
    }
  }
}

const CallGraph::Facts& CallGraph::weigh(Translator& translator, Id id) {
  Facts& facts = facts_.at(id);
  State& state = states_[id];
  facts.mustInline |= state == State::Open;
  if (state != State::New) return facts;
  state = State::Open;
  const Translator::Nesting nesting(translator);
  const Function& function = translator.module.function(id);
  for (const Instruction* instruction : function.body) {
    const spv::Op opcode = instruction->opcode;
    facts.mustInline |= opcode == OpControlBarrier || opcode == OpEmitMeshTasksEXT;
    facts.mustInline |= translator.info.subgroupSize > kLanes && joinsBatches(opcode);
    facts.terminates |=
        opcode == OpKill || opcode == OpTerminateInvocation || isVerdict(opcode) || opcode == OpReportIntersectionKHR;
    if (opcode != OpFunctionCall) {
      facts.weight += weightOf(opcode);
      continue;
    }
    const Facts& callee =
        within(*instruction, [&]() -> const Facts& { return weigh(translator, instruction->operand(0)); });
    facts.mustInline |= callee.mustInline;
    facts.terminates |= callee.terminates;
    facts.weight = std::min<uint64_t>(facts.weight + (callee.staysFunction ? kCallWeight : callee.weight), UINT32_MAX);
  }
  state = State::Done;
  const bool isAsked = hasFlag(function.declaration->operand(0), spv::FunctionControlMask::DontInline);
  const bool isLong =
      facts.weight >= kLeastWeight && facts.weight * (std::max(facts.callCount, 1U) - 1) > kMostInlinedWeight;
  facts.staysFunction = !facts.mustInline && (isAsked || isLong);
  return facts;
}

uint32_t CallGraph::indexOf(Translator& translator, const Instance& instance) {
  const auto [entry, isNew] = indices_.try_emplace(instance);
  if (isNew) {
    entry->second = translator.program.addFunction();
    pending.emplace_back(instance, entry->second);
  }
  return entry->second;
}

}  // namespace tuff::spirv
