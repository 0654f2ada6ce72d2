#include "icd/execution/phrases.h"

#include "base/text.h"

namespace tuff::icd {

std::string amount(int64_t count, const char* unit) { return concat(count, " ", unit, count == 1 ? "" : "s"); }

std::string join(std::initializer_list<std::string> clauses, const char* separator) {
  std::string text;
  for (const std::string& clause : clauses) text += concat(text.empty() || clause.empty() ? "" : separator, clause);
  return text;
}

const char* nounOf(AccessKind kind) {
  constexpr std::array kNouns{
      "a storage buffer", "a uniform buffer", "shared memory",  "the task payload",   "push constants",
      "a device address", "an image",         "a texel buffer", "a descriptor array", "a local variable",
      "an input",         "an output",        "a vector"};
  return kNouns[static_cast<size_t>(kind)];
}

std::string mention(Finding& finding, const char* noun, const Object* object) {
  if (object == nullptr) return "";
  finding.objects.push_back(object);
  const std::string name = object->name();
  return name.empty() ? "" : concat(noun, quote(name));
}

std::string sourceOf(const SourceLocation& location) {
  const std::string variable = location.variable.empty() ? "" : " of " + quote(location.variable);
  if (location.file.empty()) return concat(location.instruction, variable, " at word ", location.word);
  // In the form that editors follow, unless the name needs escaping.
  const std::string quoted = quote(location.file);
  const bool plain = quoted.size() == location.file.size() + 2;
  return concat(location.instruction, variable, " at ", plain ? location.file : quoted, ":", location.line);
}

std::string shaderOf(const BoundObjects& bound, StageIndex stage, uint32_t group) {
  return concat("in the ", bound.stage(stage, group).describe(stage),
                group < bound.groups.size() ? concat(", group ", group) : "");
}

std::string invocationOf(StageIndex stage, const std::array<uint32_t, 3>& invocation) {
  const auto [x, y, z] = invocation;
  if (kShaderStages[stage].bindPoint == kRayTracingBindPoint) return concat("launch ID (", x, ", ", y, ", ", z, ")");
  switch (stage) {
    case kTask:
    case kMesh:
    case kCompute: return concat("invocation (", x, ", ", y, ", ", z, ")");
    case kVertex: return concat("vertex ", x, " of instance ", y);
    case kFragment: return concat("pixel (", x, ", ", y, ")");
    default: return concat("invocation ", y, " of primitive ", x);
  }
}

FindingPlace placeOf(const ShaderStage& stage, const SourceLocation& location) {
  return {stage.moduleName, stage.owner->name(), location.file, location.line};
}

}  // namespace tuff::icd
