#pragma once

#include <string>
#include <string_view>

#include "base/vulkan.h"
#include "shader_jit/cache/shader_key.h"

namespace tuff {

// "fragment-0123456789abcdef": what a shader is called in dumps and in profiles.
std::string shaderName(VkShaderStageFlagBits stage, const ShaderKey& key);

// The files of one shader in the TUFF_DUMP folder. Each is written as soon as it is known, so a shader that fails to
// compile leaves the forms that it reached.
class ShaderDump {
 public:
  // With no folder, it writes nothing.
  ShaderDump(const std::string& folder, VkShaderStageFlagBits stage, const ShaderKey& key);

  bool isWanted() const { return !stem_.empty(); }
  void write(std::string_view extension, std::string_view contents) const;

 private:
  std::string stem_;
};

}  // namespace tuff
