#pragma once

#include <vector>

#include "base/vulkan_commands.h"
#include "icd/core/object.h"

namespace tuff::icd {

class Pipeline;
struct ShaderStage;

// The pipelines, or the shader objects, that generated commands choose among. An entry is null until it is written.
class ExecutionSet
    : public Handled<ExecutionSet, VkIndirectExecutionSetEXT, VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT> {
 public:
  explicit ExecutionSet(const VkIndirectExecutionSetCreateInfoEXT& info);

  void write(uint32_t index, VkPipeline pipeline);
  void write(uint32_t index, VkShaderEXT shader);

  // Null past the end too.
  const Pipeline* pipeline(uint32_t index) const { return index < pipelines_.size() ? pipelines_[index] : nullptr; }
  const ShaderStage* shader(uint32_t index) const { return index < shaders_.size() ? shaders_[index] : nullptr; }

 private:
  std::vector<const Pipeline*> pipelines_;
  std::vector<const ShaderStage*> shaders_;
};

}  // namespace tuff::icd
