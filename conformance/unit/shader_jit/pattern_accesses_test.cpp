// Accesses whose lanes follow a pattern get wide loads and stores, and give what the interpreter does whether or not
// the pattern holds.
#include <cstdlib>
#include <numeric>
#include <random>

#include "base/text.h"
#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

Kernel kernelOf(const std::string& type, const std::string& body, const std::string& size = "local_size_x = 32") {
  return Kernel(concat(R"(
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    #extension GL_EXT_scalar_block_layout : require
    #define T )",
                       type, "\nlayout(", size, R"() in;
    layout(binding = 0) readonly buffer Parameters { uint a, b; };
    layout(binding = 1, scalar) readonly buffer In { T source[]; };
    layout(binding = 2, scalar) buffer Gathered { T gathered[]; };
    layout(binding = 3, scalar) buffer Scattered { T scattered[]; };
    void main() {
      uint i = gl_WorkGroupID.x * 32 + gl_LocalInvocationIndex, x = gl_LocalInvocationID.x, y = gl_LocalInvocationID.y;
      )",
                       body, "}"),
                {.robustness = kAllRobust});
}

class IndexMaker {
 public:
  explicit IndexMaker(uint32_t seed) : random_(seed) {}

  template <size_t kCount>
  std::string oneOf(const char* const (&choices)[kCount]) {
    return choices[random_() % kCount];
  }

  // In a rule, @ is a smaller index, # a small constant and $ a uniform value.
  std::string index(int depth) {
    if (depth == 0) return oneOf({"i", "i", "x", "merged", "(i * 8u)"});
    std::string text;
    for (const char letter : oneOf({"(@ + $)",
                                    "(@ + $)",
                                    "($ - @)",
                                    "(@ * #)",
                                    "(@ / #)",
                                    "(@ % #)",
                                    "(@ & #)",
                                    "(@ ^ #)",
                                    "(@ | #)",
                                    "(@ & ~3u)",
                                    "(@ * $)",
                                    "(y * $ + @)",
                                    "(@ / 4u * $ + i % 4u)",
                                    "(@ / max($, 1u))",
                                    "(@ % max($, 1u))",
                                    "min(@, $)",
                                    "uint(max(int(@), int($)))",
                                    "uint(int(@) >> 2)",
                                    "uint(int(@) / 8)",
                                    "(@ + @)",
                                    "(i < 8u ? @ : $)"})) {
      text += letter == '@'   ? index(depth - 1)
              : letter == '#' ? oneOf({"1u", "2u", "3u", "4u", "7u", "8u", "9u", "32u", "63u"})
              : letter == '$' ? oneOf({"a", "b", "a * 32u", "5u", "gl_WorkGroupID.x"})
                              : std::string(1, letter);
    }
    return text;
  }

 private:
  std::mt19937 random_;
};

void compareTiers(const Kernel& kernel, Cpu cpu) {
  constexpr uint32_t kWorkgroups = 3;
  constexpr std::array<uint32_t, 2> kParameters[] = {{0, 1}, {64, 32}, {3, 77}, {1, 0xfffffff0}, {0x7ffffff8, 128}};
  Words source(480);
  std::ranges::generate(source, std::mt19937());
  std::array<Words, 2> results;
  for (const Tier tier : {Tier::Interpreted, Tier::Compiled}) {
    const Runner runner = kernel.runner(cpu, tier);
    for (std::array parameters : kParameters) {
      Words gathered(size_t{kWorkgroups} * 32 * 8);
      Words scattered(source.size());
      runner(kWorkgroups, {parameters, source, gathered, scattered});
      Words& all = results[tier == Tier::Compiled ? 1 : 0];
      all.insert(all.end(), gathered.begin(), gathered.end());
      all.insert(all.end(), scattered.begin(), scattered.end());
    }
  }
  CHECK((results[0] == results[1]));
}

TEST_CASE("a random index reads and writes the same with its pattern as without") {
  const char* wanted = std::getenv("RANDOM_SHADERS");
  const std::vector<Cpu> cpus = runnableCpus();
  uint32_t withPatterns = 0;
  const uint32_t count = wanted != nullptr ? std::stoul(wanted) : 90;
  for (uint32_t seed = 0; seed < count; ++seed) {
    IndexMaker maker(seed);
    // Lanes that write to one place write one value.
    const std::string body =
        concat("uint merged = i; for (uint k = 0; k < (i < a * 20u ? 2u : 1u); ++k) merged += 4u;",
               maker.oneOf({"", "", "if (i == 70) return;"}), "uint at = ", maker.index(1 + seed % 3),
               "; gathered[2 * i] = source[at]; gathered[2 * i + 1] = source[at + 1]; scattered[at] = source[at];");
    const std::string type =
        maker.oneOf({"uint8_t", "u8vec4", "float16_t", "f16vec2", "u16vec3", "uint", "uvec2", "uvec4"});
    INFO("seed " << seed << ": " << type << ", " << body);
    const Kernel kernel =
        kernelOf(type, body, maker.oneOf({"local_size_x = 32", "local_size_x = 8, local_size_y = 4"}));
    withPatterns += countOf(kernel.form(), "ReadPattern") != 0 ? 1 : 0;
    compareTiers(kernel, cpus[seed / 3 % cpus.size()]);
  }
  CHECK(withPatterns > count / 3);
}

TEST_CASE("the weights of neighbouring blocks are read with one test, and no vector of addresses") {
  const std::string form = kernelOf("uint16_t", R"(
    uint block = (a + i * 8) / 32 * 9;
    gathered[i] = source[block] + source[block + 1 + i % 4 * 2] + source[block + 2 + i % 4 * 2];)")
                               .batchForm();
  const size_t start = form.rfind("Block", form.find("ReadPattern"));
  const std::string quickWay = form.substr(start, form.find("Break", start) - start);
  CHECK(countOf(quickWay, "ReadPattern") == 3);
  CHECK(countOf(quickWay, "If likely") == 1);
  CHECK(countOf(form.substr(0, start), "; varying") + countOf(form.substr(0, start), "; runs") == 0);
}

TEST_CASE("an index that was loaded has no pattern") {
  CHECK(countOf(kernelOf("uint", "gathered[i] = source[source[i]];").form(), "Pattern") == 0);
}

TEST_CASE("a read does not join its neighbours past a write, or before its own index is known") {
  const Kernel kernel = kernelOf("uint", R"(
    uint first = scattered[3 * i];
    scattered[3 * i + 1] = i + 1;
    uint second = scattered[3 * i + 1];
    gathered[i] = first + second + scattered[3 * i + 1 + second / (i + 1)];)");
  Words gathered(32);
  Words scattered(96, 100);
  kernel.run(bestCpu(), 1, {{}, {}, gathered, scattered});
  Words expected(32);
  std::iota(expected.begin(), expected.end(), 201);
  CHECK(gathered == expected);
}

}  // namespace
}  // namespace tuff
