#include "runtime/dispatcher.h"

#include "conformance/support/catch.h"
#include "shader_jit/compiler.h"
#include "tools/client/shaders.h"

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

// A shader whose binding 0 is `uint words[]`.
struct Counting {
  explicit Counting(const std::string& body) {
    const client::Spirv spirv = client::compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
      layout(local_size_x = 32) in;
      layout(binding = 0) buffer Words { uint words[]; };
      void main() {)" + body + "}");
    const ShaderOptions options{.bindings = kLayout, .robustness = {.storageBuffers = RobustnessMode::Robust2}};
    shader = Compiler({.cpu = bestCpu(), .compile = CompileMode::Eager})
                 .compile({spirv, VK_SHADER_STAGE_COMPUTE_BIT}, options)
                 .shader;
  }

  Words run(uint32_t threads, Words words, std::array<uint32_t, 3> base, std::array<uint32_t, 3> count) const {
    const BufferRecord record{reinterpret_cast<std::byte*>(words.data()), static_cast<uint32_t>(words.size() * 4)};
    Workers workers(threads);
    Dispatcher(workers).dispatch(*shader, {.tables = {reinterpret_cast<const std::byte*>(&record)}}, base, count);
    return words;
  }

  static constexpr std::array<BindingLocation, 1> kLayout{{{.count = 1}}};
  std::shared_ptr<const Shader> shader;
};

TEST_CASE("a dispatch runs each workgroup once, from its base") {
  const Counting counting(
      "uvec3 at = gl_WorkGroupID - uvec3(4, 5, 6); atomicAdd(words[(at.z * 3 + at.y) * 11 + at.x], 1);");
  for (const uint32_t threads : {1U, 2U, 7U})
    CHECK(counting.run(threads, Words(66), {4, 5, 6}, {11, 3, 2}) == Words(66, 32));
}

TEST_CASE("counts that workers keep to themselves reach the buffer, and stay inside it") {
  const Counting counting("atomicAdd(words[gl_GlobalInvocationID.x % 4], 2);");
  REQUIRE(counting.shader->info().tallies.counters.size() == 1);
  for (const uint32_t threads : {1U, 3U})
    CHECK(counting.run(threads, {1, 2, 3}, {}, {100, 1, 1}) == Words{1601, 1602, 1603});
}

TEST_CASE("a buffer is tallied only if nothing can see it half counted") {
  CHECK(Counting("atomicAdd(words[atomicAdd(words[0], 1)], 1);").shader->info().tallies.counters.empty());
  CHECK(Counting("atomicAdd(words[1], words[0]);").shader->info().tallies.counters.empty());
  CHECK(Counting("atomicAdd(words[1], 1); atomicMax(words[1], 7);").shader->info().tallies.counters.empty());
}

}  // namespace
}  // namespace tuff
