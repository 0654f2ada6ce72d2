#pragma once

#include "icd/pipeline/saved_shader.h"
#include "icd/pipeline/shader_stage.h"

namespace tuff::icd {

class Compilation;
class Device;

class ShaderObject : public Handled<ShaderObject, VkShaderEXT, VK_OBJECT_TYPE_SHADER_EXT> {
 public:
  ShaderObject(Device& device, const VkShaderCreateInfoEXT& info, Compilation& compilation);

  static Compilation plan(const VkShaderCreateInfoEXT& info);

  const ShaderStage& stage() const { return stage_; }
  std::span<const std::byte> binary() const { return binary_.bytes(); }

 private:
  SavedShader binary_;
  ShaderStage stage_;
};

}  // namespace tuff::icd
