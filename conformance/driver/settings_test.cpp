#include <algorithm>
#include <filesystem>

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

size_t threadCount() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

bool canUse(const char* cpu) {
  const ScopedVariable variable("TUFF_CPU", cpu);
  const CapturedStderr refusal;
  return resultOf([] { const TestDevice device; }) == VK_SUCCESS;
}

// Mathematics in compute, then overlapping triangles with perspective, trilinear texturing, depth and blending.
Words busyPicture() {
  const TestDevice device;
  const Image texture(device, {.format = VK_FORMAT_R16G16B16A16_SFLOAT, .width = 64, .height = 64, .levels = 7});
  runCompute(device, R"(
    layout(local_size_x = 8, local_size_y = 8) in;
    layout(binding = 0, rgba16f) uniform image2D image;
    void main() {
      vec2 p = vec2(gl_GlobalInvocationID.xy) + 1;
      imageStore(image, ivec2(p - 1), vec4(sin(p.x * p.y), pow(p.x, 0.3) / p.y, atan(p.x, p.y), inversesqrt(p.x)));
    })",
             {storageImage(texture.createView({.levels = 1}))}, {8, 8, 1});
  run(device, [&](Commands& commands) { commands.generateMipmaps(texture); });

  const Sampler sampler = createSampler(device, {VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR});
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 333, .height = 222});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 333, .height = 222});
  render(device, {.colors = {&target}, .depthStencil = &depth},
         {.vertex = R"(
            layout(location = 0) out vec3 place;
            void main() {
              place = sin(gl_VertexIndex / 3 * vec3(1.1, 2.3, 0.7)) + 0.3 * cos(gl_VertexIndex * vec3(2.2, 4.5, 1.3));
              gl_Position = vec4(place.xy, place.z * 0.4 + 0.4, place.z * 0.5 + 1);
            })",
          .fragment = R"(
            layout(binding = 0) uniform sampler2D image;
            layout(location = 0) in vec3 place;
            layout(location = 0) out vec4 color;
            void main() { color = vec4(dot(texture(image, place.xy * 5).rgb, normalize(place)) + exp(place.z), 0, 0, 0.6); })",
          .depthTest = VK_COMPARE_OP_LESS,
          .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)},
         [](Commands& commands) { commands.draw(3000); }, {combinedSampler(texture.view(), sampler)});
  Words bits = target.read();
  REQUIRE(std::ranges::count(bits, 0) < std::ssize(bits) / 2);
  return bits;
}

Words busyPictureWith(const char* name, const char* value) {
  const ScopedVariable variable(name, value);
  return busyPicture();
}

}  // namespace

TEST_CASE("a picture has the same bits at any thread count") {
  const Words single = busyPictureWith("TUFF_THREADS", "1");
  CHECK((busyPictureWith("TUFF_THREADS", "2") == single));
  CHECK((busyPictureWith("TUFF_THREADS", "7") == single));
}

TEST_CASE("a picture has the same bits with AVX2 and AVX-512") {
  if (!canUse("avx2") || !canUse("avx512")) {
    WARN("Not compared: this build or this CPU lacks one of the two");
    return;
  }
  CHECK((busyPictureWith("TUFF_CPU", "avx2") == busyPictureWith("TUFF_CPU", "avx512")));
}

TEST_CASE("TUFF_THREADS sets how many threads work, and none outlives the instance") {
  const auto threadsWith = [](const char* value) {
    const ScopedVariable variable("TUFF_THREADS", value);
    const TestDevice device({}, {.offBecause = "the layer starts threads of its own"});
    runCompute(device, "void main() {}", {}, {1000, 1, 1});
    return threadCount();
  };
  const size_t before = threadCount();
  CHECK(threadsWith(" 6 ") == threadsWith("2") + 4);
  CHECK(threadCount() == before);
}

TEST_CASE("a setting that makes no sense fails creation, and the message lists the valid values") {
  const auto [name, value, hint] = GENERATE(table<const char*, const char*, const char*>({
      {"TUFF_THREADS", "0", "from 1"},
      {"TUFF_THREADS", "-2", "from 1"},
      {"TUFF_THREADS", "4x", "from 1"},
      {"TUFF_THREADS", "99999999999999999999", "from 1"},
      {"TUFF_CPU", "neon", "avx512, avx2 or baseline"},
      {"TUFF_ROBUSTNESS", "strict", "disabled, robust or robust2"},
      {"TUFF_ROBUSTNESS", "textures=robust", "storage, uniform, vertex, images"},
      {"TUFF_REPORT", "yes", "log or fatal"},
      {"TUFF_DUMP", "/dev/null/folder", "folder"},
  }));
  const ScopedVariable variable(name, value);
  const CapturedStderr errors;
  CHECK(resultOf([] { const TestDevice device; }) < 0);
  CHECK_THAT(errors.text(), containsText(name) && containsText(value) && containsText(hint));
}

TEST_CASE("an empty setting is unset, case and spaces do not matter, and a healthy run is silent") {
  const ScopedVariable threads("TUFF_THREADS", "");
  const ScopedVariable cpu("TUFF_CPU", " ");
  const ScopedVariable robustness("TUFF_ROBUSTNESS", " Storage = ROBUST2 ");
  const CapturedStderr errors;
  CHECK(evaluate(TestDevice(), 2, "", "result = i + 1;") == Words{1, 2});
  CHECK(errors.text().empty());
}

TEST_CASE("TUFF_DUMP gets each shader's SPIR-V, our form, LLVM IR and assembly") {
  const TemporaryFolder folder;
  const ScopedVariable variable("TUFF_DUMP", (folder.path() + "/Made On Demand").c_str());
  evaluate(TestDevice(), 16, "", "result = i * 12345;");
  const std::vector<std::string> files = folder.files();
  const auto contentsOf = [&](std::string_view ending) {
    const auto file = std::ranges::find_if(files, [&](const std::string& path) { return path.ends_with(ending); });
    return file == files.end() ? "" : readFile(*file);
  };
  CHECK(contentsOf(".spv").starts_with("\x03\x02\x23\x07"));
  CHECK_THAT(contentsOf(".tuff"), containsText("12345"));
  CHECK_THAT(contentsOf(".ll"), containsText("<16 x i32>"));
  CHECK_THAT(contentsOf(".s"), containsText("ret"));
}

}  // namespace tuff::client
