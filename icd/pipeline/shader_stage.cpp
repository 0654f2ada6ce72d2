#include "icd/pipeline/shader_stage.h"

#include "base/error.h"

namespace tuff::icd {

StageIndex checkedIndexOf(VkShaderStageFlagBits stage) {
  if (indexOf(stage) >= kStageCount)
    fail(VK_ERROR_FEATURE_NOT_PRESENT, "shader stage ", hex(stage), " is not supported");
  return indexOf(stage);
}

std::string ShaderStage::describe(StageIndex index) const {
  constexpr std::array<std::string_view, kStageCount> kNames{
      "vertex", "tessellation control", "tessellation evaluation", "geometry", "fragment", "compute"};
  std::string text = concat(kNames[index], " shader");
  if (!moduleName.empty()) text += " " + quote(moduleName);
  if (const std::string name = owner->name(); !name.empty()) {
    text += (owner->objectType() == VK_OBJECT_TYPE_PIPELINE ? " of pipeline " : " ") + quote(name);
  }
  return text;
}

}  // namespace tuff::icd
