// The floats of 8 and 16 bits, dot products of bytes, and fused sums.
#include <bit>
#include <cmath>
#include <numeric>
#include <random>

#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/newer_instructions.h"

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

// `body` makes %result of %x, %y and %z. Both tiers must give expected(x, y, z), on every CPU.
void checkEach(const std::string& body, const std::vector<std::array<uint32_t, 3>>& cases,
               const std::function<uint32_t(uint32_t, uint32_t, uint32_t)>& expected,
               const std::string& decorations = "", const ShaderOptions& options = {.robustness = kAllRobust}) {
  std::string loads;
  std::array<Words, 3> operands;
  Words wanted;
  for (size_t i = 0; i < 3; ++i) {
    loads += concat("%p", i, " = OpAccessChain %word %b", i, " %c0 %i  %", std::string_view("xyz").substr(i, 1),
                    " = OpLoad %uint %p", i, "\n");
    for (const auto& each : cases) operands[i].push_back(each[i]);
  }
  for (const auto& [x, y, z] : cases) wanted.push_back(expected(x, y, z));
  const Kernel kernel = kernelInAssembly("", loads + body + " %p3 = OpAccessChain %word %b3 %c0 %i OpStore %p3 %result",
                                         decorations, options);
  for (const Cpu cpu : runnableCpus()) {
    for (const Tier tier : {Tier::Interpreted, Tier::Compiled}) {
      Words results(cases.size());
      kernel.run(cpu, cases.size() / 16 + 1, {operands[0], operands[1], operands[2], results}, tier);
      const size_t first = std::ranges::mismatch(results, wanted).in1 - results.begin();
      CAPTURE(body, cpu, tier, first);
      CHECK(first == cases.size());
    }
  }
}

uint32_t bitsOf(float x) { return std::bit_cast<uint32_t>(x); }
float floatOf(uint32_t bits) { return std::bit_cast<float>(bits); }

struct SmallFloat {
  const char* type;
  const char* integer;
  int mantissaBits;
  int bias;
  uint32_t largest;
  uint32_t sign;

  // It goes on past the largest, as if the exponent had room.
  double valueOf(uint32_t code) const {
    const int exponent = static_cast<int>(code >> mantissaBits);
    const uint32_t mantissa = code % (1U << mantissaBits) + (exponent != 0 ? 1U << mantissaBits : 0);
    return std::ldexp(mantissa, std::max(exponent, 1) - bias - mantissaBits);
  }
};

constexpr SmallFloat kFormats[] = {{"%e4m3", "%byte", 3, 7, 0x7e, 0x80},
                                   {"%e5m2", "%byte", 2, 15, 0x7b, 0x80},
                                   {"%bfloat", "%ushort", 7, 127, 0x7f7f, 0x8000}};

TEST_CASE("every small float widens exactly") {
  for (const SmallFloat& format : kFormats) {
    std::vector<std::array<uint32_t, 3>> cases;
    for (uint32_t code = 0; code <= format.largest; ++code) cases.push_back({code | (code % 3 == 0 ? format.sign : 0)});
    checkEach(concat("%n = OpUConvert ", format.integer, " %x  %s = OpBitcast ", format.type,
                     " %n  %f = OpFConvert %float %s  %result = OpBitcast %uint %f"),
              cases, [&](uint32_t x, uint32_t, uint32_t) {
                return bitsOf(static_cast<float>(format.valueOf(x & ~format.sign) * ((x & format.sign) != 0 ? -1 : 1)));
              });
  }
}

std::string narrowingTo(const SmallFloat& format) {
  return concat("%f = OpBitcast %float %x  %s = OpFConvert ", format.type, " %f  %n = OpBitcast ", format.integer,
                " %s  %result = OpUConvert %uint %n");
}

TEST_CASE("a float narrows to the nearest small one, and to the even one on a tie") {
  for (const SmallFloat& format : kFormats) {
    std::vector<std::array<uint32_t, 3>> cases;  // Each with its result.
    for (uint32_t code = 0; code <= format.largest; ++code) {
      const uint32_t tie = bitsOf(static_cast<float>((format.valueOf(code) + format.valueOf(code + 1)) / 2));
      cases.insert(cases.end(),
                   {{tie - 1, code}, {tie, code + code % 2}, {(tie + 1) | 1U << 31, (code + 1) | format.sign}});
    }
    checkEach(narrowingTo(format), cases, [](uint32_t, uint32_t y, uint32_t) { return y; });
  }
}

TEST_CASE("a saturating conversion to eight bits gives the largest number, and keeps NaN") {
  for (const SmallFloat& format : std::span(kFormats).first(2)) {
    checkEach(
        narrowingTo(format),
        {{bitsOf(1e9F), format.largest}, {bitsOf(-INFINITY), format.largest | 0x80}, {bitsOf(NAN), 0x7f}},
        [](uint32_t, uint32_t y, uint32_t) { return y; }, "OpDecorate %s !4216\n");
  }
}

TEST_CASE("dot products of packed bytes take each sign, with the CPU's instruction and without") {
  std::mt19937 random;
  std::vector<std::array<uint32_t, 3>> cases{
      {0x80808080, 0x80808080}, {0xffffffff, 0xffffffff}, {0x80808080, 0xffffffff}};
  while (cases.size() < 64) cases.push_back({static_cast<uint32_t>(random()), static_cast<uint32_t>(random())});
  ShaderOptions plain{.robustness = kAllRobust};
  plain.switches.turnOff(CompilerOptimization::ByteDots);
  for (const std::string name : {"OpSDot", "OpUDot", "OpSUDot"}) {
    const auto dot = [&](uint32_t x, uint32_t y, uint32_t) {
      const auto byte = [](uint32_t bits, bool isSigned) {
        return static_cast<int>(bits % 256) - (isSigned && bits % 256 > 127 ? 256 : 0);
      };
      int sum = 0;
      for (int shift = 0; shift < 32; shift += 8)
        sum += byte(x >> shift, name != "OpUDot") * byte(y >> shift, name == "OpSDot");
      return static_cast<uint32_t>(sum);
    };
    const auto of = [&](const char* operands) {
      return concat("%result = ", name, " %uint ", operands, " PackedVectorFormat4x8Bit");
    };
    checkEach(of("%x %y"), cases, dot);
    checkEach(of("%x %y"), cases, dot, "", plain);
    const std::string masking = "%low = OpBitwiseAnd %uint %y %c15 ";
    checkEach(masking + of("%x %low"), cases, [&](uint32_t x, uint32_t y, uint32_t) { return dot(x, y & 15, 0); });
    checkEach(masking + of("%low %x"), cases, [&](uint32_t x, uint32_t y, uint32_t) { return dot(y & 15, x, 0); });
  }
}

std::string fusedSum() {
  return "%a = OpBitcast %float %x  %b = OpBitcast %float %y  %c = OpBitcast %float %z" +
         rawInstruction(4427, "%float %sum %a %b %c") + "%result = OpBitcast %uint %sum";
}

TEST_CASE("OpFmaKHR rounds once on every CPU") {
  std::vector<std::array<uint32_t, 3>> cases;
  for (int i = 1; i < 40; ++i) {
    const float x = 1 + 0.0371F * static_cast<float>(i);
    cases.push_back({bitsOf(x), bitsOf(x), bitsOf(-(x * x))});
  }
  checkEach(fusedSum(), cases,
            [](uint32_t x, uint32_t y, uint32_t z) { return bitsOf(std::fma(floatOf(x), floatOf(y), floatOf(z))); });
}

TEST_CASE("OpFmaKHR takes the module's rounding mode") {
  checkEach(
      fusedSum(), {{bitsOf(1), bitsOf(1), bitsOf(-1e-20F)}}, [](uint32_t, uint32_t, uint32_t) { return bitsOf(1) - 1; },
      "OpExecutionMode %main RoundingModeRTZ 32\n");
}

TEST_CASE("an expression of halves is rounded once, unless it forbids contraction or reassociation") {
  const std::string body = R"(
    %a = OpConvertUToF %half %x  %b = OpConvertUToF %half %y
    %sum = OpFAdd %half %a %b  %rest = OpFSub %half %sum %a  %result = OpConvertFToU %uint %rest)";
  checkEach(body, {{4096, 1}}, [](uint32_t, uint32_t, uint32_t) { return 1; });
  checkEach(body, {{4096, 1}}, [](uint32_t, uint32_t, uint32_t) { return 0; }, "OpDecorate %sum NoContraction\n");
  // The flags are AllowContract, without AllowReassoc and with it.
  checkEach(
      body, {{4096, 1}}, [](uint32_t, uint32_t, uint32_t) { return 0; }, "OpDecorate %sum FPFastMathMode !65536\n");
  checkEach(
      body, {{4096, 1}}, [](uint32_t, uint32_t, uint32_t) { return 1; }, "OpDecorate %sum FPFastMathMode !196608\n");
}

}  // namespace
}  // namespace tuff
