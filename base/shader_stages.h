// The shader stages and the pipeline bind points that Tuff has. Vulkan's own numbers for both have gaps, so arrays are
// indexed by a row's place in these tables.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "base/vulkan.h"

namespace tuff {

enum BindPointIndex : uint32_t { kGraphicsBindPoint, kComputeBindPoint, kRayTracingBindPoint };

struct BindPointRow {
  BindPointIndex index;
  VkPipelineBindPoint value;
};

inline constexpr auto kBindPoints = std::to_array<BindPointRow>({
    {kGraphicsBindPoint, VK_PIPELINE_BIND_POINT_GRAPHICS},
    {kComputeBindPoint, VK_PIPELINE_BIND_POINT_COMPUTE},
    {kRayTracingBindPoint, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR},
});

enum StageIndex : uint32_t {
  kVertex,
  kTessellationControl,
  kTessellationEvaluation,
  kGeometry,
  kFragment,
  kTask,
  kMesh,
  kCompute,
  kRayGeneration,
  kAnyHit,
  kClosestHit,
  kMiss,
  kIntersection,
  kCallable
};

struct StageRow {
  StageIndex index;
  VkShaderStageFlagBits bit;
  std::string_view name;       // In messages, before "shader".
  std::string_view shortName;  // In the names of TUFF_DUMP's files.
  BindPointIndex bindPoint;
  uint32_t executionModel;  // SPIR-V's.
};

inline constexpr auto kShaderStages = std::to_array<StageRow>({
    {kVertex, VK_SHADER_STAGE_VERTEX_BIT, "vertex", "vertex", kGraphicsBindPoint, 0},
    {kTessellationControl, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, "tessellation control", "control",
     kGraphicsBindPoint, 1},
    {kTessellationEvaluation, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "tessellation evaluation", "evaluation",
     kGraphicsBindPoint, 2},
    {kGeometry, VK_SHADER_STAGE_GEOMETRY_BIT, "geometry", "geometry", kGraphicsBindPoint, 3},
    {kFragment, VK_SHADER_STAGE_FRAGMENT_BIT, "fragment", "fragment", kGraphicsBindPoint, 4},
    {kTask, VK_SHADER_STAGE_TASK_BIT_EXT, "task", "task", kGraphicsBindPoint, 5364},
    {kMesh, VK_SHADER_STAGE_MESH_BIT_EXT, "mesh", "mesh", kGraphicsBindPoint, 5365},
    {kCompute, VK_SHADER_STAGE_COMPUTE_BIT, "compute", "compute", kComputeBindPoint, 5},
    {kRayGeneration, VK_SHADER_STAGE_RAYGEN_BIT_KHR, "ray generation", "generation", kRayTracingBindPoint, 5313},
    {kAnyHit, VK_SHADER_STAGE_ANY_HIT_BIT_KHR, "any-hit", "any-hit", kRayTracingBindPoint, 5315},
    {kClosestHit, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, "closest-hit", "closest-hit", kRayTracingBindPoint, 5316},
    {kMiss, VK_SHADER_STAGE_MISS_BIT_KHR, "miss", "miss", kRayTracingBindPoint, 5317},
    {kIntersection, VK_SHADER_STAGE_INTERSECTION_BIT_KHR, "intersection", "intersection", kRayTracingBindPoint, 5314},
    {kCallable, VK_SHADER_STAGE_CALLABLE_BIT_KHR, "callable", "callable", kRayTracingBindPoint, 5318},
});

template <class T>
using PerBindPoint = std::array<T, kBindPoints.size()>;
template <class T>
using PerStage = std::array<T, kShaderStages.size()>;

// Null unless `bit` is exactly one stage that Tuff has.
constexpr const StageRow* findStage(VkShaderStageFlags bit) {
  for (const StageRow& stage : kShaderStages) {
    if (stage.bit == bit) return &stage;
  }
  return nullptr;
}

constexpr std::optional<BindPointIndex> findBindPoint(VkPipelineBindPoint value) {
  for (const BindPointRow& point : kBindPoints) {
    if (point.value == value) return point.index;
  }
  return std::nullopt;
}

constexpr VkShaderStageFlags stagesOf(BindPointIndex point) {
  VkShaderStageFlags bits = 0;
  for (const StageRow& stage : kShaderStages) {
    if (stage.bindPoint == point) bits |= stage.bit;
  }
  return bits;
}

inline constexpr VkShaderStageFlags kAllStages = [] {
  VkShaderStageFlags bits = 0;
  for (const StageRow& stage : kShaderStages) bits |= stage.bit;
  return bits;
}();

consteval bool isInIndexOrder(const auto& table) {
  for (uint32_t place = 0; place < table.size(); ++place) {
    if (table[place].index != place) return false;
  }
  return true;
}
static_assert(isInIndexOrder(kBindPoints) && isInIndexOrder(kShaderStages));

}  // namespace tuff
