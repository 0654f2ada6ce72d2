// A random shader gives the same bytes with the compiler's optimizations on, and with some or all of them off, and in
// the interpreter.

#include <numeric>
#include <random>

#include "base/compiler_optimizations.h"
#include "conformance/driver/random_program.h"
#include "conformance/support/driver.h"
#include "conformance/support/emulation.h"
#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

uint32_t numberIn(const char* variable, uint32_t fallback) {
  const char* text = std::getenv(variable);
  return text != nullptr ? std::stoul(text) : fallback;
}

Words noise(size_t count) {
  std::mt19937 random(count);
  return tabulate(count, [&](uint32_t i) { return i % 3 == 0 ? random() : random() % 50; });
}

// The other stages of a pipeline that runs `shader`.
GraphicsOptions pipelineAround(VkShaderStageFlagBits stage, const Spirv& shader) {
  static const Spirv kVertex = compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, R"(void main() {
    gl_Position = vec4(gl_VertexIndex == 1 ? 0.9 : -0.8, gl_VertexIndex * 0.9 - 0.95, 0, 1); gl_PointSize = 1; })");
  static const Spirv kControl = compileGlsl(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(layout(vertices = 1) out;
    void main() { gl_TessLevelOuter = float[](2, 2, 2, 2); gl_TessLevelInner = float[](2, 2); })");
  static const Spirv kEvaluation =
      compileGlsl(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "layout(triangles) in; void main() {}");
  static const Spirv kFragment = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT,
                                             "layout(location = 0) out vec4 color; void main() { color = vec4(1); }");
  GraphicsOptions options{.vertex = kVertex, .fragment = kFragment, .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
  switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: options.vertex = shader; break;
    case VK_SHADER_STAGE_GEOMETRY_BIT: options.geometry = shader; break;
    case VK_SHADER_STAGE_FRAGMENT_BIT:
      options.fragment = shader;
      options.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
      break;
    default:
      options.tessellationControl = stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT ? shader : kControl;
      options.tessellationEvaluation = stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT ? kEvaluation : shader;
      options.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
      options.patchControlPoints = 1;
      break;
  }
  return options;
}

// All that the program can have written, when it runs with this variable set.
Words runWith(const RandomProgram& program, const char* variable, const std::string& value) {
  const ScopedVariable setting(variable, value.c_str());
  const TestDevice device(deviceWith(program.needsRobustness ? Mode::Robust2 : Mode::Disabled),
                          {.offBecause = "the layer takes longer than the test"});
  const BufferOptions addressable{.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
  const Buffer input(device, noise(RandomProgram::kInputWords), addressable);
  const Buffer own(device, noise(size_t{RandomProgram::kMaxInvocations} * RandomProgram::kWordsPerInvocation),
                   addressable);
  const Buffer counters(device, Words(RandomProgram::kCounterWords));
  const Buffer constants(device, noise(40));
  constants.mapped<uint64_t>()[0] = input.deviceAddress();
  constants.mapped<uint64_t>()[1] = own.deviceAddress();
  constants.mapped()[4] = 1;
  const Image texels(device, {.width = 32, .height = RandomProgram::kMaxInvocations / 32});
  texels.write(noise(RandomProgram::kMaxInvocations));
  const Image texture(device, {.width = 8, .height = 8});
  texture.write(noise(64));
  const Owned<VkSampler> sampler = createSampler(device, {});
  const std::vector descriptors{storageBuffer(input),        storageBuffer(own),
                                storageBuffer(own),          storageBuffer(counters),
                                storageBuffer(counters),     uniformBuffer(constants),
                                storageImage(texels.view()), combinedSampler(texture.view(), sampler)};
  Words written;
  if (program.stage == VK_SHADER_STAGE_COMPUTE_BIT) {
    runCompute(device, program.module, descriptors, {RandomProgram::kWorkgroups, 1, 1});
  } else {
    const Image target(device, {.width = RandomProgram::kTargetSide, .height = RandomProgram::kTargetSide});
    const uint32_t vertices = program.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? 3 : 37;
    const uint32_t instances = program.stage == VK_SHADER_STAGE_VERTEX_BIT ? 3 : 1;
    render(
        device, {.colors = {&target}}, pipelineAround(program.stage, program.module),
        [&](Commands& commands) { commands.draw(vertices, instances); }, descriptors);
    written = target.read();
  }
  for (const Words& part : {own.read(), counters.read(), texels.read()})
    written.insert(written.end(), part.begin(), part.end());
  CHECK(device.driverMessages().empty());
  return written;
}

std::string someOptimizations(uint32_t seed) {
  std::mt19937 random(seed);
  std::string names = kCompilerOptimizations[random() % kCompilerOptimizations.size()].name;
  for (const auto& row : kCompilerOptimizations) names += random() % 4 == 0 ? std::string(",") + row.name : "";
  return names;
}

TEST_CASE("no optimization and no tier changes what a random shader writes") {
  const ScopedVariable noCache("TUFF_CACHE", "off");
  const ScopedVariable compiled("TUFF_COMPILE", "eager");
  const uint32_t first = numberIn("RANDOM_SEED", 0);
  for (uint32_t seed = first; seed < first + numberIn("RANDOM_PROGRAMS", 28); ++seed) {
    const RandomProgram program = makeRandomProgram(seed);
    INFO(program.glsl << "RANDOM_SEED=" << seed);
    // Every third has another subgroup size.
    const ScopedVariable size("TUFF_SUBGROUP", seed % 3 != 1 ? "" : std::array{"64", "4", "32"}[seed / 3 % 3]);
    const Words optimized = runWith(program, "TUFF_DISABLE", "");
    printResult("program " + std::to_string(seed), optimized);
    const auto requireSame = [&](const char* variable, const std::string& value) {
      const Words other = runWith(program, variable, value);
      const auto differs = std::ranges::mismatch(optimized, other).in1;
      INFO(variable << "=" << value << ", at word " << differs - optimized.begin());
      REQUIRE((differs == optimized.end()));
    };
    requireSame("TUFF_DISABLE", seed % 2 == 0 ? "compiler" : someOptimizations(seed));
    requireSame("TUFF_COMPILE", "never");
    // Nor do reports, and they find nothing in a program that stays in bounds.
    if (seed % 5 == 0 && !program.needsRobustness) requireSame("TUFF_REPORT", "log");
  }
}

}  // namespace
}  // namespace tuff::client
