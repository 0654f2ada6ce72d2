#include "shader_jit/spirv/source_location.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

// Every access keeps a copy of its names.
constexpr size_t kMaxNameLength = 512;

// A block without an instance name, as GLSL allows, goes by the name of its type.
std::string variableName(const Module& module, Id variable) {
  std::string name = module.debugName(variable);
  if (!name.empty()) return name;
  // An untyped variable names its type itself, or has none.
  const Instruction& definition = module.definition(variable);
  const Instruction& typeHolder =
      definition.opcode == kOpUntypedVariable ? definition : module.definition(definition.type);
  if (typeHolder.operands.size() < 2) return "";
  const Instruction* type = &module.definition(typeHolder.operand(1));
  if (type->opcode == OpTypeArray || type->opcode == OpTypeRuntimeArray) type = &module.definition(type->operand(0));
  return module.debugName(type->result);
}

void readLine(const Module& module, const Instruction& marker, SourceLocation& location) {
  Id file = marker.operand(0);
  location.line = marker.operand(1);
  if (marker.opcode != OpLine) {
    const Instruction debugLine = marker.from(2);
    file = module.definition(debugLine.operand(0)).from(2).operand(0);
    location.line = module.definition(debugLine.operand(1)).operand(0);
  }
  location.file = module.definition(file).string(0).substr(0, kMaxNameLength);
}

}  // namespace

SourceLocation locate(const Module& module, const Instruction& instruction, Id variable) {
  SourceLocation location{.instruction = nameOf(instruction.opcode), .word = instruction.word};
  if (variable != 0) location.variable = variableName(module, variable).substr(0, kMaxNameLength);
  if (const Instruction* marker = module.lineMarkerOf(instruction)) {
    within(*marker, [&] { readLine(module, *marker, location); });
  }
  return location;
}

}  // namespace tuff::spirv
