// The parts that all reports are made of.
#pragma once

#include <array>
#include <initializer_list>
#include <string>

#include "icd/execution/bound_objects.h"
#include "icd/report/finding.h"
#include "shader_jit/access_monitor.h"

namespace tuff::icd {

// "1 byte", "2 bytes".
std::string amount(int64_t count, const char* unit);

// With `separator` between them. Empty clauses are left out.
std::string join(std::initializer_list<std::string> clauses, const char* separator = "; ");

// "a storage buffer".
const char* nounOf(AccessKind kind);

// `noun "name"`, or nothing where the object has no name. Messengers get the object either way.
std::string mention(Finding& finding, const char* noun, const Object* object);

// `OpLoad of "Source" at smooth.comp:8`.
std::string sourceOf(const SourceLocation& location);

// `in the miss shader of pipeline "paths", group 2`.
std::string shaderOf(const BoundObjects& bound, StageIndex stage, uint32_t group);

// "pixel (3, 4)".
std::string invocationOf(StageIndex stage, const std::array<uint32_t, 3>& invocation);

FindingPlace placeOf(const ShaderStage& stage, const SourceLocation& location);

}  // namespace tuff::icd
