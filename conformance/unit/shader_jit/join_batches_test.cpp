// The batches of a large subgroup run as one body, where its control flow allows.
#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

Kernel kernelOf(const std::string& body, const ShaderOptions& options, uint32_t invocations = 128) {
  return Kernel(R"(
    #extension GL_KHR_shader_subgroup_arithmetic : require
    #extension GL_KHR_shader_subgroup_ballot : require
    #extension GL_KHR_shader_subgroup_shuffle : require
    #extension GL_KHR_shader_subgroup_vote : require
    layout(local_size_x = )" +
                    std::to_string(invocations) + R"() in;
    layout(binding = 0) buffer Data { uint data[]; };
    shared uint partial[128];
    void main() { uint i = gl_LocalInvocationIndex; uint x = data[i]; )" +
                    body + " data[i] = x; }",
                options);
}

uint32_t joinedIn(const Kernel& kernel) { return kernel.lowered().info.joinedBatches; }

Words resultOf(const Kernel& kernel, Tier tier) {
  Words data(128);
  for (uint32_t i = 0; i < data.size(); ++i) data[i] = i * 2654435761U >> 20;
  kernel.run(bestCpu(), 1, {data}, tier);
  return data;
}

TEST_CASE("joined batches give what they give in turns, under shared control flow, under masks and in copies") {
  const auto [size, body] = GENERATE(table<uint32_t, const char*>({
      {64, "for (uint k = 0; k <= gl_SubgroupID; ++k) x += subgroupShuffleXor(x, 17 + k);"},
      {32, "while (subgroupAny(x > 9 + gl_SubgroupID)) x /= 3;"},
      {64, "if (i / 16 == 4) return; if (x % 3 == 0) x = subgroupAdd(x); else x = subgroupBroadcastFirst(x);"},
      {32, "if (i % 32 >= 20) x = data.length() + subgroupBallot(true).x;"},
      {32, "x = subgroupMax(x); for (uint k = 0; k < i % 5; ++k) x = x * 3 + k;"},
      {32, "uint own[4] = uint[](x, 2, 3, i); own[x % 4] = subgroupAdd(x); x = own[i % 4];"},
      {32,
       "partial[i] = subgroupExclusiveAdd(x); barrier(); if (i < 40) partial[i] += partial[i + 64]; barrier();"
       "x = partial[127 - i];"},
  }));
  CAPTURE(size, body);
  const Kernel kernel = kernelOf(body, {.subgroupSize = size});
  CHECK(joinedIn(kernel) == size / kLanes);
  CHECK(resultOf(kernel, Tier::Compiled) == resultOf(kernel, Tier::Interpreted));
}

TEST_CASE("batches take turns where a subgroup is short, where it parts in a loop, and with the switch off") {
  const std::string sum = "x = subgroupAdd(x);";
  ShaderOptions options{.subgroupSize = 32};
  CHECK(joinedIn(kernelOf(sum, options)) == 2);
  CHECK(joinedIn(kernelOf(sum, options, 48)) == 1);
  CHECK(joinedIn(kernelOf("for (uint k = 0; k < i; ++k) " + sum, options)) == 1);
  options.switches.turnOff(CompilerOptimization::JoinBatches);
  CHECK(joinedIn(kernelOf(sum, options)) == 1);
}

}  // namespace
}  // namespace tuff
