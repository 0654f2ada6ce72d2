#pragma once

#include <string>
#include <vector>

#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"

namespace tuff {

// A copy of all that a shader is made from, for compiling it after the call that gave it has returned.
class OwnedSource {
 public:
  OwnedSource(const ShaderSource& source, const ShaderOptions& options);
  OwnedSource(const OwnedSource&) = delete;
  OwnedSource& operator=(const OwnedSource&) = delete;

  const ShaderSource& source() const { return source_; }
  const ShaderOptions& options() const { return options_; }

 private:
  const std::vector<uint32_t> words_;
  const std::string entryPoint_;
  const std::vector<BindingLocation> bindings_;
  const std::vector<HeapMapping> mappings_;
  std::vector<VkSpecializationMapEntry> mapEntries_;
  std::vector<std::byte> constants_;
  VkSpecializationInfo specialization_{};
  ShaderSource source_;
  ShaderOptions options_;
};

}  // namespace tuff
