#pragma once

#include <string>
#include <string_view>

#include "base/vulkan.h"
#include "shader_jit/ir/program.h"
#include "shader_jit/shader_key.h"

namespace tuff {

// The files of one shader in the TUFF_DUMP folder. Each is written as soon as it is known, so a shader that fails to
// compile leaves the forms that it reached.
class ShaderDump {
 public:
  // With no folder, it writes nothing.
  ShaderDump(const std::string& folder, VkShaderStageFlagBits stage, const ShaderKey& key);

  bool isWanted() const { return !stem_.empty(); }
  void write(std::string_view extension, std::string_view contents) const;

  // Our own form, with each value's lane shape.
  void write(const ir::Program& program) const;

 private:
  std::string stem_;
};

}  // namespace tuff
