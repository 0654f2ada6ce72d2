#include "shader_jit/probes.h"

#include "shader_jit/ray_call.h"
#include "shader_jit/slots.h"

namespace tuff {

std::array<uint32_t, 3> invocationSlots(VkShaderStageFlagBits stage) {
  constexpr uint32_t kLaunchId = offsetof(RayInputs, launchId) / sizeof(Slot);
  switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: return {kVertexIndexSlot, kInstanceIndexSlot, kNoSlot};
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return {kPrimitiveIdSlot, kNoSlot, kNoSlot};
    case VK_SHADER_STAGE_GEOMETRY_BIT: return {kPrimitiveIdSlot, kInvocationIdSlot, kNoSlot};
    case VK_SHADER_STAGE_FRAGMENT_BIT: return {kPositionSlot, kPositionSlot + 1, kNoSlot};
    case VK_SHADER_STAGE_TASK_BIT_EXT:
    case VK_SHADER_STAGE_MESH_BIT_EXT:
    case VK_SHADER_STAGE_COMPUTE_BIT: return {kNoSlot, kNoSlot, kNoSlot};
    default: return {kLaunchId, kLaunchId + 1, kLaunchId + 2};
  }
}

}  // namespace tuff
