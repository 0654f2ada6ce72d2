// Every form of read and write that the back end has, against a plain loop.
#include <cstring>
#include <numeric>

#include "base/text.h"
#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

struct Element {
  const char* type;
  uint32_t bytes;
};

struct Pattern {
  const char* text;
  uint32_t (*index)(uint32_t i);
  bool isOneToOne;
};

constexpr Element kElements[] = {{"uint8_t", 1}, {"f16vec2", 4}, {"uint", 4},    {"vec2", 8},
                                 {"uvec3", 12},  {"vec4", 16},   {"u64vec2", 16}};

// n is 40.
constexpr Pattern kPatterns[] = {
    {"n", [](uint32_t) { return 40U; }, false},
    {"n - i", [](uint32_t i) { return 40 - i; }, true},
    {"i - 3", [](uint32_t i) { return i - 3; }, true},
    {"2 * i", [](uint32_t i) { return 2 * i; }, true},
    {"3 * i", [](uint32_t i) { return 3 * i; }, true},
    {"i / 8", [](uint32_t i) { return i / 8; }, false},
    {"i / 4 * 5 + i % 4", [](uint32_t i) { return i / 4 * 5 + i % 4; }, true},
    {"i / n * 45 + i % n", [](uint32_t i) { return i / 40 * 45 + i % 40; }, true},
    {"i * 37 % 101", [](uint32_t i) { return i * 37 % 101; }, true},
};

constexpr uint32_t kInvocations = 64;
constexpr uint32_t kLength = 60;  // Of each array, so that some accesses are outside.

// Binding 1 is read through the pattern into binding 2, and written through it into binding 3.
std::string glslOf(const Element& element, const Pattern& pattern) {
  std::string glsl = R"(
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    #extension GL_EXT_scalar_block_layout : require
    layout(local_size_x = 32) in;
    layout(binding = 0) buffer Parameters { uint n; };)";
  for (const int binding : {1, 2, 3}) {
    glsl += concat("layout(binding = ", binding, ", scalar) buffer B", binding, " { ", element.type, " a", binding,
                   "[]; };\n");
  }
  return concat(glsl, "void main() { uint i = gl_GlobalInvocationID.x; if (i == 50) return; a2[i] = a1[", pattern.text,
                "];", pattern.isOneToOne ? concat("a3[", pattern.text, "] = a1[i];") : "", "}");
}

void checkOn(Cpu cpu, const Element& element, const Pattern& pattern) {
  INFO(element.type << " at " << pattern.text << " on " << nameOf(cpu));
  using Words = std::vector<uint32_t>;
  Words source(kLength * element.bytes / 4);
  std::iota(source.begin(), source.end(), 0x01020304);
  const auto copy = [&](Words& to, uint32_t toIndex, uint32_t fromIndex) {
    if (toIndex >= kLength) return;
    char* target = reinterpret_cast<char*>(to.data()) + size_t{toIndex} * element.bytes;
    std::memset(target, 0, element.bytes);
    if (fromIndex < kLength)
      std::memcpy(target, reinterpret_cast<char*>(source.data()) + size_t{fromIndex} * element.bytes, element.bytes);
  };
  // Each has a word after it that must stay.
  Words read(source.size() + 1, ~0U);
  Words written = read;
  Words expectedRead = read;
  Words expectedWritten = read;
  for (uint32_t i = 0; i < kInvocations; ++i) {
    if (i == 50) continue;
    copy(expectedRead, i, pattern.index(i));
    if (pattern.isOneToOne) copy(expectedWritten, pattern.index(i), i);
  }

  Words parameters{40};
  Kernel(glslOf(element, pattern), {.robustness = kAllRobust})
      .run(cpu, 2, {parameters, source, std::span(read).first(source.size()), std::span(written).first(source.size())});
  CHECK(read == expectedRead);
  CHECK(written == expectedWritten);
}

TEST_CASE("each pattern of addresses moves the right bytes of each type, and no others") {
  for (const Cpu cpu : runnableCpus()) {
    for (const Element& element : kElements) {
      for (const Pattern& pattern : kPatterns) checkOn(cpu, element, pattern);
    }
  }
}

}  // namespace
}  // namespace tuff
