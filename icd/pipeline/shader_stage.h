#pragma once

#include <array>
#include <bit>
#include <memory>
#include <string>

#include "base/robustness.h"
#include "icd/binding/pipeline_layout.h"

namespace tuff {
class Shader;
}  // namespace tuff

namespace tuff::icd {

// In the order of VkShaderStageFlagBits.
enum StageIndex : uint32_t {
  kVertex,
  kTessellationControl,
  kTessellationEvaluation,
  kGeometry,
  kFragment,
  kCompute,
  kStageCount
};

inline StageIndex indexOf(VkShaderStageFlagBits stage) {
  return static_cast<StageIndex>(std::countr_zero(static_cast<uint32_t>(stage)));
}

// "vertex shader".
const char* nameOf(StageIndex index);

// Throws an Error for a stage that is not supported.
StageIndex checkedIndexOf(VkShaderStageFlagBits stage);

// One stage of a pipeline, or a shader object.
struct ShaderStage {
  std::shared_ptr<const Shader> shader;  // Null where the pipeline has no such stage.
  BindingLocations bindings;
  Robustness robustness;

  // For messages. The module itself may be gone by then.
  std::string moduleName;
  const Object* owner = nullptr;
  uint64_t ownerSerial = 0;

  // `fragment shader "blur" of pipeline "bloom"`, with the names that there are.
  std::string describe(StageIndex index) const;
};

}  // namespace tuff::icd
