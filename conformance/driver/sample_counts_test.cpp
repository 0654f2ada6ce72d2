// The fewest and the most samples, samples that exist only while drawing, and the modes of a resolve.
#include "base/vulkan_maintenance.h"
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr auto kSixteen = VK_SAMPLE_COUNT_16_BIT;

std::vector<Vec4> samplesOf(const Device& device, const Image& image) {
  return evaluateVectors(device, image.options().samples, "layout(binding = 0) uniform sampler2DMS t;",
                         "texelFetch(t, ivec2(0), i)", {combinedSampler(image.view(), createSampler(device))});
}

TEST_CASE("two and sixteen samples lie at their standard locations") {
  const TestDevice device;
  const auto locationsOf = [&](VkSampleCountFlagBits samples) {
    const Image target(device, {.format = VK_FORMAT_R32G32_SFLOAT, .samples = samples});
    shade(device, target, fragmentShader("color = vec4(uv * 16, 0, 0);", "layout(location = 0) sample in vec2 uv;"));
    Floats coordinates;
    for (const Vec4& sample : samplesOf(device, target)) coordinates.insert(coordinates.end(), {sample[0], sample[1]});
    return coordinates;
  };
  CHECK(locationsOf(VK_SAMPLE_COUNT_2_BIT) == Floats{12, 12, 4, 4});
  CHECK(locationsOf(kSixteen) == Floats{9, 9,  7, 5, 5, 10, 12, 7,  3, 6, 10, 13, 13, 11, 11, 3,
                                        6, 14, 8, 1, 4, 2,  2,  12, 0, 8, 15, 4,  14, 15, 1,  0});
}

TEST_CASE("one invocation sees all sixteen samples, and its masks, its tests and a query reach each") {
  const TestDevice device;
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT, .samples = kSixteen});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .samples = kSixteen});
  const Queries occlusion(device, VK_QUERY_TYPE_OCCLUSION);
  constexpr uint32_t kLeftOfMiddle = 0x9d16;
  paint(device, {.colors = {&target}, .depthStencil = &depth}, {{0.47, -40}, {0.47, 40}, {-40, 0}},
        {.fragment = fragmentShader("color = vec4(gl_SampleMaskIn[0], 0, 0, 13 / 16.0); gl_SampleMask[0] = ~0x402;"),
         .depthTest = VK_COMPARE_OP_LESS,
         .customize = [](GraphicsState& state) { state.multisample.alphaToCoverageEnable = VK_TRUE; }},
        [&](Commands& commands) {
          vkCmdBeginQuery(commands, occlusion, 0, VK_QUERY_CONTROL_PRECISE_BIT);
          commands.draw(3, 2);
          vkCmdEndQuery(commands, occlusion, 0);
        });
  constexpr uint32_t kKept = kLeftOfMiddle & ~0x402U & 0x1fff;
  const std::vector<Vec4> samples = samplesOf(device, target);
  for (uint32_t i = 0; i < 16; ++i) CHECK(samples[i][0] == ((kKept >> i & 1) != 0 ? kLeftOfMiddle : 0));
  CHECK(occlusion.results() == Counts{std::popcount(kKept)});
}

TEST_CASE("implicit samples start as their pixel, outlast the end of a query, and are resolved into it") {
  const TestDevice device({.extensions = {"VK_EXT_multisampled_render_to_single_sampled"}},
                          {.offBecause = "the layer wants a resolve attachment and equal sample counts"});
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT,
                              .width = 2,
                              .flags = VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT});
  target.write(Floats{8, 16});
  const Pipeline pipeline =
      Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                  .fragment = fragmentShader("color = vec4(0); gl_SampleMask[0] = 1;"),
                                  .colorFormats = {VK_FORMAT_R32_SFLOAT},
                                  .samples = VK_SAMPLE_COUNT_4_BIT});
  const VkMultisampledRenderToSingleSampledInfoEXT implicit{
      VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, VK_TRUE, VK_SAMPLE_COUNT_4_BIT};
  const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr, target.view(),
                                        VK_IMAGE_LAYOUT_GENERAL, VK_RESOLVE_MODE_AVERAGE_BIT};
  const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, &implicit, 0, {{}, {2, 1}}, 1, 0, 1, &color};
  const Queries occlusion(device, VK_QUERY_TYPE_OCCLUSION);
  run(device, [&](Commands& commands) {
    commands.setViewportAndScissor({2, 1});
    vkCmdBeginRendering(commands, &info);
    commands.bind(pipeline);
    vkCmdBeginQuery(commands, occlusion, 0, 0);
    commands.draw(3);
    vkCmdEndQuery(commands, occlusion, 0);
    commands.draw(3);
    commands.endRendering();
  });
  CHECK(target.read<float>() == Floats{6, 12});
}

struct Resolves {
  void resolve(const Image& from, const Image& to, const VkResolveImageModeInfoKHR& modes) const {
    const VkImageSubresourceLayers layers{from.aspects(), 0, 0, 1};
    const VkImageResolve2 region{VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, nullptr, layers, {}, layers, {}, {1, 1, 1}};
    const VkResolveImageInfo2 info{VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2,
                                   &modes,
                                   from,
                                   VK_IMAGE_LAYOUT_GENERAL,
                                   to,
                                   VK_IMAGE_LAYOUT_GENERAL,
                                   1,
                                   &region};
    run(device, [&](Commands& commands) { vkCmdResolveImage2(commands, &info); });
  }

  Device14 device{{.extensions = {"VK_KHR_maintenance10", "VK_EXT_shader_stencil_export"}}};
};

TEST_CASE_METHOD(Resolves, "a resolve of sRGB averages light, or if asked the codes, in a command and in a pass") {
  const Image many(device, {.format = VK_FORMAT_R8G8B8A8_SRGB, .samples = VK_SAMPLE_COUNT_2_BIT});
  const Image one(device, {.format = VK_FORMAT_R8G8B8A8_SRGB});
  shade(device, many, fragmentShader("color = vec4(gl_SampleID, 0, 0, 1);"));
  for (const bool skips : {false, true}) {
    const uint32_t expected = rgba(skips ? 128 : 188, 0, 0);
    resolve(many, one,
            {VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR, nullptr,
             skips ? VkFlags{VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR} : 0, VK_RESOLVE_MODE_AVERAGE_BIT});
    CHECK(one.read() == Words{expected});

    one.write(Words{0});
    const VkRenderingAttachmentFlagsInfoKHR flags{
        VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_FLAGS_INFO_KHR, nullptr,
        skips ? VkFlags{VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR} : 0};
    const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          &flags,
                                          many.view(),
                                          VK_IMAGE_LAYOUT_GENERAL,
                                          VK_RESOLVE_MODE_AVERAGE_BIT,
                                          one.view(),
                                          VK_IMAGE_LAYOUT_GENERAL};
    const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, 0, 1, &color};
    run(device, [&](Commands& commands) {
      vkCmdBeginRendering(commands, &info);
      COMMAND(device, vkCmdEndRendering2KHR)(commands, nullptr);
    });
    CHECK(one.read() == Words{expected});
  }
}

TEST_CASE_METHOD(Resolves, "a resolve command takes depth and stencil, each by its own mode") {
  const Image many(device, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .samples = kSixteen});
  const Image one(device, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT});
  render(device, {.depthStencil = &many},
         {.vertex = kFullScreenTriangle,
          .fragment = R"(
            #extension GL_ARB_shader_stencil_export : require
            void main() { gl_FragDepth = gl_SampleID / 16.0; gl_FragStencilRefARB = 30 - gl_SampleID; })",
          .depthTest = VK_COMPARE_OP_ALWAYS,
          .stencil =
              VkStencilOpState{.passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 255}},
         drawTriangle);
  resolve(
      many, one,
      {VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR, nullptr, 0, VK_RESOLVE_MODE_MAX_BIT, VK_RESOLVE_MODE_MIN_BIT});
  CHECK(one.read<float>() == Floats{15 / 16.0});
  CHECK(one.read<uint8_t>(0, VK_IMAGE_ASPECT_STENCIL_BIT)[0] == 15);
}

}  // namespace
}  // namespace tuff::client
