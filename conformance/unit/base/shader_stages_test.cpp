#include "base/shader_stages.h"

#include "conformance/support/catch.h"

namespace tuff {
namespace {

TEST_CASE("a stage is found by its own bit, and by no other mask") {
  for (const StageRow& stage : kShaderStages) CHECK(findStage(stage.bit) == &stage);
  CHECK(findStage(0) == nullptr);
  CHECK(findStage(VK_SHADER_STAGE_ALL_GRAPHICS) == nullptr);
  CHECK(findStage(VK_SHADER_STAGE_SUBPASS_SHADING_BIT_HUAWEI) == nullptr);
}

TEST_CASE("a bind point is found by Vulkan's number, and has the stages that Vulkan gives it") {
  CHECK(findBindPoint(VK_PIPELINE_BIND_POINT_COMPUTE) == kComputeBindPoint);
  CHECK(!findBindPoint(VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI).has_value());
  CHECK(stagesOf(kGraphicsBindPoint) ==
        (VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT));
  CHECK(stagesOf(kComputeBindPoint) == VK_SHADER_STAGE_COMPUTE_BIT);
}

}  // namespace
}  // namespace tuff
