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
TEST_CASE("a random shader gives what a scalar evaluation gives") {
  const char* wanted = std::getenv("RANDOM_SHADERS");
  const uint32_t count = wanted != nullptr ? std::stoul(wanted) : 60;
  const std::vector<Cpu> cpus = runnableCpus();
  for (uint32_t seed = 0; seed < count; ++seed) {
    const RandomShader shader = makeRandomShader(seed);
    const Cpu cpu = cpus[seed % cpus.size()];
    INFO("seed " << seed << " on " << nameOf(cpu) << "\n" << shader.glsl);
    RandomShader::Buffers expected = startingBuffers(shader);
    shader.evaluate(kWorkgroups, expected);
    RandomShader::Buffers actual = startingBuffers(shader);
    Kernel(shader.glsl, {.robustness = kAllRobust})
        .run(cpu, kWorkgroups, {actual.input, actual.output, actual.counters});
    REQUIRE((actual.output == expected.output));
    REQUIRE(actual.counters == expected.counters);
  }
}

}  // namespace
}  // namespace tuff
