// The binary form of a shader object: its source, signed by this version of the driver. The application's robustness
// features may differ when it is loaded, so it holds no machine code.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "shader_jit/shader_source.h"

namespace tuff::icd {

class ShaderBinary {
 public:
  explicit ShaderBinary(const ShaderSource& source);

  // Throws an Error when the bytes are damaged or come from another driver.
  explicit ShaderBinary(std::span<const std::byte> bytes);

  ShaderBinary(const ShaderBinary&) = delete;
  ShaderBinary& operator=(const ShaderBinary&) = delete;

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
