// Patterns that generated shaders often have get the code of their plain equals, and still compute the right thing.
#include <numeric>

#include "base/text.h"
#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

constexpr uint32_t kInvocations = 32;

Kernel kernelOf(const std::string& functions, const std::string& body, const ShaderOptions& options = {}) {
  return Kernel(R"(
    layout(local_size_x = 32) in;
    struct Table { uint words[256]; };
    layout(binding = 0) buffer Out { uint results[]; };
    layout(binding = 1) readonly buffer In { Table table; };
    layout(binding = 2) readonly buffer Parameters { uint parameter; };
    layout(binding = 3) buffer Changing { Table changing; };)" +
                    functions + "void main() { uint i = gl_GlobalInvocationID.x;" + body + "}",
                options);
}

// Each table has its index in each word. Both tiers must give expected(i), on every CPU.
void checkResults(const Kernel& kernel, uint32_t parameter, const std::function<uint32_t(uint32_t)>& expected) {
  Words wanted(kInvocations);
  for (uint32_t i = 0; i < kInvocations; ++i) wanted[i] = expected(i);
  for (const Cpu cpu : runnableCpus()) {
    for (const Tier tier : {Tier::Interpreted, Tier::Compiled}) {
      Words results(kInvocations);
      Words table(256);
      std::iota(table.begin(), table.end(), 0);
      Words changing = table;
      kernel.run(cpu, 1, {results, table, {&parameter, 1}, changing}, tier);
      CAPTURE(cpu, tier);
      CHECK(results == wanted);
    }
  }
}

TEST_CASE("a copy of a buffer's structure is read in place") {
  const Kernel kernel = kernelOf("", "Table mine = table; results[i] = mine.words[i * parameter];");
  CHECK(countOf(kernel.form(), "Write") == 1);
  checkResults(kernel, 3, [](uint32_t i) { return i * 3; });
}

TEST_CASE("an array that is passed by value is not copied") {
  const Kernel kernel = kernelOf("uint at(uint words[200], uint k) { return words[k % 200]; }", R"(
    uint words[200], sum = 0;
    for (uint k = 0; k < parameter; ++k) words[k] = k + i;
    for (uint k = 0; k < parameter; ++k) sum += at(words, k);
    results[i] = sum;)");
  CHECK(countOf(kernel.form(), "\n") < 100);
  checkResults(kernel, 200, [](uint32_t i) { return 199 * 100 + 200 * i; });
}

TEST_CASE("a copy keeps its values when the original changes, and the original when the copy does") {
  const auto twice = [](uint32_t i) { return i + i; };
  checkResults(kernelOf("", R"(
    Table mine = changing;
    barrier();
    changing.words[i] = 1000;
    results[i] = mine.words[i * parameter] + i;)"),
               1, twice);
  checkResults(kernelOf("", R"(
    Table mine = table;
    mine.words[i * parameter] += i;
    results[i] = mine.words[i];)"),
               1, twice);
  checkResults(kernelOf("", R"(
    uint first[200];
    for (uint k = 0; k < 200 * parameter; ++k) first[k] = k;
    uint second[200] = first;
    for (uint k = 0; k < 2 * parameter; ++k) {
      results[i] += second[i];
      first[i] = 1000;
    })"),
               1, twice);
}

TEST_CASE("a stride that is negative needs no gather") {
  const Kernel kernel = kernelOf("", "results[i] = table.words[255 - i];");
  CHECK(countOf(kernel.listings(Cpu::Avx512).llvmIr, "gather") == 0);
  checkResults(kernel, 0, [](uint32_t i) { return 255 - i; });
}

TEST_CASE("a stride that is known only at run time is right, whether or not it is 1") {
  const uint32_t stride = GENERATE(0U, 1U, 2U, 9U);
  checkResults(kernelOf("", "results[i] = table.words[i * parameter];", {.robustness = kAllRobust}), stride,
               [&](uint32_t i) { return i * stride < 256 ? i * stride : 0; });
}

TEST_CASE("a switch on a uniform value is one jump") {
  std::string body = "switch (parameter) {";
  for (int k = 0; k < 40; ++k) {
    body += "case " + std::to_string(k * 2) + ": results[i] = " + std::to_string(k) + ";" + (k == 7 ? "" : "break;");
  }
  const Kernel kernel = kernelOf("", body + "default: results[i] = 99; }");
  CHECK(countOf(kernel.listings(bestCpu()).llvmIr, "switch i32") >= 1);
  const auto [selector, result] = GENERATE(table<uint32_t, uint32_t>({{0, 0}, {14, 8}, {78, 39}, {5, 99}, {800, 99}}));
  checkResults(kernel, selector, [result](uint32_t) { return result; });
}

// 2 to the power of `levels` calls of a function that changes a global, an array and a buffer, and returns early.
Kernel callTree(int levels) {
  std::string functions = R"(
    uint calls = 0;
    uint f0(uint x, inout uint seen[4]) {
      ++calls;
      seen[x % 4] += table.words[x % 2 + 1];
      if (x % 2 == 0) return x;
      ++results[x];
      return x;
    })";
  for (int level = 1; level <= levels; ++level) {
    functions += concat("uint f", level, "(uint x, inout uint seen[4]) { return f", level - 1, "(f", level - 1,
                        "(x, seen), seen); }");
  }
  return kernelOf(functions, "uint seen[4] = uint[](0, 0, 0, 0); if (i >= parameter) { uint x = f" +
                                 std::to_string(levels) + "(i, seen); results[i] += x + calls + seen[i % 4]; }");
}

TEST_CASE("the code of a shader follows the size of its module, not the number of its calls") {
  CHECK(callTree(4).lowered().functions.size() == 1);
  CHECK(callTree(24).form().size() < 8 * callTree(12).form().size());
  checkResults(callTree(12), 5, [](uint32_t i) { return i < 5 ? 0 : i + 4096 * (i % 2 == 0 ? 2 : 4); });
}

}  // namespace
}  // namespace tuff
