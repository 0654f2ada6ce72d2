#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

TEST_CASE("a shader is compiled once for each set of modes") {
  const client::Spirv spirv = client::compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, "void main() {}");
  const ShaderSource source{spirv, VK_SHADER_STAGE_COMPUTE_BIT};
  Compiler compiler(bestCpu(), "");
  const auto plain = compiler.compile(source, {});
  CHECK(compiler.compile(source, {}) == plain);
  CHECK_FALSE(compiler.findCompiled(source, {.robustness = {.images = RobustnessMode::Robust}}));
  CHECK_FALSE(compiler.findCompiled(source, {.nullDescriptors = true}));
  CHECK_FALSE(compiler.findCompiled(source, {.report = true}));
}

TEST_CASE("a full cache forgets the shader that was asked for longest ago") {
  const auto shader = std::make_shared<const Shader>(ShaderInfo{}, std::vector<AccessSite>{}, 0, nullptr, nullptr);
  ShaderCache cache(2);
  cache.add({1}, shader);
  cache.add({2}, shader);
  CHECK(cache.find({1}));
  cache.add({3}, shader);
  CHECK(cache.find({1}));
  CHECK_FALSE(cache.find({2}));
}

}  // namespace
}  // namespace tuff
