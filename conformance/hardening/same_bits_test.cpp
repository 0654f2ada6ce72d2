// A race-free program gives the same bytes however it is run.
#include <bit>
#include <random>
#include <regex>

#include "base/cpu.h"
#include "bench/rays/tasks.h"
#include "bench/workloads.h"
#include "conformance/support/driver.h"
#include "conformance/support/emulation.h"
#include "conformance/support/float_mode.h"
#include "conformance/support/skip.h"
#include "tools/client/acceleration_structure.h"

namespace tuff::client {
namespace {

using Program = std::function<Words()>;

bool canUse(const char* cpu) {
  const ScopedVariable variable("TUFF_CPU", cpu);
  const CapturedStderr refusal;
  return resultOf([] { const TestDevice device({}, kMayFailToStart); }) == VK_SUCCESS;
}

constexpr const char* kBetterCpu = kThisCpu == Cpu::Neon ? "dotprod" : "avx512";
constexpr const char* kLesserCpu = kThisCpu == Cpu::Neon ? "neon" : "avx2";

bool canCompareCpus() {
  const bool hasBoth = canUse(kLesserCpu) && canUse(kBetterCpu);
  if (!hasBoth)
    reportSkipped("two instruction sets are not compared, because this build or this CPU lacks one of them");
  return hasBoth;
}

// Four runs, so that each thing that may vary has each of its values at least once.
void checkSameBits(std::string_view name, const Program& program) {
  if (printsResults()) return printResult(name, program());
  static const bool kHasBoth = canCompareCpus();
  const TemporaryFolder cache;
  const ScopedVariable folder("TUFF_CACHE", cache.path().c_str());
  const auto runWith = [&](const char* threads, const char* cpu, const char* compile) {
    const ScopedVariable compileVariable("TUFF_COMPILE", compile);
    const ScopedVariable threadsVariable("TUFF_THREADS", threads);
    const ScopedVariable cpuVariable("TUFF_CPU", kHasBoth ? cpu : nullptr);
    return program();
  };
  const Words cold = runWith("1", kBetterCpu, "eager");
  REQUIRE(std::ranges::count(cold, cold.at(0)) < std::ssize(cold));
  const auto firstDifference = [&](const Words& other) {
    return std::ranges::mismatch(cold, other).in1 - cold.begin();
  };
  CHECK(firstDifference(runWith("2", kLesserCpu, "eager")) == std::ssize(cold));
  CHECK(firstDifference(runWith("3", kLesserCpu, "never")) == std::ssize(cold));
  const ScopedFloatMode flushes(ScopedFloatMode::kFlushes);
  CHECK(firstDifference(runWith("7", kBetterCpu, "tiered")) == std::ssize(cold));
}

TEST_CASE("every benchmark workload gives the same bits") {
  if (!printsResults() && skipsUnderEmulation("four runs of each workload take too long; tools/cross compare has them"))
    return;
  const TestInstance keepsTheDriverLoaded;
  const char* chosen = std::getenv("WORKLOADS");
  const std::regex pattern(chosen != nullptr ? chosen : "");
  for (const bench::Workload& workload : bench::allWorkloads()) {
    const std::string_view name = workload.name;
    if (name.starts_with("scaling/") || name.starts_with("cold/") ||
        (name.starts_with("latency/") && !name.ends_with("_first")))
      continue;
    if (workload.tracesRays()) continue;  // They are too large to interpret, so the next case has small ones.
    if (!std::regex_search(workload.name, pattern)) continue;
    CAPTURE(name);
    checkSameBits(name, [&workload] {
      const bench::Session session(Modes::all(Mode::Robust));
      bench::Job job(session);
      workload.record(job);
      job.commands().submitAndWait();
      return job.output();
    });
  }
}

TEST_CASE("rays give the same bits") {
  const TestInstance keepsTheDriverLoaded;
  const bench::RayTask task = GENERATE(
      bench::RayTask{.scene = [] { return bench::knotLattice(20000); }, .shading = bench::Shading::Paths, .side = 48},
      bench::RayTask{.scene = [] { return bench::foliage(500); }, .byPipeline = true, .side = 48});
  checkSameBits("rays", [&task] {
    const bench::Session session(Modes::all(Mode::Robust), true);
    bench::Job job(session);
    bench::recordRayTask(job, task);
    job.commands().submitAndWait();
    return job.output();
  });
}

// Equal bytes are what lets one architecture deserialize those of the other.
TEST_CASE("a serialized acceleration structure has the same bits") {
  checkSameBits("structure", [] {
    const TestDevice device({.extensions = kRayExtensions});
    std::mt19937 random(2);
    std::vector<Position> corners(3000);
    for (size_t i = 0; i < corners.size(); ++i) {
      for (size_t axis = 0; axis < 3; ++axis)
        corners[i][axis] = (i % 3 == 0 ? static_cast<float>(random() % 1000) : corners[i - 1][axis]) +
                           static_cast<float>(random() % 100) / 7;
    }
    const AccelerationStructure structure = StructureBuild(device, {Geometry::triangles(device, corners)}).build();
    const AlignedBytes bytes(device, structure.query(VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR));
    const VkCopyAccelerationStructureToMemoryInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
        .src = structure,
        .dst = {bytes.address()},
        .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR};
    run(device, [&](Commands& commands) {
      DEVICE_FUNCTION(device, vkCmdCopyAccelerationStructureToMemoryKHR)(commands, &info);
    });
    return Words(bytes.mapped().begin(), bytes.mapped().end());
  });
}

// Every pair of some special values, and then floats of every size and floats near 1.
Words floatPairs() {
  constexpr uint32_t kSpecial[] = {0,          1,          0x007fffff, 0x00800000, 0x3f000000,
                                   0x3f800000, 0x4b000001, 0x7f7fffff, 0x7f800000};
  Words pairs;
  for (const uint32_t x : kSpecial) {
    for (const uint32_t y : kSpecial)
      pairs.insert(pairs.end(), {x, y, x | 1U << 31, y, x, y | 1U << 31, x, 0x7fc00000, 0x7fc00000, y});
  }
  std::mt19937 random(1);
  while (pairs.size() < 8192) {
    const uint32_t bits = random();
    pairs.push_back(pairs.size() % 4 < 2 ? bits % 0xff000000 / 2 | bits << 31 : (bits & 0x83ffffff) | 0x3e000000);
  }
  return pairs;
}

TEST_CASE("the mathematical functions give the same bits") {
  const std::string type = GENERATE("float", "float16_t", "double");
  std::vector<std::string> expressions{"x * y + x",
                                       "x / y",
                                       "mod(x, y)",
                                       "sqrt(x)",
                                       "inversesqrt(x)",
                                       "min(x, y)",
                                       "max(x, y)",
                                       "floor(x)",
                                       "round(x)",
                                       "fract(x)",
                                       "sign(x)",
                                       "mix(x, y, x)",
                                       "smoothstep(-y, y, x)",
                                       "ldexp(x, int(y))",
                                       "int(x)",
                                       "uint(y)",
                                       "normalize(T2(x, y)).x",
                                       "refract(T2(x, y), T2(y, x), x).y"};
  if (type != "double") {
    for (const char* name : {"sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh",
                             "atanh", "exp", "exp2", "log", "log2"})
      expressions.push_back(name + std::string("(x)"));
    expressions.insert(expressions.end(), {"atan(x, y)", "pow(x, y)"});
  }
  std::string glsl = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n#define T " + type +
                     "\n#define T2 " +
                     (type == "float"    ? "vec2"
                      : type == "double" ? "dvec2"
                                         : "f16vec2") +
                     R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Pairs { vec2 pairs[]; };
    layout(binding = 1) buffer Results { double results[][4096]; };
    // Which NaN comes out is not promised.
    #define KEEP(row, value) results[row][i] = isnan(double(value)) ? 7.0lf : double(value);
    void main() {
      uint i = gl_GlobalInvocationID.x;
      T x = T(pairs[i].x), y = T(pairs[i].y);)";
  for (size_t row = 0; row < expressions.size(); ++row)
    glsl += "KEEP(" + std::to_string(row) + ", " + expressions[row] + ")\n";
  const Spirv shader = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, glsl + "}");
  CAPTURE(type);
  checkSameBits(type, [&] {
    const TestDevice device;
    const Buffer results(device, expressions.size() * 4096 * sizeof(double));
    runCompute(device, shader, {storageBuffer(Buffer(device, floatPairs())), storageBuffer(results)}, {64, 1, 1});
    return results.read();
  });
}

TEST_CASE("which fragments share a subgroup is the same, even where the bins drain") {
  checkSameBits("subgroups", [] {
    const TestDevice device;
    const Image target(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 200, .height = 100});
    render(device, {.colors = {&target}},
           {.vertex = R"(
              void main() {
                vec2 corner = vec2(gl_VertexIndex % 3 == 1, gl_VertexIndex % 3 == 2);
                gl_Position = vec4(sin(gl_VertexIndex / 3 * vec2(0.011, 0.0237)) + 0.03 * corner, 0, 1);
              })",
            .fragment = R"(
              #extension GL_KHR_shader_subgroup_arithmetic : require
              layout(location = 0) out float color;
              void main() { color = subgroupAdd(gl_FragCoord.x) + gl_SubgroupInvocationID; })",
            .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)},
           [](Commands& commands) { commands.draw(2400000); });
    return target.read();
  });
}

}  // namespace
}  // namespace tuff::client
