// The binary form of a shader object: its source, signed by this version of the driver. The application's robustness
// features may differ when it is loaded, so it holds no machine code.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "shader_jit/shader_source.h"

namespace tuff::icd {

class SavedShader {
 public:
  explicit SavedShader(const ShaderSource& source);

  // Throws an Error when the bytes are damaged or come from another driver.
  explicit SavedShader(std::span<const std::byte> bytes);

  SavedShader(const SavedShader&) = delete;
  SavedShader& operator=(const SavedShader&) = delete;

  std::span<const std::byte> bytes() const { return bytes_; }

  // Points into this object.
  const ShaderSource& source() const { return source_; }

 private:
  void parse();

  std::vector<std::byte> bytes_;
  VkSpecializationInfo specialization_{};
  ShaderSource source_{};
};

}  // namespace tuff::icd
