// Where every subgroup meets the same barriers, each region is a plain loop.
#include <numeric>

#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

Kernel kernelOf(const std::string& body) {
  return Kernel(R"(
    layout(local_size_x = 128) in;
    layout(binding = 0) buffer Data { uint data[]; };
    shared uint partial[128];
    void main() { uint i = gl_LocalInvocationIndex; partial[i] = data[i]; barrier(); )" +
                body + "}");
}

// The general way stores each subgroup's place, and jumps by it.
bool remembersPlaces(const Kernel& kernel) {
  return std::ranges::any_of(kernel.flat().entry().body, [](const ir::Instruction* instruction) {
    return instruction->op == ir::Op::StoreScalar && instruction->value()->is(UINT32_MAX);
  });
}

Words resultOf(const Kernel& kernel, Tier tier = Tier::Compiled) {
  Words data(128);
  std::iota(data.begin(), data.end(), 1);
  kernel.run(bestCpu(), 1, {data}, tier);
  return data;
}

TEST_CASE("a tree of sums runs in plain loops, and leaves out no subgroup that has work") {
  const Kernel kernel = kernelOf(R"(
    for (uint step = 64; step > 0; step /= 2) { if (i < step) partial[i] += partial[i + step]; barrier(); }
    if (i == 16) partial[1] = 7;
    barrier();
    data[i] = partial[0] + partial[1];)");
  CHECK_FALSE(remembersPlaces(kernel));
  CHECK(resultOf(kernel) == Words(128, 128 * 129 / 2 + 7));
}

TEST_CASE("a stretch with several tests runs for the subgroups that any of them lets in") {
  const Kernel kernel = kernelOf(R"(
    if (i < 40) partial[i] = 0;
    if (i < 4) partial[i] = 7;
    barrier();
    data[i] = partial[3] + partial[39] + partial[40];)");
  CHECK(resultOf(kernel) == Words(128, 7 + 0 + 41));
}

TEST_CASE("a value that is made beside an idle stretch is there for every subgroup") {
  const Kernel kernel =
      kernelOf("uint square = i * i; if (i < 4) partial[i] = 0; barrier(); data[i] = square + partial[3];");
  CHECK(resultOf(kernel)[127] == 127 * 127);
}

TEST_CASE("a barrier that several regions lead to sends the next subgroup back to the right one") {
  const Kernel kernel = kernelOf(R"(
    for (uint k = 0; k < gl_NumWorkGroups.x * 5; ++k) {
      uint other = partial[(i + k * 17) % 128];
      barrier();
      partial[i] += other;
      if (k % 2 == 0) { barrier(); partial[127 - i] ^= k; }
      barrier();
    }
    data[i] = partial[i];)");
  CHECK_FALSE(remembersPlaces(kernel));
  CHECK(resultOf(kernel) == resultOf(kernel, Tier::Interpreted));
}

TEST_CASE("subgroups that may part before a barrier each remember their place") {
  CHECK(remembersPlaces(kernelOf("if (i >= 64) return; barrier(); data[i] = 0;")));
  CHECK(remembersPlaces(kernelOf("for (uint k = 0; k < partial[0]; ++k) barrier(); data[i] = 0;")));
  CHECK_FALSE(remembersPlaces(kernelOf("if (i >= 64) return; data[i] = 0;")));
}

}  // namespace
}  // namespace tuff
