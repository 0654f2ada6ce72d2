// Small modules for the tests of the SPIR-V reader.
#pragma once

#include <string>

#include "shader_jit/spirv/reader.h"
#include "tools/client/shaders.h"

namespace tuff {

inline ir::Program readGlsl(VkShaderStageFlagBits stage, const std::string& source,
                            const client::GlslOptions& options = {}) {
  return spirv::read({.words = client::compileGlsl(stage, source, options), .stage = stage});
}

inline ir::Program readCompute(const client::Spirv& words) {
  return spirv::read({.words = words, .stage = VK_SHADER_STAGE_COMPUTE_BIT});
}

// A compute shader around `body`, which ends its last block. `%x` is an integer and `%c` a boolean that are not
// constant, and `%out` points to a shared integer.
inline client::Spirv computeModule(const std::string& body, const std::string& declarations = "") {
  return client::assembleSpirv(R"(
    OpCapability Shader
    %glsl = OpExtInstImport "GLSL.std.450"
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %index
    OpExecutionMode %main LocalSize 16 1 1
    OpDecorate %index BuiltIn LocalInvocationIndex
    %void = OpTypeVoid
    %procedure = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %float = OpTypeFloat 32
    %uvec2 = OpTypeVector %uint 2
    %input = OpTypePointer Input %uint
    %shared = OpTypePointer Workgroup %uint
    %index = OpVariable %input Input
    %out = OpVariable %shared Workgroup
    %one = OpConstant %uint 1
    %two = OpConstant %uint 2
    %half = OpConstant %float 0.5
  )" + declarations + R"(
    %main = OpFunction %void None %procedure
    %entry = OpLabel
    %x = OpLoad %uint %index
    %c = OpULessThan %bool %x %two
  )" + body + "\nOpFunctionEnd");
}

}  // namespace tuff
