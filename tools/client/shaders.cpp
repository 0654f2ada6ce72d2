#include "tools/client/shaders.h"

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>
#include <spirv-tools/libspirv.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

namespace tuff::client {
namespace {

constexpr int kGlslVersion = 460;

uint32_t spirvVersionWord(uint32_t minor) { return 1u << 16 | minor << 8; }

EShLanguage languageOf(VkShaderStageFlagBits stage) {
  switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: return EShLangVertex;
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return EShLangTessControl;
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return EShLangTessEvaluation;
    case VK_SHADER_STAGE_GEOMETRY_BIT: return EShLangGeometry;
    case VK_SHADER_STAGE_FRAGMENT_BIT: return EShLangFragment;
    case VK_SHADER_STAGE_COMPUTE_BIT: return EShLangCompute;
    case VK_SHADER_STAGE_TASK_BIT_EXT: return EShLangTask;
    case VK_SHADER_STAGE_MESH_BIT_EXT: return EShLangMesh;
    case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return EShLangRayGen;
    case VK_SHADER_STAGE_INTERSECTION_BIT_KHR: return EShLangIntersect;
    case VK_SHADER_STAGE_ANY_HIT_BIT_KHR: return EShLangAnyHit;
    case VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR: return EShLangClosestHit;
    case VK_SHADER_STAGE_MISS_BIT_KHR: return EShLangMiss;
    case VK_SHADER_STAGE_CALLABLE_BIT_KHR: return EShLangCallable;
    default: throw std::runtime_error("GLSL is not compiled for shader stage " + std::to_string(stage));
  }
}

// The task, mesh and ray-tracing stages need SPIR-V 1.4.
uint32_t leastMinorVersion(VkShaderStageFlagBits stage) { return stage >= VK_SHADER_STAGE_TASK_BIT_EXT ? 4 : 0; }

glslang::EShTargetClientVersion oldestVulkanFor(uint32_t spirvMinorVersion) {
  if (spirvMinorVersion == 0) return glslang::EShTargetVulkan_1_0;
  if (spirvMinorVersion <= 3) return glslang::EShTargetVulkan_1_1;
  return spirvMinorVersion <= 5 ? glslang::EShTargetVulkan_1_2 : glslang::EShTargetVulkan_1_3;
}

// glslang's defaults are below some of a device's limits, which it is the validation layer's job to check.
TBuiltInResource generousLimits() {
  TBuiltInResource limits = *GetDefaultResources();
  limits.maxComputeWorkGroupSizeZ = limits.maxComputeWorkGroupSizeX;
  limits.minProgramTexelOffset = -32;
  limits.maxProgramTexelOffset = 31;
  limits.maxTransformFeedbackInterleavedComponents = 512;
  return limits;
}

Spirv generate(glslang::TIntermediate& tree, DebugInfo debugInfo) {
  glslang::SpvOptions options;
  options.generateDebugInfo = debugInfo != DebugInfo::None;
  options.emitNonSemanticShaderDebugInfo = debugInfo == DebugInfo::NonSemantic;
  Spirv words;
  glslang::GlslangToSpv(tree, words, &options);
  return words;
}

}  // namespace

Spirv compileGlsl(VkShaderStageFlagBits stage, std::string_view source, const GlslOptions& options) {
  static const bool initialized = glslang::InitializeProcess();
  if (!initialized) throw std::runtime_error("glslang did not start");

  const std::string text = source.find("#version") == std::string_view::npos
                               ? "#version 460\n#line 1\n" + std::string(source)
                               : std::string(source);
  const char* const textPointer = text.c_str();
  const char* const fileName = options.fileName.c_str();
  const EShLanguage language = languageOf(stage);
  const auto rules = static_cast<EShMessages>(EShMsgSpvRules | EShMsgVulkanRules |
                                              (options.debugInfo == DebugInfo::None ? 0 : EShMsgDebugInfo));

  const uint32_t minorVersion = std::max(options.spirvMinorVersion, leastMinorVersion(stage));

  glslang::TShader shader(language);
  shader.setStringsWithLengthsAndNames(&textPointer, nullptr, &fileName, 1);
  shader.setEnvInput(glslang::EShSourceGlsl, language, glslang::EShClientVulkan, 100);
  shader.setEnvClient(glslang::EShClientVulkan, oldestVulkanFor(minorVersion));
  shader.setEnvTarget(glslang::EShTargetSpv,
                      static_cast<glslang::EShTargetLanguageVersion>(spirvVersionWord(minorVersion)));
  shader.setDebugInfo(options.debugInfo == DebugInfo::NonSemantic);
  static const TBuiltInResource kLimits = generousLimits();
  if (!shader.parse(&kLimits, kGlslVersion, false, rules)) {
    throw std::runtime_error(std::string("GLSL did not compile:\n") + shader.getInfoLog() + text);
  }

  glslang::TProgram program;
  program.addShader(&shader);
  if (!program.link(rules)) throw std::runtime_error(std::string("GLSL did not link:\n") + program.getInfoLog());
  return generate(*program.getIntermediate(language), options.debugInfo);
}

Spirv assembleSpirv(std::string_view text, uint32_t spirvMinorVersion) {
  const std::unique_ptr<spv_context_t, void (*)(spv_context)> context(spvContextCreate(SPV_ENV_UNIVERSAL_1_6),
                                                                      spvContextDestroy);
  spv_binary binary = nullptr;
  spv_diagnostic diagnostic = nullptr;
  if (spvTextToBinaryWithOptions(context.get(), text.data(), text.size(),
                                 SPV_TEXT_TO_BINARY_OPTION_PRESERVE_NUMERIC_IDS, &binary, &diagnostic) != SPV_SUCCESS) {
    std::string message = "SPIR-V did not assemble";
    if (diagnostic) message += " at line " + std::to_string(diagnostic->position.line + 1) + ": " + diagnostic->error;
    spvDiagnosticDestroy(diagnostic);
    throw std::runtime_error(message);
  }
  Spirv words(binary->code, binary->code + binary->wordCount);
  spvBinaryDestroy(binary);
  words[1] = spirvVersionWord(spirvMinorVersion);
  return words;
}

}  // namespace tuff::client
