// The limits of docs/shaders.md: a shader past them is refused under a cap on memory and time, and one near them runs.
#include <sys/resource.h>

#include "conformance/support/driver.h"
#include "conformance/support/emulation.h"

namespace tuff::client {
namespace {

const Validation kNoLayer{.offBecause = "the layer has no limits of its own"};

std::string repeated(int count, const std::function<std::string(const std::string&, const std::string&)>& line) {
  std::string text;
  for (int i = 0; i < count; ++i) text += line(std::to_string(i), std::to_string(i + 1)) + "\n";
  return text;
}

// Each function calls the one before it twice. One that reaches a barrier is always inlined.
std::string doubling(int levels, const std::string& first) {
  return "void f0() { " + first + " }" +
         repeated(levels, [](auto& i, auto& next) { return "void f" + next + "() { f" + i + "(); f" + i + "(); }"; }) +
         "void main() { f" + std::to_string(levels) + "(); }";
}

Spirv moduleOf(const std::string& glsl) {
  return compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, "layout(binding = 0) buffer B { uint word, words[]; };" + glsl);
}

// What the driver says of a module, in a process with 2 GB of address space and 20 seconds of CPU time.
std::string refusalOf(const Spirv& module) {
  const CapturedStderr messages;
  const int status = statusOfChild([&] {
    const ScopedVariable threads("TUFF_THREADS", "1");
    for (const auto& [resource, cap] : {std::pair(RLIMIT_AS, rlim_t{2} << 30), std::pair(RLIMIT_CPU, rlim_t{20})}) {
      const rlimit limit{cap, cap};
      setrlimit(resource, &limit);
    }
    const TestDevice device({}, kNoLayer);
    const Buffer word(device, 4);
    return resultOf([&] { runCompute(device, module, {storageBuffer(word)}); }) == VK_ERROR_UNKNOWN ? 0 : 1;
  });
  CHECK(status == 0);
  return messages.text();
}

TEST_CASE("a shader past a limit is refused by name, under a cap on memory and time") {
  if (skipsUnderEmulation("QEMU ignores a limit on address space, and is too slow for one on time")) return;
  CHECK_THAT(refusalOf(moduleOf(doubling(40, "word = word * word + 1; barrier();"))),
             containsText("too large with its calls inlined"));
  CHECK_THAT(refusalOf(moduleOf("void main() { uint a[100000000]; a[word] = 1; word = a[word / 2]; }")),
             containsText("private memory"));
  CHECK_THAT(refusalOf(moduleOf(doubling(20, "uint a[1000]; a[word] = 1; word = a[word / 2]; barrier();"))),
             containsText("private memory"));
  CHECK_THAT(
      refusalOf(moduleOf("void f0() {}" +
                         repeated(1100, [](auto& i, auto& next) { return "void f" + next + "() { f" + i + "(); }"; }) +
                         "void main() { f1100(); }")),
      containsText("nest more than"));

  Spirv padded = moduleOf("void main() {}");
  constexpr uint32_t kNop = 1 << 16;
  padded.resize((1 << 24) + 1, kNop);
  CHECK_THAT(refusalOf(padded), containsText("words"));
}

TEST_CASE("a shader may have megabytes of private memory, whatever the stack's limit") {
  const Spirv module = moduleOf(R"(
    layout(local_size_x = 20) in;
    void main() {
      uint large[900000];
      for (uint i = 0; i < 900000; ++i) large[i] = i + gl_LocalInvocationIndex;
      words[gl_LocalInvocationIndex] = large[word];
    })");
  CHECK(statusOfChild([&] {
          const rlimit small{256 << 10, 256 << 10};
          setrlimit(RLIMIT_STACK, &small);
          const TestDevice device({}, kNoLayer);
          const Buffer words(device, Words(21, 899999));
          runCompute(device, module, {storageBuffer(words)});
          return static_cast<int>(words.read().back() - 899999);
        }) == 19);
}

}  // namespace
}  // namespace tuff::client
