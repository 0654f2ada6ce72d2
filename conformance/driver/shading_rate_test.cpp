#include "conformance/support/features.h"

namespace tuff::client {
namespace {

using Combiner = VkFragmentShadingRateCombinerOpKHR;
constexpr Combiner kKeep = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
constexpr Combiner kReplace = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR;

// As shaders and attachments have it.
constexpr uint32_t rateOf(uint32_t width, uint32_t height) { return width / 2 << 2 | height / 2; }

VkPipelineFragmentShadingRateStateCreateInfoKHR pipelineRate(VkExtent2D size, Combiner first = kKeep,
                                                             Combiner second = kKeep) {
  return {VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR, nullptr, size, {first, second}};
}

const std::string kExtension = "#extension GL_EXT_fragment_shading_rate : require\n";

std::string writingRate(uint32_t rate) {
  return kExtension + R"(
    void main() {
      gl_Position = vec4(vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2 - 1, 0, 1);
      gl_PrimitiveShadingRateEXT = gl_VertexIndex == 0 ? )" +
         std::to_string(rate) + " : 0; }";
}

struct CoarseDevice {
  Image floats(uint32_t width, uint32_t height, VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT) const {
    return {device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = width, .height = height, .samples = samples}};
  }

  TestDevice device{{.extensions = {"VK_KHR_fragment_shading_rate"}}};
};

TEST_CASE_METHOD(CoarseDevice, "a coarse fragment is shaded once, at its centre, with derivatives of its size") {
  const Image target = floats(72, 16);
  for (const auto [width, height] : {VkExtent2D{1, 2}, {2, 1}, {2, 2}, {2, 4}, {4, 2}, {4, 4}}) {
    CAPTURE(width, height);
    const auto rate = pipelineRate({width, height});
    const Queries invocations(device, VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                              VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT);
    render(device, {.colors = {&target}},
           {.vertex = kFullScreenTriangle,
            .fragment = fragmentShader("color = vec4(gl_FragCoord.xy, dFdx(gl_FragCoord.x), dFdy(gl_FragCoord.y));"),
            .next = &rate},
           [&](Commands& commands) {
             vkCmdBeginQuery(commands, invocations, 0, 0);
             commands.draw(3);
             vkCmdEndQuery(commands, invocations, 0);
           });
    std::vector<Vec4> expected;
    expected.reserve(size_t{72} * 16);
    const auto centre = [](uint32_t at, uint32_t size) { return static_cast<float>(at - at % size) + size / 2.0F; };
    for (uint32_t i = 0; i < 72 * 16; ++i)
      expected.push_back({centre(i % 72, width), centre(i / 72, height), 1.0F * width, 1.0F * height});
    CHECK(target.read<Vec4>() == expected);
    CHECK(invocations.results() == Counts{72 * 16 / (width * height)});
  }
}

TEST_CASE_METHOD(CoarseDevice, "a coarse fragment keeps its pixels' own coverage and depth, and is discarded whole") {
  const Image target(device, {.width = 8, .height = 2});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 8, .height = 2});
  const auto rate = pipelineRate({2, 2});
  paint(device, {.colors = {&target}, .depthStencil = &depth},
        rectangle(3, 0, 4, 1, kRed) + rectangle(1, 0, 8, 2, kGreen, 0.5),
        {.fragment =
             fragmentShader("if (gl_FragCoord.x == 5) discard; color = shade;", "layout(location = 0) in vec4 shade;"),
         .depthTest = VK_COMPARE_OP_LESS,
         .next = &rate});
  CHECK(picture(target) == rows({".GGR..GG", ".GGG..GG"}));
}

TEST_CASE_METHOD(CoarseDevice, "a coarse fragment's sample mask has its last pixel's samples first") {
  const Image target = floats(2, 2, VK_SAMPLE_COUNT_4_BIT);
  const auto rate = pipelineRate({2, 2});
  paint(device, {.colors = {&target}}, {{-40, 1}, {40, 1}, {0, -40}},
        {.fragment = fragmentShader("color = vec4(gl_SampleMaskIn[0]); gl_SampleMask[0] = 0x21ff;"), .next = &rate});
  const std::vector<Vec4> samples = evaluateVectors(device, 16, "layout(binding = 0) uniform sampler2DMS t;",
                                                    "texelFetch(t, ivec2(i / 4 % 2, i / 8), i % 4)",
                                                    {combinedSampler(target.view(), createSampler(device))});
  for (uint32_t i = 0; i < 16; ++i) CHECK(samples[i][0] == (i == 1 || i == 4 ? 0xff00 : 0));
}

TEST_CASE_METHOD(CoarseDevice, "a coarse fragment's centroid is a covered pixel's") {
  const Image target = floats(4, 4);
  const auto rate = pipelineRate({4, 4});
  // Only the last column is covered, and red grows from 0 to 1 across it.
  paint(device, {.colors = {&target}}, {{3, -40, rgba(0, 0, 0)}, {3, 40, rgba(0, 0, 0)}, {4, 2, kRed}},
        {.fragment = fragmentShader("color = shade;", "layout(location = 0) centroid in vec4 shade;"), .next = &rate});
  CHECK_THAT(target.read<Vec4>()[3][0], within(1e-4, 0.5));
}

TEST_CASE_METHOD(CoarseDevice, "the provoking vertex's rate is combined with the pipeline's, and then clamped") {
  struct Row {
    VkExtent2D pipeline;
    Combiner combiner;
    uint32_t primitive;
    uint32_t expected;
  };
  constexpr Row kRows[] = {
      {{2, 1}, kKeep, rateOf(4, 4), rateOf(2, 1)},
      {{2, 1}, kReplace, rateOf(2, 4), rateOf(2, 4)},
      {{2, 1}, kReplace, rateOf(1, 4), rateOf(1, 2)},
      {{4, 2}, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR, rateOf(2, 4), rateOf(2, 2)},
      {{2, 1}, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MAX_KHR, rateOf(1, 2), rateOf(2, 2)},
      {{4, 2}, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR, rateOf(2, 1), rateOf(4, 2)},
      {{1, 1}, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR, rateOf(1, 1), rateOf(1, 1)},
  };
  const Image target = floats(1, 1);
  for (const Row& row : kRows) {
    render(device, {.colors = {&target}},
           {.vertex = writingRate(row.primitive),
            .fragment = fragmentShader("color = vec4(gl_ShadingRateEXT);", kExtension),
            .dynamicStates = {VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR}},
           [&](Commands& commands) {
             const Combiner combiners[] = {row.combiner, kKeep};
             COMMAND(device, vkCmdSetFragmentShadingRateKHR)(commands, &row.pipeline, combiners);
             commands.draw(3);
           });
    CHECK(target.read<Vec4>()[0][0] == row.expected);
  }
}

TEST_CASE_METHOD(CoarseDevice, "sample shading, or too many samples, makes a fragment smaller") {
  const auto rateWith = [&](VkSampleCountFlagBits samples, const std::string& green) {
    const Image target = floats(1, 1, samples);
    const Image resolved = floats(1, 1);
    const auto rate = pipelineRate({4, 4});
    render(device, {.colors = {&target}, .resolve = &resolved},
           {.vertex = kFullScreenTriangle,
            .fragment = fragmentShader("color = vec4(gl_ShadingRateEXT, " + green + ", 0, 0);", kExtension),
            .next = &rate},
           drawTriangle);
    return resolved.read<Vec4>()[0][0];
  };
  CHECK(rateWith(VK_SAMPLE_COUNT_2_BIT, "0") == rateOf(4, 4));
  CHECK(rateWith(VK_SAMPLE_COUNT_8_BIT, "0") == rateOf(2, 2));
  CHECK(rateWith(VK_SAMPLE_COUNT_16_BIT, "0") == rateOf(2, 1));
  CHECK(rateWith(VK_SAMPLE_COUNT_2_BIT, "gl_SampleID") == rateOf(1, 1));
}

TEST_CASE("each texel of a shading rate attachment rules its pixels, and those past it are 1x1") {
  const TestDevice device({.extensions = {"VK_KHR_fragment_shading_rate"}},
                          {.offBecause = "the layer does not know that the attachment may be too small"});
  const Image rates(
      device, {.format = VK_FORMAT_R8_UINT,
               .width = 2,
               .usage = VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
  rates.write(std::vector<uint8_t>{rateOf(4, 2), rateOf(1, 2)});
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 24});
  const auto rate = pipelineRate({2, 2}, kKeep, kReplace);
  const Pipeline pipeline =
      Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                  .fragment = fragmentShader("color = vec4(gl_ShadingRateEXT);", kExtension),
                                  .colorFormats = {VK_FORMAT_R32_SFLOAT},
                                  .flags = VK_PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
                                  .next = &rate});
  const VkRenderingFragmentShadingRateAttachmentInfoKHR attachment{
      VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
      nullptr,
      rates.view(),
      VK_IMAGE_LAYOUT_GENERAL,
      {8, 8}};
  const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr, target.view(),
                                        VK_IMAGE_LAYOUT_GENERAL};
  const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, &attachment, 0, {{}, {24, 1}}, 1, 0, 1, &color};
  run(device, [&](Commands& commands) {
    commands.setViewportAndScissor({24, 1});
    vkCmdBeginRendering(commands, &info);
    commands.bind(pipeline);
    commands.draw(3);
    commands.endRendering();
  });
  CHECK(target.read<float>() == tabulate<float>(24, [](uint32_t x) {
          return x < 8 ? rateOf(4, 2) : x < 16 ? rateOf(1, 2) : 0;
        }));
}

}  // namespace
}  // namespace tuff::client
