#pragma once

#include <memory>
#include <span>
#include <vector>

#include "icd/pipeline/shader_stage.h"
#include "runtime/rays/shader_groups.h"

namespace tuff::icd {

// The stages and groups of a ray-tracing pipeline: its own, and then those of each library. Stages are compiled apart,
// so linking only copies them, with the robustness modes that they have.
class RayStages {
 public:
  // The first `info.stageCount` stages are left empty. Throws an Error for a group that names no fitting stage.
  RayStages(const VkRayTracingPipelineCreateInfoKHR& info, VkPipelineCreateFlags2 flags,
            std::span<const RayStages* const> libraries);
  RayStages(const RayStages&) = delete;
  RayStages& operator=(const RayStages&) = delete;

  // To be called once every stage has its shader.
  void link();

  std::span<ShaderStage> stages() { return stages_; }
  std::span<const ShaderStage> stages() const { return stages_; }
  std::span<const StageSet> groups() const { return groups_; }
  const ShaderGroups& shaders() const { return *shaders_; }
  uint32_t maxRecursionDepth() const { return maxRecursionDepth_; }
  uint32_t addedRayFlags() const { return addedRayFlags_; }

 private:
  void addGroup(const VkRayTracingPipelineCreateInfoKHR& info, const VkRayTracingShaderGroupCreateInfoKHR& group);
  void addGroupsOf(const RayStages& library, size_t first);

  std::vector<ShaderStage> stages_;
  std::vector<StageSet> groups_;  // They point into stages_.
  std::unique_ptr<const ShaderGroups> shaders_;
  uint32_t maxRecursionDepth_;
  uint32_t addedRayFlags_;
};

}  // namespace tuff::icd
