#include "icd/pipeline/ray_stages.h"

#include <algorithm>

#include "base/error.h"
#include "runtime/rays/ray_dispatcher.h"

namespace tuff::icd {
namespace {

constexpr VkShaderStageFlags kGeneralStages =
    VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR | VK_SHADER_STAGE_CALLABLE_BIT_KHR;

uint32_t rayFlagsOf(VkPipelineCreateFlags2 flags) {
  // Of SPIR-V's RayFlags.
  constexpr uint32_t kSkipTriangles = 0x100;
  constexpr uint32_t kSkipBoxes = 0x200;

  uint32_t rayFlags = 0;
  if ((flags & VK_PIPELINE_CREATE_RAY_TRACING_SKIP_TRIANGLES_BIT_KHR) != 0) rayFlags |= kSkipTriangles;
  if ((flags & VK_PIPELINE_CREATE_RAY_TRACING_SKIP_AABBS_BIT_KHR) != 0) rayFlags |= kSkipBoxes;
  return rayFlags;
}

ShaderGroup shadersOf(const StageSet& group) {
  const auto shader = [&](StageIndex index) { return group[index] ? group[index]->shader.get() : nullptr; };
  ShaderGroup shaders{
      .closestHit = shader(kClosestHit), .anyHit = shader(kAnyHit), .intersection = shader(kIntersection)};
  for (const StageIndex index : {kRayGeneration, kMiss, kCallable}) {
    if (group[index] != nullptr) shaders.general = shader(index);
  }
  return shaders;
}

}  // namespace

RayStages::RayStages(const VkRayTracingPipelineCreateInfoKHR& info, VkPipelineCreateFlags2 flags,
                     std::span<const RayStages* const> libraries)
    : maxRecursionDepth_(std::min(info.maxPipelineRayRecursionDepth, kMaxRayRecursionDepth)),
      addedRayFlags_(rayFlagsOf(flags)) {
  stages_.resize(info.stageCount);
  for (const RayStages* library : libraries)
    stages_.insert(stages_.end(), library->stages_.begin(), library->stages_.end());

  for (const auto& group : std::span(info.pGroups, info.groupCount)) addGroup(info, group);
  size_t first = info.stageCount;
  for (const RayStages* library : libraries) {
    addGroupsOf(*library, first);
    first += library->stages_.size();
  }
}

void RayStages::addGroup(const VkRayTracingPipelineCreateInfoKHR& info,
                         const VkRayTracingShaderGroupCreateInfoKHR& group) {
  StageSet stages{};
  const auto add = [&](const char* member, uint32_t place, VkShaderStageFlags allowed) {
    if (place == VK_SHADER_UNUSED_KHR) return;
    // vkd3d-proton names the stages of libraries too, by counting on from the pipeline's own.
    VkShaderStageFlagBits stage{};
    if (place < stages_.size())
      stage = place < info.stageCount ? info.pStages[place].stage : stages_[place].shader->info().stage;
    if ((stage & allowed) == 0) {
      fail(VK_ERROR_UNKNOWN, "the ", member, " of shader group ", groups_.size(), " is ", place,
           ", but the pipeline's ", stages_.size(), " stages have none of that kind there");
    }
    stages[indexOf(stage)] = &stages_[place];
  };
  if (group.type == VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR) {
    add("generalShader", group.generalShader, kGeneralStages);
  } else {
    add("closestHitShader", group.closestHitShader, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR);
    add("anyHitShader", group.anyHitShader, VK_SHADER_STAGE_ANY_HIT_BIT_KHR);
  }
  if (group.type == VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR) {
    add("intersectionShader", group.intersectionShader, VK_SHADER_STAGE_INTERSECTION_BIT_KHR);
  }
  groups_.push_back(stages);
}

// `first` is where the copies of its stages start.
void RayStages::addGroupsOf(const RayStages& library, size_t first) {
  for (StageSet group : library.groups_) {
    for (const ShaderStage*& stage : group) {
      if (stage != nullptr) stage = &stages_[first + (stage - library.stages_.data())];
    }
    groups_.push_back(group);
  }
}

void RayStages::link() {
  std::vector<ShaderGroup> shaders(groups_.size());
  std::ranges::transform(groups_, shaders.begin(), shadersOf);
  shaders_ = std::make_unique<const ShaderGroups>(std::move(shaders));
}

}  // namespace tuff::icd
