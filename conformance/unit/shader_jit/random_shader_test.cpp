#include "conformance/unit/shader_jit/random_shader.h"

#include <cstdlib>

#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

constexpr uint32_t kWorkgroups = 3;

RandomShader::Buffers startingBuffers(const RandomShader& shader) {
  // A length that ends in the middle of a batch.
  std::vector<uint32_t> input(41);
  for (uint32_t i = 0; i < input.size(); ++i) input[i] = i * i % 53;
  return {input, std::vector<uint32_t>(size_t{kWorkgroups} * shader.invocations * RandomShader::kWordsPerInvocation),
          std::vector<uint32_t>(RandomShader::kCounters)};
}

// RANDOM_SHADERS=1000 makes a longer search.
uint32_t shaderCount() {
  const char* wanted = std::getenv("RANDOM_SHADERS");
  return wanted != nullptr ? std::stoul(wanted) : 60;
}

// Gives the shader.
Kernel checkSeed(uint32_t seed, uint32_t extraStatements) {
  const RandomShader shader = makeRandomShader(seed, extraStatements);
  const Cpu cpu = runnableCpus()[seed % runnableCpus().size()];
  INFO("seed " << seed << " on " << nameOf(cpu) << "\n" << shader.glsl);
  RandomShader::Buffers expected = startingBuffers(shader);
  shader.evaluate(kWorkgroups, expected);
  const Kernel kernel(shader.glsl, {.robustness = kAllRobust});
  for (const Tier tier : {Tier::Interpreted, Tier::Compiled}) {
    CAPTURE(tier);
    RandomShader::Buffers actual = startingBuffers(shader);
    kernel.run(cpu, kWorkgroups, {actual.input, actual.output, actual.counters}, tier);
    REQUIRE((actual.output == expected.output));
    REQUIRE(actual.counters == expected.counters);
  }
  return kernel;
}

TEST_CASE("a random shader gives what a scalar evaluation gives") {
  for (uint32_t seed = 0; seed < shaderCount(); ++seed) checkSeed(seed, 0);
}

TEST_CASE("so does one that is large enough to be cut into several functions") {
  size_t parts = 0;
  for (uint32_t seed = 0; seed < shaderCount() / 20; ++seed) parts += checkSeed(seed, 30).flat().entry().parts.size();
  CHECK(parts > 5);
}

}  // namespace
}  // namespace tuff
