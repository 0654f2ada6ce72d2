// Modules in assembly, with instructions that Debian 12's assembler does not know.
#pragma once

#include <regex>
#include <string>

#include "base/text.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {

// One instruction as raw words. The assembler takes them for operands unless the instruction before can have no more.
inline std::string rawInstruction(uint32_t opcode, const std::string& operands) {
  const std::regex word("\\S+");
  const auto count = std::distance(std::sregex_iterator(operands.begin(), operands.end(), word), {});
  return concat("\n!", (count + 1) << 16 | opcode, " ", operands, "\n");
}

// A workgroup of 16 around `body`, where %i is the invocation. Bindings 0 to 3 are %b0 to %b3, each an array of %uint
// that %word points into. The constants %c0 to %c32 exist.
inline Kernel kernelInAssembly(const std::string& types, const std::string& body, const std::string& decorations = "",
                               const ShaderOptions& options = {.robustness = kAllRobust}) {
  std::string bindings;
  std::string globals;
  for (int i = 0; i < 4; ++i) {
    bindings += concat("OpDecorate %b", i, " DescriptorSet 0 OpDecorate %b", i, " Binding ", i, "\n");
    globals += concat("%b", i, " = OpVariable %buffer StorageBuffer\n");
  }
  for (int i = 0; i <= 32; ++i) globals += concat("%c", i, " = OpConstant %uint ", i, "\n");
  return Kernel(
      client::assembleSpirv(concat(R"(
    OpCapability Shader
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %index
    OpExecutionMode %main LocalSize )",
                                   options.subgroupSize, " 1 1\n", decorations, bindings, R"(
    OpDecorate %index BuiltIn GlobalInvocationId
    OpDecorate %words ArrayStride 4
    OpDecorate %block Block
    OpMemberDecorate %block 0 Offset 0
    %void = OpTypeVoid
    %procedure = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %ushort = OpTypeInt 16 0
    %byte = OpTypeInt 8 0
    %float = OpTypeFloat 32
    %half = OpTypeFloat 16
    %uvec3 = OpTypeVector %uint 3
    %words = OpTypeRuntimeArray %uint
    %block = OpTypeStruct %words
    %buffer = OpTypePointer StorageBuffer %block
    %word = OpTypePointer StorageBuffer %uint
    %input = OpTypePointer Input %uvec3
    %index = OpVariable %input Input
    )",
                                   globals, rawInstruction(22, "%bfloat 16 0"), rawInstruction(22, "%e4m3 8 4214"),
                                   rawInstruction(22, "%e5m2 8 4215"), types, R"(
    %main = OpFunction %void None %procedure
    %entry = OpLabel
    %id = OpLoad %uvec3 %index
    %i = OpCompositeExtract %uint %id 0
    )",
                                   body, "\nOpReturn OpFunctionEnd")),
      options);
}

}  // namespace tuff
