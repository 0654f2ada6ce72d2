#include "icd/pipeline/shader_stage.h"

#include "base/error.h"
#include "icd/core/chain.h"

namespace tuff::icd {

StageIndex indexOf(VkShaderStageFlagBits stage) {
  const StageRow* row = findStage(stage);
  if (row == nullptr) fail(VK_ERROR_FEATURE_NOT_PRESENT, "shader stage ", hex(stage), " is not supported");
  return row->index;
}

std::string nameOf(StageIndex index) { return concat(kShaderStages[index].name, " shader"); }

std::optional<uint32_t> requiredSubgroupSizeIn(const void* next) {
  const auto* required = findInChain<VkPipelineShaderStageRequiredSubgroupSizeCreateInfo>(next);
  return required != nullptr ? std::optional(required->requiredSubgroupSize) : std::nullopt;
}

std::string ShaderStage::describe(StageIndex index) const {
  std::string text = nameOf(index);
  if (!moduleName.empty()) text += " " + quote(moduleName);
  if (const std::string name = owner->name(); !name.empty()) {
    text += (owner->objectType() == VK_OBJECT_TYPE_PIPELINE ? " of pipeline " : " ") + quote(name);
  }
  return text;
}

}  // namespace tuff::icd
