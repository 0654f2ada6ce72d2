#include "shader_jit/spirv/rules.h"

#include <algorithm>

#include "shader_jit/spirv/calls.h"

namespace tuff::spirv {
namespace {

std::vector<Rule> sortedRules() {
  std::vector<Rule> all{{spv::Op::OpFunctionCall, translateCall}};
  for (const Rules rules : {arithmeticRules(), atomicRules(), compositeRules(), constantRules(), conversionRules(),
                            cooperativeMatrixRules(), extendedRules(), imageRules(), matrixRules(), pointerRules(),
                            rayQueryRules(), rayTracingRules(), stageRules(), subgroupRules()}) {
    all.insert(all.end(), rules.begin(), rules.end());
  }
  std::ranges::sort(all, {}, &Rule::opcode);
  return all;
}

}  // namespace

Handler handlerOf(spv::Op opcode) {
  static const std::vector<Rule> kRules = sortedRules();
  const auto rule = std::ranges::lower_bound(kRules, opcode, {}, &Rule::opcode);
  if (rule == kRules.end() || rule->opcode != opcode) refuse("it is not supported here");
  return rule->handler;
}

bool definesConstant(spv::Op opcode) {
  const Rules rules = constantRules();
  return std::ranges::find(rules, opcode, &Rule::opcode) != rules.end();
}

}  // namespace tuff::spirv
