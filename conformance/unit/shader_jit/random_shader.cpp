#include "conformance/unit/shader_jit/random_shader.h"

#include <algorithm>
#include <array>
#include <random>

#include "base/text.h"

namespace tuff {
namespace {

constexpr uint32_t kVariables = 4;
constexpr uint32_t kArrayLength = 3;
constexpr uint32_t kMaxDepth = 4;
constexpr uint32_t kRounds = 2;

struct Invocation {
  RandomShader::Buffers* buffers;
  uint32_t workgroup, x, y, local, global;
  std::array<uint32_t, kVariables> variables{};
  std::array<uint32_t, kArrayLength> array{};
  std::array<uint32_t, kMaxDepth> counters{};
};

enum class Flow { Next, Break, Continue, Return };

template <class Result>
struct Code {
  std::string text;
  std::function<Result(Invocation&)> run;
};
using Expression = Code<uint32_t>;
using Statement = Code<Flow>;

struct Operator {
  const char* before;
  const char* between;
  const char* after;
  uint32_t (*apply)(uint32_t, uint32_t);
};

constexpr Operator kOperators[] = {
    {"(", " + ", ")", [](uint32_t a, uint32_t b) { return a + b; }},
    {"(", " + ", ")", [](uint32_t a, uint32_t b) { return a + b; }},
    {"(", " - ", ")", [](uint32_t a, uint32_t b) { return a - b; }},
    {"(", " * ", ")", [](uint32_t a, uint32_t b) { return a * b; }},
    {"(", " & ", ")", [](uint32_t a, uint32_t b) { return a & b; }},
    {"(", " ^ ", ")", [](uint32_t a, uint32_t b) { return a ^ b; }},
    {"(", " >> (", " & 7u))", [](uint32_t a, uint32_t b) { return a >> (b & 7); }},
    {"(", " << (", " & 3u))", [](uint32_t a, uint32_t b) { return a << (b & 3); }},
    {"(", " / max(", ", 1u))", [](uint32_t a, uint32_t b) { return a / std::max(b, 1U); }},
    {"(", " % max(", ", 1u))", [](uint32_t a, uint32_t b) { return a % std::max(b, 1U); }},
    {"min(", ", ", ")", [](uint32_t a, uint32_t b) { return std::min(a, b); }},
    {"uint(int(", ") / int(", " % 64u + 1u))",
     [](uint32_t a, uint32_t b) -> uint32_t { return static_cast<int>(a) / static_cast<int>(b % 64 + 1); }},
};

class Generator {
 public:
  explicit Generator(uint32_t seed) : random_(seed) {}

  uint32_t below(size_t end) { return random_() % end; }

  Expression expression(uint32_t depth) {
    if (depth == 0 || below(4) == 0) return leaf();
    const Expression a = expression(depth - 1);
    switch (below(8)) {
      case 0:
        return {concat("fetch(", a.text, ")"), [a](Invocation& i) {
                  const uint32_t index = a.run(i);
                  return index < i.buffers->input.size() ? i.buffers->input[index] : 0;
                }};
      case 1:
        return {concat("array[", a.text, " % 3u]"), [a](Invocation& i) { return i.array[a.run(i) % kArrayLength]; }};
      default: break;
    }
    const Operator& op = kOperators[below(std::size(kOperators))];
    const Expression b = below(2) == 0 ? constant() : expression(depth - 1);
    return {concat(op.before, a.text, op.between, b.text, op.after),
            [a, b, &op](Invocation& i) { return op.apply(a.run(i), b.run(i)); }};
  }

  Statement sequence(uint32_t depth, uint32_t extraStatements = 0) {
    std::vector<Statement> statements(1 + below(3) + extraStatements);
    std::string text;
    for (Statement& one : statements) text += (one = statement(depth)).text;
    return {text, [statements](Invocation& i) {
              for (const Statement& one : statements) {
                if (const Flow flow = one.run(i); flow != Flow::Next) return flow;
              }
              return Flow::Next;
            }};
  }

 private:
  Expression constant() {
    constexpr uint32_t kNumbers[] = {0, 1, 2, 3, 4, 7, 8, 15, 16, 24, 33, 0xffffffff, 0x40000000};
    const uint32_t number = kNumbers[below(std::size(kNumbers))];
    return {concat(number, "u"), [number](Invocation&) { return number; }};
  }

  Expression leaf() {
    const uint32_t index = below(kVariables);
    const uint32_t loop = below(std::max(loops_, 1U));
    switch (below(loops_ == 0 ? 8 : 11)) {
      case 0: return {"gl_WorkGroupID.x", [](Invocation& i) { return i.workgroup; }};
      case 1: return {"gl_LocalInvocationID.x", [](Invocation& i) { return i.x; }};
      case 2: return {"gl_LocalInvocationID.y", [](Invocation& i) { return i.y; }};
      case 3: return {"global", [](Invocation& i) { return i.global; }};
      case 4: return constant();
      case 5:
      case 6:
      case 7: return {concat("v", index), [index](Invocation& i) { return i.variables[index]; }};
      default: return {concat("i", loop), [loop](Invocation& i) { return i.counters[loop]; }};
    }
  }

  Code<bool> condition() {
    const Expression a = expression(1);
    const uint32_t modulus = 2 + below(4);
    return {concat(a.text, " % ", modulus, "u == 1u"), [=](Invocation& i) { return a.run(i) % modulus == 1; }};
  }

  Statement statement(uint32_t depth) {
    switch (below(depth == 0 ? 5 : 10)) {
      case 0: return jump();
      case 5:
      case 6: return selection(depth - 1);
      case 7:
      case 8: return loop(depth - 1);
      case 9: return multiway(depth - 1);
      default: return assignment();
    }
  }

  Statement assignment() {
    const Expression value = expression(3);
    const Expression index = expression(1);
    const uint32_t variable = below(kVariables);
    const auto effect = [&](const std::string& text,
                            const std::function<void(Invocation&, uint32_t, uint32_t)>& apply) {
      return Statement{text, [=](Invocation& i) { return apply(i, index.run(i), value.run(i)), Flow::Next; }};
    };
    switch (below(6)) {
      case 0:
        return effect(concat("array[", index.text, " % 3u] = ", value.text, ";\n"),
                      [](Invocation& i, uint32_t at, uint32_t number) { i.array[at % kArrayLength] = number; });
      case 1:
        return effect(concat("atomicAdd(counters[", index.text, " % 4u], ", value.text, ");\n"),
                      [](Invocation& i, uint32_t at, uint32_t number) {
                        i.buffers->counters[at % RandomShader::kCounters] += number;
                      });
      case 2:
        return effect(concat("dst[global * 8u + 7u] += ", value.text, ";\n"),
                      [](Invocation& i, uint32_t, uint32_t number) { i.buffers->output[i.global * 8 + 7] += number; });
      default:
        return effect(concat("v", variable, " = ", value.text, ";\n"),
                      [variable](Invocation& i, uint32_t, uint32_t number) { i.variables[variable] = number; });
    }
  }

  Statement jump() {
    constexpr const char* kWords[] = {"", "break", "continue", "return"};
    const Flow flow = loops_ == 0 ? Flow::Return : static_cast<Flow>(1 + below(3));
    const Code<bool> test = condition();
    return {concat("if (", test.text, ") ", kWords[static_cast<int>(flow)], ";\n"),
            [=](Invocation& i) { return test.run(i) ? flow : Flow::Next; }};
  }

  Statement selection(uint32_t depth) {
    const Code<bool> test = condition();
    const Statement yes = sequence(depth);
    const Statement no = below(2) == 0 ? sequence(depth) : Statement{"", [](Invocation&) { return Flow::Next; }};
    return {concat("if (", test.text, ") {\n", yes.text, "} else {\n", no.text, "}\n"),
            [=](Invocation& i) { return test.run(i) ? yes.run(i) : no.run(i); }};
  }

  Statement loop(uint32_t depth) {
    const Expression limit = expression(1);
    const uint32_t level = loops_++;
    const Statement body = sequence(depth);
    --loops_;
    const std::string counter = concat("i", level);
    return {concat("for (uint ", counter, " = 0; ", counter, " < ", limit.text, " % 5u; ++", counter, ") {\n",
                   body.text, "}\n"),
            [=](Invocation& i) {
              for (i.counters[level] = 0; i.counters[level] < limit.run(i) % 5; ++i.counters[level]) {
                const Flow flow = body.run(i);
                if (flow == Flow::Return) return flow;
                if (flow == Flow::Break) break;
              }
              return Flow::Next;
            }};
  }

  // Case 0 falls through into case 1.
  Statement multiway(uint32_t depth) {
    const Expression selector = expression(1);
    const std::array cases{sequence(depth), sequence(depth), sequence(depth)};
    return {concat("switch (", selector.text, " % 4u) {\ncase 0u:\n", cases[0].text, "case 1u:\n", cases[1].text,
                   "break;\ndefault:\n", cases[2].text, "}\n"),
            [=](Invocation& i) {
              const uint32_t chosen = std::min(selector.run(i) % 4, 2U);
              Flow flow = cases[chosen].run(i);
              if (chosen == 0 && flow == Flow::Next) flow = cases[1].run(i);
              return flow == Flow::Break ? Flow::Next : flow;
            }};
  }

  std::mt19937 random_;
  uint32_t loops_ = 0;  // Those around the code that is being made.
};

// Each invocation runs `work` and offers a value, and after a barrier takes the one that `source` names.
struct Phase {
  Statement work;
  Expression offer;
  Expression source;
};

std::string glslOf(uint32_t width, uint32_t height, const std::vector<Phase>& phases) {
  const uint32_t size = width * height;
  std::string functions;
  std::string calls;
  for (size_t i = 0; i < phases.size(); ++i) {
    functions += concat("void phase", i, "() {\n", phases[i].work.text, "}\n");
    calls += concat("phase", i, "();\noffers[gl_LocalInvocationIndex] = ", phases[i].offer.text, ";\nbarrier();\n",
                    "v0 += offers[", phases[i].source.text, " % ", size, "u];\nbarrier();\n");
  }
  return concat("layout(local_size_x = ", width, ", local_size_y = ", height, R"() in;
layout(binding = 0) readonly buffer Input { uint src[]; };
layout(binding = 1) buffer Output { uint dst[]; };
layout(binding = 2) buffer Counters { uint counters[]; };
shared uint offers[)",
                size, R"(];
uint global, v0 = 0, v1 = 0, v2 = 0, v3 = 0, array[3] = {0, 0, 0};
uint fetch(uint index) { return src[index]; }
)",
                functions, "void main() {\nglobal = gl_WorkGroupID.x * ", size, "u + gl_LocalInvocationIndex;\n",
                "for (uint round = 0; round < ", kRounds, "u + gl_NumWorkGroups.y - 1u; ++round) {\n", calls, R"(}
uint results[7] = {v0, v1, v2, v3, array[0], array[1], array[2]};
for (uint i = 0; i < 7; ++i) dst[global * 8u + i] = results[i];
})");
}

void evaluateWorkgroup(std::vector<Invocation>& invocations, const std::vector<Phase>& phases) {
  std::vector<uint32_t> offers(invocations.size());
  for (uint32_t round = 0; round < kRounds; ++round) {
    for (const Phase& phase : phases) {
      for (Invocation& i : invocations) {
        phase.work.run(i);
        offers[i.local] = phase.offer.run(i);
      }
      for (Invocation& i : invocations) i.variables[0] += offers[phase.source.run(i) % offers.size()];
    }
  }
  for (const Invocation& i : invocations) {
    uint32_t* results = &i.buffers->output[size_t{i.global} * RandomShader::kWordsPerInvocation];
    std::ranges::copy(i.array, std::ranges::copy(i.variables, results).out);
  }
}

}  // namespace

RandomShader makeRandomShader(uint32_t seed, uint32_t extraStatements) {
  constexpr std::pair<uint32_t, uint32_t> kSizes[] = {{64, 1}, {16, 2}, {8, 8}, {4, 8}, {24, 2}, {7, 3}, {5, 1}};
  Generator generator(seed);
  const auto [width, height] = kSizes[generator.below(std::size(kSizes))];
  std::vector<Phase> phases(1 + generator.below(2));
  for (Phase& phase : phases)
    phase = {generator.sequence(kMaxDepth, extraStatements), generator.expression(2), generator.expression(2)};

  const uint32_t size = width * height;
  return {glslOf(width, height, phases), size,
          [=, rowLength = width](uint32_t workgroups, RandomShader::Buffers& buffers) {
            for (uint32_t workgroup = 0; workgroup < workgroups; ++workgroup) {
              std::vector<Invocation> invocations(size);
              for (uint32_t local = 0; local < size; ++local) {
                invocations[local] = {&buffers,          workgroup, local % rowLength,
                                      local / rowLength, local,     workgroup * size + local};
              }
              evaluateWorkgroup(invocations, phases);
            }
          }};
}

}  // namespace tuff
