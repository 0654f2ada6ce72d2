// VK_KHR_pipeline_binary. A pipeline has one binary for each stage that it does not take from a library.
#pragma once

#include <string>

#include "base/vulkan_pipeline_binary.h"
#include "icd/core/object.h"
#include "icd/pipeline/saved_shader.h"
#include "shader_jit/cache/shader_store.h"

namespace tuff {
class Shader;
}  // namespace tuff

namespace tuff::icd {

// A stage's module and its machine code. The module serves where the code does not fit, as on another kind of CPU.
class PipelineBinary : public Handled<PipelineBinary, VkPipelineBinaryKHR, VK_OBJECT_TYPE_PIPELINE_BINARY_KHR> {
 public:
  // Throws an Error when the data is damaged or comes from another driver.
  explicit PipelineBinary(std::string_view data);

  static std::string dataOf(std::span<const uint32_t> words, const Shader& shader);

  const std::string& data() const { return data_; }
  std::span<const uint32_t> words() const { return module_.source().words; }
  // Gives `store` the machine code.
  void restore(ShaderStore& store) const;

 private:
  std::string data_;  // The length of the module's bytes, those, and then a store's.
  SavedShader module_;
};

void writeKey(const ShaderKey& key, VkPipelineBinaryKeyKHR& out);

}  // namespace tuff::icd
