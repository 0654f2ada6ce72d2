// The code that each robustness mode and lane shape gets, and the absence of any other.
#include <algorithm>

#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

Kernel kernelOf(const std::string& body, const ShaderOptions& options) {
  return Kernel(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Data { float data[]; };
    layout(binding = 1) uniform Parameters { float scale; };
    layout(binding = 2, r32f) uniform image2D picture;
    layout(binding = 3, r32f) uniform imageBuffer texels;
    shared float tile[64];
    void main() {
      uint i = gl_GlobalInvocationID.x;
    )" + body + "}",
                options);
}

// The shapes of the comparisons in some IR, in order.
std::vector<std::string> checksIn(const std::string& form) {
  std::vector<std::string> shapes;
  for (size_t at = form.find("= ULess"); at != std::string::npos; at = form.find("= ULess", at + 1)) {
    const size_t shape = form.find("; ", at) + 2;
    shapes.push_back(form.substr(shape, form.find('\n', at) - shape));
  }
  return shapes;
}

using Checks = std::vector<std::string>;

TEST_CASE("a disabled mode emits no check at all") {
  const Kernel kernel =
      kernelOf("data[i * i] = data[i] * scale + imageLoad(picture, ivec2(i, 3)).x + imageLoad(texels, int(i)).x;", {});
  CHECK(checksIn(kernel.form()).empty());
  CHECK(countOf(kernel.form(), "Select") == 0);
}

TEST_CASE("a uniform address gets one scalar compare, outside the loops") {
  const Kernel kernel = kernelOf("data[i] = scale;", {.robustness = {.uniformBuffers = RobustnessMode::Robust}});
  CHECK(checksIn(kernel.form()) == Checks{"uniform"});
  CHECK(checksIn(kernel.batchForm()).empty());
}

TEST_CASE("an affine address gets one scalar compare, and a masked path for the batch on the edge") {
  const std::string form = kernelOf("data[i] = 1.0;", {.robustness = kAllRobust}).batchForm();
  CHECK(checksIn(form) == Checks{"uniform", "varying"});
  CHECK(form.find("If likely") < form.rfind("ULess"));
}

// With them, an access has a second way, for the batches that do not follow its pattern.
ShaderOptions withoutPatterns() {
  ShaderOptions options{.robustness = kAllRobust};
  options.switches.turnOff(CompilerOptimization::PatternAccesses);
  return options;
}

TEST_CASE("a small shader has a body without checks, for the calls that are inside as a whole") {
  const std::string form = kernelOf("data[i] = data[i / 8];", withoutPatterns()).batchForm();
  const std::string proved = form.substr(0, form.find("Break"));
  CHECK(countOf(proved, "Write") == 1);
  CHECK(checksIn(proved).empty());
}

TEST_CASE("a call is taken to be inside only if its very last access is") {
  for (const uint32_t length : {191U, 192U, 193U, 207U, 208U}) {
    std::vector<uint32_t> words(256);
    kernelOf("data[i] = uintBitsToFloat(1);", {.robustness = kAllRobust})
        .run(bestCpu(), 3, {std::span(words).first(length)});
    CHECK(std::ranges::count(words, 1) == std::min(length, 192U));
  }
  for (const uint32_t length : {127U, 128U, 129U}) {
    std::vector<uint32_t> words(256);
    kernelOf("data[i / 8 * 8 + i % 8] = uintBitsToFloat(1);", {.robustness = kAllRobust})
        .run(bestCpu(), 2, {std::span(words).first(length)});
    CHECK(std::ranges::count(words, 1) == std::min(length, 128U));
  }
}

TEST_CASE("a varying address gets one vector compare, and no branch") {
  const std::string form = kernelOf("data[i * i] = 1.0;", {.robustness = kAllRobust}).batchForm();
  CHECK(checksIn(form) == Checks{"varying"});
  CHECK(countOf(form, "If") == 0);
}

TEST_CASE("an address that is provably inside gets no check") {
  CHECK(checksIn(kernelOf("tile[gl_LocalInvocationIndex] = tile[i * i % 64];", {.robustness = kAllRobust}).form())
            .empty());
  CHECK(checksIn(kernelOf("tile[i * i % 65] = 1.0;", {}).form()) == Checks{"varying"});
}

TEST_CASE("a shader counts its checks by kind") {
  const char* body = "tile[i % 64] = scale; data[i] = data[i * i] + imageLoad(picture, ivec2(i, 0)).x;";
  const Robustness modes{.storageBuffers = RobustnessMode::Robust, .uniformBuffers = RobustnessMode::Robust};
  const auto [disabled, proved, uniform, affine, varying] = kernelOf(body, {.robustness = modes}).lowered().checks;
  CHECK(std::vector{disabled, proved, uniform, affine, varying} == std::vector<uint32_t>(5, 1));
}

TEST_CASE("each class of access follows its own mode") {
  using enum RobustnessMode;
  const auto isChecked = [](const char* body, Robustness modes) {
    return !checksIn(kernelOf(body, {.robustness = modes}).form()).empty();
  };
  const char* storage = "data[i] = 1.0;";
  const char* texelBuffer = "imageStore(texels, int(i), vec4(1));";
  const char* image = "tile[0] = imageLoad(picture, ivec2(i, 0)).x;";
  CHECK(isChecked(storage, {.storageBuffers = Robust}));
  CHECK_FALSE(isChecked(storage, {Disabled, Robust2, Robust2, Robust2}));
  CHECK(isChecked(texelBuffer, {.storageBuffers = Robust}));
  CHECK_FALSE(isChecked(texelBuffer, {Disabled, Robust2, Robust2, Robust2}));
  CHECK(isChecked(image, {.images = Robust}));
  CHECK_FALSE(isChecked(image, {Robust2, Robust2, Robust2, Disabled}));
}

TEST_CASE("a write to an image is checked in every mode") {
  CHECK(checksIn(kernelOf("imageStore(picture, ivec2(i, 0), vec4(1));", {}).batchForm()) == Checks{"varying"});
}

TEST_CASE("null descriptors cost a checked access nothing, and an unchecked one no range check") {
  const char* body = "data[i] = scale + imageLoad(picture, ivec2(i, 0)).x;";
  CHECK(kernelOf(body, {.robustness = kAllRobust, .nullDescriptors = true}).form() ==
        kernelOf(body, {.robustness = kAllRobust}).form());
  CHECK(checksIn(kernelOf(body, {.nullDescriptors = true}).form()).empty());
}

TEST_CASE("reports check every access, and leave no trace when they are off") {
  CHECK_FALSE(checksIn(kernelOf("data[i] = 1.0;", {.report = true}).form()).empty());
  CHECK(countOf(kernelOf("data[i] = 1.0;", {.report = true}).listings(Cpu::Avx2).assembly, "tuff_report") == 1);
  CHECK(countOf(kernelOf("data[i] = 1.0;", {.robustness = kAllRobust}).listings(Cpu::Avx2).assembly, "call") == 0);
}

TEST_CASE("only a varying address gathers") {
  for (const Cpu cpu : {Cpu::Avx2, Cpu::Avx512}) {
    const auto gathers = [&](const char* body) {
      ShaderOptions unchecked = withoutPatterns();
      unchecked.robustness = {};
      return countOf(kernelOf(body, unchecked).listings(cpu).assembly, "gather") != 0;
    };
    CHECK_FALSE(gathers("data[i] = data[i + 5];"));
    CHECK_FALSE(gathers("data[i] = data[3 * i];"));
    CHECK_FALSE(gathers("data[i] = data[i / 8 * 100 + i % 8];"));
    CHECK_FALSE(gathers("data[i] = data[i / 8];"));
    CHECK(gathers("data[i] = data[i * i];"));
  }
}

TEST_CASE("code for AVX2 has no AVX-512 in it") {
  const Kernel kernel = kernelOf("if (data[i] > scale) data[i * i] = sin(data[i]);", {.robustness = kAllRobust});
  CHECK(countOf(kernel.listings(Cpu::Avx512).assembly, "%zmm") != 0);
  const std::string assembly = kernel.listings(Cpu::Avx2).assembly;
  CHECK(countOf(assembly, "%zmm") + countOf(assembly, "%k") == 0);
}

}  // namespace
}  // namespace tuff
