#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/vulkan.h"
#include "runtime/rays/shader_groups.h"
#include "runtime/workers.h"

namespace tuff {

class Tracer;

inline constexpr uint32_t kMaxRayRecursionDepth = 31;

// One vkCmdTraceRaysKHR.
struct RayLaunch {
  const ShaderGroups* groups;
  const ShaderBindings* bindings;
  uint32_t maxRecursionDepth;
  uint32_t addedRayFlags;  // SPIR-V's SkipTrianglesKHR and SkipAABBsKHR, from the pipeline's flags.
  VkStridedDeviceAddressRegionKHR generation;
  VkStridedDeviceAddressRegionKHR miss;
  VkStridedDeviceAddressRegionKHR hit;
  VkStridedDeviceAddressRegionKHR callable;
  std::array<uint32_t, 3> size;
};

// Runs ray-tracing pipelines for one queue.
class RayDispatcher {
 public:
  explicit RayDispatcher(Workers& workers);
  ~RayDispatcher();

  // Returns when every ray has ended. Throws ShaderStopped as Shader::run() does.
  void launch(const RayLaunch& launch);

 private:
  Workers& workers_;
  std::vector<std::unique_ptr<Tracer>> tracers_;  // By worker.
};

}  // namespace tuff
