#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/robustness.h"
#include "base/shader_stages.h"
#include "icd/binding/pipeline_layout.h"

namespace tuff {
class Shader;
}  // namespace tuff

namespace tuff::icd {

// Throws an Error for a stage that is not supported.
StageIndex indexOf(VkShaderStageFlagBits stage);

// "vertex shader".
std::string nameOf(StageIndex index);

// What the chain of a pipeline's stage, or of a shader object, asks for.
std::optional<uint32_t> requiredSubgroupSizeIn(const void* next);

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

// Null for each stage that is not in it.
using StageSet = PerStage<const ShaderStage*>;

}  // namespace tuff::icd
