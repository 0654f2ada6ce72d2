#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr const char* kLayerTrustsModules = "the layer refuses a malformed module before the driver sees it";

Spirv computeModule(const std::string& body, const std::string& capabilities = "") {
  return assembleSpirv("OpCapability Shader " + capabilities + R"(
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main"
    OpExecutionMode %main LocalSize 1 1 1
    %void = OpTypeVoid
    %signature = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %float = OpTypeFloat 32
    %one = OpConstant %uint 1
    %half = OpConstant %float 0.5
    %main = OpFunction %void None %signature
    %start = OpLabel
    )" + body + " OpFunctionEnd");
}

VkResult compile(const Device& device, const Spirv& module) {
  return resultOf([&] { Pipeline::compute(device, {.shader = module}); });
}

}  // namespace

TEST_CASE("a malformed module gives an error that names the instruction, and the device works on") {
  const TestDevice device({}, {.offBecause = kLayerTrustsModules});
  const auto [body, capabilities, instruction] = GENERATE(table<const char*, const char*, const char*>({
      {"%x = OpIAdd %uint %one %undefined OpReturn", "", "OpIAdd"},
      {"%x = OpFMul %float %half %one OpReturn", "", "OpFMul"},
      {"%x = OpIAdd %one %one %one OpReturn", "", "OpIAdd"},
      {"%x = OpLoad %uint %one OpReturn", "", "OpLoad"},
      {"%x = OpCompositeExtract %uint %one 3 OpReturn", "", "OpCompositeExtract"},
      {"%x = OpFunctionCall %void %main OpReturn", "", "OpFunctionCall"},
      {"OpBranch %one", "", "OpBranch"},
      {"OpReturn", "OpCapability Kernel", "OpCapability"},
  }));
  CAPTURE(body);
  const CapturedStderr errors;
  CHECK(compile(device, computeModule(body, capabilities)) < 0);
  CHECK_THAT(errors.text(), containsText(instruction));
  CHECK(compile(device, computeModule("OpReturn")) == VK_SUCCESS);
}

TEST_CASE("no truncation of a module makes a pipeline") {
  const TestDevice device({}, {.offBecause = kLayerTrustsModules});
  const Spirv whole = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    shared uint total;
    uint twice(uint x) { return 2 * x; }
    void main() { for (uint k = 0; k < gl_LocalInvocationIndex; ++k) total += twice(k); })");
  const CapturedStderr errors;
  for (auto end = whole.begin() + 1; end != whole.end(); ++end) CHECK(compile(device, {whole.begin(), end}) < 0);
  CHECK(compile(device, whole) == VK_SUCCESS);
}

TEST_CASE("a module with a damaged header is refused with a message") {
  const TestDevice device({}, {.offBecause = kLayerTrustsModules});
  const auto [word, value] = GENERATE(table<size_t, uint32_t>({{0, 0x12345678}, {1, 0x00090000}, {3, 2}, {5, 0}}));
  Spirv module = computeModule("OpReturn");
  module[word] = value;
  const CapturedStderr errors;
  CHECK(compile(device, module) < 0);
  CHECK_FALSE(errors.text().empty());
}

TEST_CASE("a module without the stage's entry point is refused by name") {
  const TestDevice device({}, {.offBecause = kLayerTrustsModules});
  const CapturedStderr errors;
  CHECK(compile(device, compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, "void main() {}")) < 0);
  CHECK_THAT(errors.text(), containsText("main"));
}

}  // namespace tuff::client
