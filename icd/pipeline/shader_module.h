#pragma once

#include <span>
#include <vector>

#include "icd/core/object.h"

namespace tuff::icd {

// Throws an Error when the size is not a whole number of words. The rest is checked when a stage is compiled.
std::span<const uint32_t> spirvWords(const void* code, size_t bytes);

class ShaderModule : public Handled<ShaderModule, VkShaderModule, VK_OBJECT_TYPE_SHADER_MODULE> {
 public:
  explicit ShaderModule(std::span<const uint32_t> code) : words(code.begin(), code.end()) {}

  const std::vector<uint32_t> words;
};

}  // namespace tuff::icd
