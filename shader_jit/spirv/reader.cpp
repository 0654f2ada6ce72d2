#include "shader_jit/spirv/reader.h"

#include "shader_jit/spirv/calls.h"
#include "shader_jit/spirv/control_flow.h"
#include "shader_jit/spirv/entry_point.h"
#include "shader_jit/spirv/variables.h"

namespace tuff::spirv {

ir::Program read(const ShaderSource& source, const ShaderOptions& options, const Target& target, size_t stackBytes) {
  ir::Program program(target);
  Translator translator(source, options, program, stackBytes);
  const EntryPoint entryPoint = findEntryPoint(translator.module, source);
  readExecutionModes(translator, entryPoint);
  program.info.fragment.seesSubgroup = translator.module.usesSubgroups();
  program.hasVulkanMemoryModel = translator.module.hasVulkanMemoryModel();
  translator.variableUses = findVariableUses(translator.module, entryPoint.function);
  declareGlobalVariables(translator, entryPoint);
  translator.calls.survey(translator, entryPoint.function);
  translateEntryPoint(translator, entryPoint.function);
  translateCallees(translator);
  return program;
}

}  // namespace tuff::spirv
