// The values that come from the call.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "shader_jit/ir/type.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {

enum class SystemValue : uint8_t {
  LaneIndex,
  LocalIndex,     // LocalInvocationIndex: SubgroupIndex * 16 + LaneIndex.
  SubgroupIndex,  // Counts 16 lanes at a time, or whole subgroups once their batches are joined. In a tessellation
                  // control shader, the InvocationId.
  Batch,
  WorkgroupX,
  WorkgroupY,
  WorkgroupZ,
  WorkgroupCountX,
  WorkgroupCountY,
  WorkgroupCountZ,
  DrawIndex,
  BaseVertex,
  BaseInstance,
  ViewIndex,
  PatchVertices,
  Bindings,      // The ShaderBindings.
  Call,          // The ShaderCall.
  Workspace,     // Where a routine of the runtime finds its request.
  SharedMemory,  // The workgroup's.
  Constants,     // Program::constants.
  Inputs,        // The batch's.
  Outputs,
  PrivateMemory,  // The subgroup's.
  Frame,          // The function's part of that.
};

struct SystemValueTraits {
  SystemValue value;
  std::string_view name;
  Type type;
  bool changesWithBatch = false;    // Or with the subgroup.
  std::optional<size_t> callField;  // The offset in the ShaderCall of what it is, or starts from.
};

// clang-format off
inline constexpr SystemValueTraits kSystemValues[] = {
    {SystemValue::LaneIndex,       "LaneIndex",       Type::I32},
    {SystemValue::LocalIndex,      "LocalIndex",      Type::I32, true},
    {SystemValue::SubgroupIndex,   "SubgroupIndex",   Type::I32, true},
    {SystemValue::Batch,           "Batch",           Type::I32, true},
    {SystemValue::WorkgroupX,      "WorkgroupX",      Type::I32, true,  offsetof(ShaderCall, firstWorkgroup)},
    {SystemValue::WorkgroupY,      "WorkgroupY",      Type::I32, false, offsetof(ShaderCall, firstWorkgroup) + 4},
    {SystemValue::WorkgroupZ,      "WorkgroupZ",      Type::I32, false, offsetof(ShaderCall, firstWorkgroup) + 8},
    {SystemValue::WorkgroupCountX, "WorkgroupCountX", Type::I32, false, offsetof(ShaderCall, workgroupCount)},
    {SystemValue::WorkgroupCountY, "WorkgroupCountY", Type::I32, false, offsetof(ShaderCall, workgroupCount) + 4},
    {SystemValue::WorkgroupCountZ, "WorkgroupCountZ", Type::I32, false, offsetof(ShaderCall, workgroupCount) + 8},
    {SystemValue::DrawIndex,       "DrawIndex",       Type::I32, false, offsetof(ShaderCall, drawIndex)},
    {SystemValue::BaseVertex,      "BaseVertex",      Type::I32, false, offsetof(ShaderCall, baseVertex)},
    {SystemValue::BaseInstance,    "BaseInstance",    Type::I32, false, offsetof(ShaderCall, baseInstance)},
    {SystemValue::ViewIndex,       "ViewIndex",       Type::I32, false, offsetof(ShaderCall, viewIndex)},
    {SystemValue::PatchVertices,   "PatchVertices",   Type::I32, false, offsetof(ShaderCall, patchVertices)},
    {SystemValue::Bindings,        "Bindings",        Type::I64, false, offsetof(ShaderCall, bindings)},
    {SystemValue::Call,            "Call",            Type::I64},
    {SystemValue::Workspace,       "Workspace",       Type::I64, false, offsetof(ShaderCall, scratch)},
    {SystemValue::SharedMemory,    "SharedMemory",    Type::I64, false, offsetof(ShaderCall, scratch)},
    {SystemValue::Constants,       "Constants",       Type::I64},
    {SystemValue::Inputs,          "Inputs",          Type::I64, true,  offsetof(ShaderCall, inputs)},
    {SystemValue::Outputs,         "Outputs",         Type::I64, true,  offsetof(ShaderCall, outputs)},
    {SystemValue::PrivateMemory,   "PrivateMemory",   Type::I64, true,  offsetof(ShaderCall, scratch)},
    {SystemValue::Frame,           "Frame",           Type::I64, true},
};
// clang-format on

constexpr const SystemValueTraits& traits(SystemValue value) { return kSystemValues[static_cast<size_t>(value)]; }

static_assert([] {
  for (const SystemValueTraits& row : kSystemValues) {
    if (&traits(row.value) != &row) return false;
  }
  return true;
}());

}  // namespace tuff::ir
