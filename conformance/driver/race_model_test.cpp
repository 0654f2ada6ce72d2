// Random shaders beside a plain model of what orders their accesses.
#include <random>

#include "base/text.h"
#include "conformance/support/checking.h"

namespace tuff::client {
namespace {

constexpr uint32_t kWords = 128;

enum class Verb : uint8_t { Read, Write, Atomic };
enum class Wait : uint8_t { None, Subgroup, Workgroup };

// `if (i % every == which) verb memory[(i / divisor * stride + offset ^ flip) % kWords]`, after a barrier or none.
struct Step {
  Wait wait;
  Verb verb;
  uint32_t every;
  uint32_t which;
  uint32_t divisor;
  uint32_t stride;
  uint32_t offset;
  uint32_t flip;

  bool runsIn(uint32_t i) const { return i % every == which; }
  uint32_t wordOf(uint32_t i) const { return ((i / divisor * stride + offset) ^ flip) % kWords; }

  // The compiler knows the first form.
  std::string source() const {
    if (divisor == 1 && stride == 1 && offset == 0 && flip == 0) return "memory[i]";
    return concat("memory[(i / ", divisor, " * ", stride, " + ", offset, " ^ ", flip, ") % 128]");
  }
};

struct RandomShader {
  uint32_t invocations;
  uint32_t subgroupSize;
  bool isShared;
  std::vector<Step> steps;

  bool conflict(const Step& first, const Step& second, Wait between) const {
    if (between == Wait::Workgroup || (first.verb == second.verb && first.verb != Verb::Write)) return false;
    for (uint32_t a = 0; a < invocations; ++a) {
      for (uint32_t b = 0; b < invocations && first.runsIn(a); ++b) {
        const bool isOrdered = a == b || (between == Wait::Subgroup && a / subgroupSize == b / subgroupSize);
        if (!isOrdered && second.runsIn(b) && first.wordOf(a) == second.wordOf(b)) return true;
      }
    }
    return false;
  }

  bool racesWithEarlier(size_t step) const {
    Wait between = Wait::None;
    for (size_t earlier = step + 1; earlier-- > 0;) {
      if (conflict(steps[earlier], steps[step], between)) return true;
      between = std::max(between, steps[earlier].wait);
    }
    return false;
  }

  bool hasRace() const {
    for (size_t step = 0; step < steps.size(); ++step) {
      if (racesWithEarlier(step)) return true;
    }
    return false;
  }

  std::string source() const {
    using std::to_string;
    std::string text =
        "#extension GL_KHR_shader_subgroup_basic : require\n"
        "layout(local_size_x = " +
        to_string(invocations) +
        ") in;\n"
        "layout(binding = 0) buffer Results { uint results[]; };\n" +
        (isShared ? "shared uint memory[128];\n" : "layout(binding = 1) buffer Memory { uint memory[]; };\n") +
        "void main() { uint i = " + (isShared ? "gl_LocalInvocationIndex" : "gl_GlobalInvocationID.x") + ", sum = 0;\n";
    uint32_t number = 0;
    for (const Step& step : steps) {
      const std::string word = step.source();
      text +=
          std::array{"", "subgroupBarrier();\n", "groupMemoryBarrier(); barrier();\n"}[static_cast<size_t>(step.wait)];
      text += "if (i % " + to_string(step.every) + " == " + to_string(step.which) + ") ";
      // No two stores have the same value.
      const std::array statements{concat("sum += ", word), concat(word, " = i + ", ++number << 16),
                                  concat("atomicXor(", word, ", 256)")};
      text += statements[static_cast<size_t>(step.verb)] + ";\n";
    }
    return text + "results[i] = sum; }";
  }
};

class Generator {
 public:
  explicit Generator(uint32_t seed) : random_(seed) {}

  uint32_t below(size_t count) { return random_() % count; }

  // Each step gets the weakest barrier that it needs, and now and then a stronger one.
  RandomShader raceFreeShader(uint32_t subgroupSize) {
    RandomShader shader{oneOf({8, 24, 48, 64}), subgroupSize, below(3) != 0};
    // Two cells cannot hold all the reads and the atomics that subgroup barriers keep apart.
    const bool hasAtomics = below(3) == 0;
    while (shader.steps.size() < 8) {
      const Step step = randomStep(hasAtomics);
      if (shader.conflict(step, step, Wait::None)) continue;
      Wait& wait = shader.steps.emplace_back(step).wait;
      if (!hasAtomics && (below(4) == 0 || shader.racesWithEarlier(shader.steps.size() - 1))) wait = Wait::Subgroup;
      if (below(4) == 0 || shader.racesWithEarlier(shader.steps.size() - 1)) wait = Wait::Workgroup;
    }
    return shader;
  }

 private:
  uint32_t oneOf(std::initializer_list<uint32_t> choices) { return choices.begin()[below(choices.size())]; }

  Step randomStep(bool hasAtomics) {
    const uint32_t every = oneOf({1, 1, 1, 2, 7, 64});
    const auto verb = static_cast<Verb>(below(hasAtomics ? 3 : 2));
    if (below(3) == 0) return {Wait::None, verb, every, below(every), 1, 1, 0, 0};
    return {Wait::None,
            verb,
            every,
            below(every),
            oneOf({1, 1, 1, 2, 64}),
            oneOf({1, 1, 1, 2, 3}),
            oneOf({0, 0, 0, 1, 64}),
            oneOf({0, 0, 1, 3, 16})};
  }

  std::mt19937 random_;
};

}  // namespace

TEST_CASE("a shader that loses a barrier gets a report exactly when a plain model finds a race") {
  const uint32_t subgroupSize = GENERATE(4, 16, 32);
  const ScopedVariable size("TUFF_SUBGROUP", std::to_string(subgroupSize).c_str());
  const ScopedVariable disabled("TUFF_DISABLE", GENERATE("", "prove-no-races"));
  Checking checking("races");
  const Buffer results(checking.device, Words(kWords));
  const Buffer memory(checking.device, Words(kWords));
  const auto isReported = [&](const RandomShader& shader) {
    std::ranges::fill(memory.mapped(), 0);
    runCompute(checking.device, shader.source(), {storageBuffer(results), storageBuffer(memory)});
    return !checking.takeReports().empty();
  };

  Generator generator(subgroupSize);
  std::array<int, 2> outcomes{};
  for (int round = 0; round < 12; ++round) {
    RandomShader shader = generator.raceFreeShader(subgroupSize);
    CAPTURE(shader.source());
    CHECK_FALSE(isReported(shader));

    std::vector<Wait*> barriers;
    for (Step& step : shader.steps) {
      if (step.wait != Wait::None) barriers.push_back(&step.wait);
    }
    if (barriers.empty()) continue;
    *barriers[generator.below(barriers.size())] = Wait::None;
    CAPTURE(shader.source());
    CHECK(isReported(shader) == shader.hasRace());
    ++outcomes[shader.hasRace() ? 1 : 0];
  }
  CHECK(std::ranges::min(outcomes) > 0);
}

}  // namespace tuff::client
