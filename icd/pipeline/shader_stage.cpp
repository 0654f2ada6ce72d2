#include "icd/pipeline/shader_stage.h"

#include "base/error.h"

namespace tuff::icd {

StageIndex checkedIndexOf(VkShaderStageFlagBits stage) {
  if (indexOf(stage) >= kStageCount)
    fail(VK_ERROR_FEATURE_NOT_PRESENT, "shader stage ", hex(stage), " is not supported");
  return indexOf(stage);
}

const char* nameOf(StageIndex index) {
  constexpr std::array kNames{"vertex shader",
                              "tessellation control shader",
                              "tessellation evaluation shader",
                              "geometry shader",
                              "fragment shader",
                              "compute shader"};
  return kNames[index];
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
