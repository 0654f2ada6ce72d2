// Turns shader text into SPIR-V at run time, so that a test or a benchmark can hold its shaders inline.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tuff::client {

using Spirv = std::vector<uint32_t>;

enum class DebugInfo { None, Lines, NonSemantic };

struct GlslOptions {
  uint32_t spirvMinorVersion = 3;
  DebugInfo debugInfo = DebugInfo::None;
  std::string fileName = "shader.glsl";
};

// Source without a #version line is GLSL 4.60. Throws std::runtime_error with the compiler's log.
Spirv compileGlsl(VkShaderStageFlagBits stage, std::string_view source, const GlslOptions& options = {});

// The result is not validated, so it may be malformed on purpose. Numeric IDs such as %7 keep their numbers.
// Throws std::runtime_error with the assembler's message.
Spirv assembleSpirv(std::string_view text, uint32_t spirvMinorVersion = 3);

}  // namespace tuff::client
