// Each float control at each width, against this CPU's own arithmetic in that mode.

#include <cfenv>
#include <random>

#include "base/text.h"
#include "conformance/support/catch.h"
#include "conformance/support/float_controls.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

constexpr uint32_t kCases = 1024;

enum Result : uint8_t { kSum, kDifference, kProduct, kQuotient, kRoot, kSame, kNegated, kConverted, kResultCount };

using client::FloatControls;

// Reads pairs from `binding`, and writes their results after them.
template <class T>
std::string declarations(uint32_t binding) {
  const std::string type = concat("float", 8 * sizeof(T), "_t");
  return concat("layout(binding = ", binding, ") buffer Data", binding, " { ", type, " pairs[", 2 * kCases, "]; ", type,
                " results[]; } data", binding, ";\nvoid compute", binding, "(uint i) {\n#define T ", type,
                "\n#define data data", binding, R"(
    T a = data.pairs[2 * i], b = data.pairs[2 * i + 1];
    T results[8] = {a + b, a - b, a * b, a / b, sqrt(a), a * T(1), -a, T(int64_t(i * i * i) * (i % 2 == 0 ? i * i : -1L))};
    for (uint k = 0; k < 8; ++k) data.results[8 * i + k] = results[k];
  }
  #undef T
  #undef data
  )");
}

template <class T>
class Width {
 public:
  explicit Width(FloatControls controls) : controls_(controls), numbers_((2 + kResultCount) * size_t{kCases}) {
    std::mt19937_64 random(sizeof(T));
    for (uint32_t i = 0; i < 2 * kCases; ++i) numbers_[i] = randomNumber(random);
  }

  std::span<uint32_t> words() {
    return {reinterpret_cast<uint32_t*>(numbers_.data()), numbers_.size() * sizeof(T) / 4};
  }

  void check() const {
    for (uint32_t i = 0; i < kCases; ++i) {
      for (uint32_t k = 0; k < kResultCount; ++k) {
        const T wanted = expected(static_cast<Result>(k), i);
        const T got = numbers_[2 * kCases + kResultCount * i + k];
        if (std::bit_cast<Bits>(got) == std::bit_cast<Bits>(wanted)) continue;
        if (std::isnan(double{got}) && std::isnan(double{wanted})) continue;
        // Vulkan lets a result count as denormal by its value before rounding.
        if (controls_.flushes && got == 0 && std::abs(double{wanted}) == kSmallestNormal) continue;
        FAIL("result " << k << " of " << std::hexfloat << double{numbers_[2 * i]} << " and "
                       << double{numbers_[2 * i + 1]} << " in " << sizeof(T) << " bytes is " << double{got} << ", not "
                       << double{wanted});
      }
    }
    SUCCEED();
  }

 private:
  using Bits = std::conditional_t<sizeof(T) == 2, uint16_t, std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>>;
  static constexpr uint32_t kMantissa = sizeof(T) == 2 ? 10 : sizeof(T) == 4 ? 23 : 52;
  static constexpr uint64_t kTopExponent = (1 << (8 * sizeof(T) - 1 - kMantissa)) - 1;
  static constexpr double kSmallestNormal = sizeof(T) == 2 ? 0x1p-14 : sizeof(T) == 4 ? 0x1p-126 : 0x1p-1022;

  // The exponents crowd at both ends and around one.
  static T randomNumber(std::mt19937_64& random) {
    constexpr uint64_t kExponents[] = {0,           0, 1, 2, kTopExponent / 2 - 3, kTopExponent / 2, kTopExponent - 1,
                                       kTopExponent};
    const uint64_t exponent = random() % 4 == 0 ? random() % kTopExponent : kExponents[random() % 8];
    const uint64_t mantissa = random() % 4 == 0 ? 0 : random() >> (64 - kMantissa);
    return std::bit_cast<T>(
        static_cast<Bits>(((random() & 1) * (kTopExponent + 1) + exponent) << kMantissa | mantissa));
  }

  T flush(T x) const {
    return controls_.flushes && std::abs(double{x}) < kSmallestNormal ? static_cast<T>(std::copysign(0, double{x})) : x;
  }

  T expected(Result which, uint32_t i) const {
    std::fesetround(controls_.roundsToZero ? FE_TOWARDZERO : FE_TONEAREST);
    const volatile double a = flush(numbers_[2 * i]);
    const volatile double b = flush(numbers_[2 * i + 1]);
    const volatile int64_t whole =
        static_cast<int64_t>(static_cast<uint32_t>(i * i * i)) * (i % 2 == 0 ? int64_t{i} * i : -1);
    const volatile double wide[] = {a + b, a - b, a * b, a / b, std::sqrt(a), a, -a, static_cast<double>(whole)};
    const volatile auto single = static_cast<float>(whole);
    std::fesetround(FE_TONEAREST);
    return flush(narrow(which == kConverted && sizeof(T) == 4 ? single : wide[which]));
  }

  T narrow(double wide) const {
    const T nearest = static_cast<T>(wide);
    const bool stepsBack = controls_.roundsToZero && std::abs(double{nearest}) > std::abs(wide);
    return stepsBack ? std::bit_cast<T>(static_cast<Bits>(std::bit_cast<Bits>(nearest) - 1)) : nearest;
  }

  FloatControls controls_;
  std::vector<T> numbers_;
};

// The controls are those of halves, floats and doubles.
Kernel kernelWith(const std::array<FloatControls, 3>& controls, const std::string& glsl) {
  client::Spirv module = client::compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    layout(local_size_x = 64) in;
  )" + glsl);
  for (uint32_t i = 0; i < controls.size(); ++i) addFloatControls(module, 16 << i, controls[i]);
  return Kernel(module);
}

TEST_CASE("each width keeps to its own denormal mode and rounding mode") {
  // A bit for each width.
  const auto [flushing, rounding] =
      GENERATE(table<uint32_t, uint32_t>({{0, 7}, {1, 2}, {2, 5}, {3, 1}, {4, 4}, {5, 0}, {6, 0}, {7, 7}, {2, 2}}));
  std::array<FloatControls, 3> controls;
  for (uint32_t i = 0; i < controls.size(); ++i) controls[i] = {(flushing >> i & 1) != 0, (rounding >> i & 1) != 0};
  const Cpu cpu = runnableCpus()[flushing % runnableCpus().size()];
  const Tier tier = GENERATE(Tier::Interpreted, Tier::Compiled);
  CAPTURE(flushing, rounding, nameOf(cpu), tier);
  Width<_Float16> halves(controls[0]);
  Width<float> floats(controls[1]);
  Width<double> doubles(controls[2]);
  kernelWith(controls,
             concat(declarations<_Float16>(0), declarations<float>(1), declarations<double>(2),
                    "void main() { uint i = gl_GlobalInvocationID.x; compute0(i); compute1(i); compute2(i); }"))
      .run(cpu, kCases / 64, {halves.words(), floats.words(), doubles.words()}, tier);
  halves.check();
  floats.check();
  doubles.check();
}

TEST_CASE("the CPU flushes for a shader that has only floats, and its mode is put back") {
  const FloatControls controls{.flushes = true, .roundsToZero = GENERATE(false, true)};
  const Kernel kernel =
      kernelWith({{{}, controls}}, declarations<float>(0) + "void main() { compute0(gl_GlobalInvocationID.x); }");
  const Tier tier = GENERATE(Tier::Interpreted, Tier::Compiled);
  CHECK(kernel.lowered().info.flushesToZero);
  for (const Cpu cpu : runnableCpus()) {
    Width<float> floats(controls);
    kernel.run(cpu, kCases / 64, {floats.words()}, tier);
    floats.check();
  }
  const volatile float smallest = 0x1p-126F;
  CHECK(smallest / 2 != 0);
}

TEST_CASE("flushing floats adds no instruction to arithmetic") {
  const std::string shader = R"(
    layout(binding = 0) buffer Data { vec4 data[]; };
    void main() {
      vec4 v = data[gl_GlobalInvocationID.x];
      data[gl_GlobalInvocationID.x] = clamp(normalize(v) * abs(v.x) - exp2(v.y) * max(v.z * v.w, 0), 0, 1);
    })";
  CHECK(kernelWith({{{}, {.flushes = true}}}, shader).form() == kernelWith({}, shader).form());
}

TEST_CASE("constants are folded under the float controls, and moves keep a denormal") {
  std::vector<uint32_t> data{1, 0, 0, 0};
  kernelWith({{{}, {true, true}}}, R"(
    layout(binding = 0) buffer Data { float data[]; };
    void main() {
      float small = 1.5e-38, half_ = 0.5, one = 1;
      data[1] = small * half_;
      data[2] = one - small;
      data[3] = data[0];
    })")
      .run(bestCpu(), 1, {data});
  CHECK(data == std::vector<uint32_t>{1, 0, 0x3f7fffff, 1});
}

}  // namespace
}  // namespace tuff
