// What the renderer's shortcuts must not change.
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr uint32_t kWidth = 64;

// Red, and green in front of it.
Corners twoLayers() { return rectangle(0, 0, kWidth, 32, kRed, 0.75F) + rectangle(0, 0, kWidth, 32, kGreen, 0.25F); }

// `statement` runs on the left half of the green layer.
std::string onTheLeft(const std::string& statement, const std::string& always = "") {
  return R"(
    #extension GL_EXT_demote_to_helper_invocation : require
    layout(early_fragment_tests) in;
    layout(location = 0) in vec4 shade;
    layout(location = 0) out vec4 color;
    void main() { color = shade; )" +
         always + "if (shade.g > 0.5 && gl_FragCoord.x < 32) " + statement + "}";
}

Words halves(uint32_t left, uint32_t right) {
  return tabulate(kWidth * 32, [=](uint32_t i) { return i % kWidth < 32 ? left : right; });
}

// The fragment shader invocations of drawing `corners` over a depth buffer.
uint64_t invocationsOf(const Corners& corners) {
  const TestDevice device;
  const Image color(device, {.width = kWidth, .height = 32});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = kWidth, .height = 32});
  const Owned<VkQueryPool> pool(
      device, vkCreateQueryPool, vkDestroyQueryPool,
      {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
       VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT});
  vkResetQueryPool(device, pool, 0, 1);
  paint(device, {.colors = {&color}, .depthStencil = &depth}, corners, {.depthTest = VK_COMPARE_OP_LESS},
        [&](Commands& commands) {
          vkCmdBeginQuery(commands, pool, 0, 0);
          commands.draw(countOf(corners));
          vkCmdEndQuery(commands, pool, 0);
        });
  uint64_t count = 0;
  check(vkGetQueryPoolResults(device, pool, 0, 1, sizeof count, &count, sizeof count, VK_QUERY_RESULT_64_BIT));
  return count;
}

}  // namespace

TEST_CASE("a sample that a shader with early tests takes away does not hide what lies behind it") {
  const auto [statement, always] = GENERATE(table<const char*, const char*>({
      {"discard;", ""},
      {"demote;", ""},
      {"gl_SampleMask[0] = 0;", "gl_SampleMask[0] = -1;"},
      {"color.a = 0;", ""},
  }));
  const bool alphaToCoverage = statement == std::string("color.a = 0;");
  const auto samples = GENERATE(VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT);
  const TestDevice device;
  const Image color(device, {.width = kWidth, .height = 32, .samples = samples});
  const Image resolved(device, {.width = kWidth, .height = 32});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = kWidth, .height = 32, .samples = samples});
  const bool resolves = samples != VK_SAMPLE_COUNT_1_BIT;
  paint(device, {.colors = {&color}, .depthStencil = &depth, .resolve = resolves ? &resolved : nullptr}, twoLayers(),
        {.fragment = onTheLeft(statement, always),
         .depthTest = VK_COMPARE_OP_LESS,
         .customize = [&](GraphicsState& state) { state.multisample.alphaToCoverageEnable = alphaToCoverage; }});
  CHECK(((resolves ? resolved : color).read() == halves(kRed, kGreen)));
}

TEST_CASE("TUFF_DISABLE=early-tests shades the fragments that the depth test would have spared") {
  const Corners frontFirst = rectangle(0, 0, kWidth, 32, kGreen, 0.25F) + rectangle(0, 0, kWidth, 32, kRed, 0.75F);
  CHECK(invocationsOf(frontFirst) == kWidth * 32);
  const ScopedVariable disabled("TUFF_DISABLE", "early-tests");
  CHECK(invocationsOf(frontFirst) == 2 * kWidth * 32);
}

TEST_CASE("a fragment shader that reads PrimitiveId gets the depths and the inputs of one that does not") {
  const TestDevice device({.extensions = {VK_EXT_PROVOKING_VERTEX_EXTENSION_NAME}});
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT last{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
      VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
  const auto drawnWith = [&](const std::string& zero) {
    const Image target(device, {.format = VK_FORMAT_R32G32_SFLOAT, .width = 32, .height = 32});
    paint(device, {.colors = {&target}},
          {{1, 2, rgba(10, 0, 0), 0.1F, 1}, {31, 7, rgba(77, 0, 0), 0.7F, 3}, {9, 30, rgba(201, 0, 0), 0.3F, 7}},
          {.fragment = "layout(location = 0) in vec4 shade; layout(location = 0) out vec2 color;"
                       "void main() { color = vec2(shade.r, gl_FragCoord.z) + " +
                       zero + "; }",
           .customize = [&](GraphicsState& state) { state.rasterization.pNext = &last; }});
    return target.read<uint64_t>();
  };
  CHECK((drawnWith("gl_PrimitiveID") == drawnWith("0")));
}

}  // namespace tuff::client
