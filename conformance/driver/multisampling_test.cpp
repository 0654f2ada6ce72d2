#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr auto kFour = VK_SAMPLE_COUNT_4_BIT;
constexpr float kStandardLocations[][2] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};

// One pixel of four samples.
class Pixel {
 public:
  std::vector<Vec4> samples() const {
    return evaluateVectors(device, 4, "layout(binding = 0) uniform sampler2DMS t;", "texelFetch(t, ivec2(0), i)",
                           {combinedSampler(target.view(), createSampler(device))});
  }

  // A bit for each sample that is not black.
  uint32_t coverage() const {
    uint32_t bits = 0;
    const std::vector<Vec4> all = samples();
    for (uint32_t i = 0; i < 4; ++i) bits |= (all[i][0] != 0) << i;
    return bits;
  }

  // Shades the whole pixel. `uv` is the position in it.
  void fill(const std::string& body, const std::function<void(GraphicsState&)>& customize = {},
            const std::string& qualifier = "") const {
    render(device, {.colors = {&target}},
           {.vertex = kFullScreenTriangle,
            .fragment = fragmentShader(body, "layout(location = 0) " + qualifier + " in vec2 uv;"),
            .customize = customize},
           drawTriangle);
  }

  TestDevice device{
      {.extensions = {"VK_EXT_sample_locations", "VK_EXT_post_depth_coverage", "VK_EXT_extended_dynamic_state3"}}};
  Image target{device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT, .samples = kFour}};
};

TEST_CASE_METHOD(Pixel, "alpha to coverage keeps a share of the samples, before alpha to one") {
  for (const int kept : {0, 1, 2, 4}) {
    fill("color = vec4(1, 1, 1, " + std::to_string(kept) + " / 4.0);", [](GraphicsState& state) {
      state.multisample.alphaToCoverageEnable = state.multisample.alphaToOneEnable = VK_TRUE;
    });
    CHECK(std::ranges::count(samples(), Vec4{1, 1, 1, 1}) == kept);
    CHECK(std::popcount(coverage()) == kept);
  }
}

TEST_CASE_METHOD(Pixel, "the pipeline's sample mask and the shader's both remove samples") {
  const VkSampleMask mask = 0b1101;
  fill("color = vec4(1); gl_SampleMask[0] = 0x7;",
       [&](GraphicsState& state) { state.multisample.pSampleMask = &mask; });
  CHECK(coverage() == 0b0101);
}

TEST_CASE_METHOD(Pixel, "the sample count, the mask, alpha to coverage and alpha to one can be dynamic") {
  render(device, {.colors = {&target}},
         {.vertex = kFullScreenTriangle,
          .fragment = fragmentShader("color = vec4(1, 1, 1, 0.75);"),
          .dynamicStates = {VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
                            VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT}},
         [&](Commands& commands) {
           const VkSampleMask mask = 0b1110;
           COMMAND(device, vkCmdSetRasterizationSamplesEXT)(commands, kFour);
           COMMAND(device, vkCmdSetSampleMaskEXT)(commands, kFour, &mask);
           COMMAND(device, vkCmdSetAlphaToCoverageEnableEXT)(commands, VK_TRUE);
           COMMAND(device, vkCmdSetAlphaToOneEnableEXT)(commands, VK_TRUE);
           commands.draw(3);
         });
  CHECK(samples() == std::vector<Vec4>{{}, {1, 1, 1, 1}, {1, 1, 1, 1}, {}});
}

TEST_CASE_METHOD(Pixel, "each way to ask for a sample's own values gives them at its standard location") {
  struct Row {
    const char* position;
    const char* qualifier;
    bool sampleShading;
  };
  constexpr Row kRows[] = {{"uv", "sample", false},
                           {"gl_SamplePosition", "", false},
                           {"interpolateAtSample(uv, gl_SampleID)", "", false},
                           {"interpolateAtSample(uv, findLSB(gl_SampleMaskIn[0]))", "noperspective", true},
                           {"interpolateAtOffset(uv, gl_SamplePosition - 0.5)", "", false},
                           {"gl_FragCoord.xy", "", true}};
  for (const Row& row : kRows) {
    CAPTURE(row.position);
    fill(
        std::string("color = vec4(") + row.position + ", 0, 0);",
        [&](GraphicsState& state) {
          state.multisample.sampleShadingEnable = row.sampleShading;
          state.multisample.minSampleShading = 1;
        },
        row.qualifier);
    const std::vector<Vec4> seen = samples();
    for (uint32_t i = 0; i < 4; ++i) checkNear(seen[i], {kStandardLocations[i][0], kStandardLocations[i][1]}, 1e-5);
  }
}

TEST_CASE_METHOD(Pixel, "an input can be interpolated at the limits of the offset, and in its finest steps") {
  fill("color = vec4(interpolateAtOffset(uv, vec2(-0.5, 0.5)), interpolateAtOffset(uv.y, vec2(1 / 256.0)), uv.x);");
  checkNear(samples()[0], {0, 1, 0.5 + 1 / 256.0, 0.5}, 1e-5);
}

TEST_CASE_METHOD(Pixel, "a centroid input lies inside the primitive, where the pixel's centre does not") {
  // Only the sample at x = 0.875 is covered, and red grows from 0 to 1 across the rectangle.
  const Corners sliver{{0.75, -9, 0}, {0.75, 9, 0}, {1, -9, kRed}, {1, 9, kRed}};
  const auto redWith = [&](const std::string& qualifier, const std::string& value) {
    paint(
        device, {.colors = {&target}}, sliver,
        {.fragment = fragmentShader("color = " + value + ";", "layout(location = 0) " + qualifier + " in vec4 shade;"),
         .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP});
    CHECK(coverage() == 0b0010);
    return samples()[1][0];
  };
  CHECK_THAT(redWith("", "shade"), within(1e-4, -1));
  CHECK_THAT(redWith("centroid", "shade"), within(1e-4, 0.5));
  CHECK_THAT(redWith("", "interpolateAtCentroid(shade)"), within(1e-4, 0.5));
}

TEST_CASE_METHOD(Pixel, "sample locations move the samples, over the whole range of their coordinates") {
  const auto limits = device.properties<VkPhysicalDeviceSampleLocationsPropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SAMPLE_LOCATIONS_PROPERTIES_EXT);
  VkMultisamplePropertiesEXT grid{VK_STRUCTURE_TYPE_MULTISAMPLE_PROPERTIES_EXT};
  reinterpret_cast<PFN_vkGetPhysicalDeviceMultisamplePropertiesEXT>(vkGetInstanceProcAddr(
      device, "vkGetPhysicalDeviceMultisamplePropertiesEXT"))(device.physicalDevice(), kFour, &grid);
  const auto [low, high] = limits.sampleLocationCoordinateRange;
  const VkSampleLocationEXT places[] = {{high, high}, {low, high}, {high, low}, {low, low}};
  const VkSampleLocationsInfoEXT locations{
      VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, kFour, grid.maxSampleLocationGridSize, 4, places};
  const VkPipelineSampleLocationsStateCreateInfoEXT fixed{
      VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT, nullptr, VK_TRUE, locations};
  paint(device, {.colors = {&target}}, rectangle(-1, -1, 0.05, 2),
        {.customize = [&](GraphicsState& state) { state.multisample.pNext = &fixed; }});
  CHECK(coverage() == 0b1010);
  paint(device, {.colors = {&target}}, rectangle(-1, 0.9, 2, 2),
        {.dynamicStates = {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT, VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT}},
        [&](Commands& commands) {
          COMMAND(device, vkCmdSetSampleLocationsEnableEXT)(commands, VK_TRUE);
          COMMAND(device, vkCmdSetSampleLocationsEXT)(commands, &locations);
          commands.draw(6);
        });
  CHECK(coverage() == 0b0011);
}

TEST_CASE_METHOD(Pixel, "post-depth coverage leaves out the samples that failed the early tests") {
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .samples = kFour});
  const auto maskWith = [&](const std::string& modes) {
    paint(device, {.colors = {&target}, .depthStencil = &depth},
          rectangle(-9, -9, 0.5, 30) + Corners{{-1, -1, kWhite, 0.5}, {-1, 9, kWhite, 0.5}, {9, -1, kWhite, 0.5}},
          {.fragment = fragmentShader("color = vec4(gl_SampleMaskIn[0]);",
                                      "#extension GL_EXT_post_depth_coverage : require\nlayout(" + modes + ") in;"),
           .depthTest = VK_COMPARE_OP_LESS});
    return samples()[1][0];
  };
  CHECK(maskWith("early_fragment_tests") == 0b1111);
  CHECK(maskWith("early_fragment_tests, post_depth_coverage") == 0b1010);
}

TEST_CASE_METHOD(Pixel, "a resolve command averages the samples") {
  fill("color = vec4(gl_SampleID, 1, 2, 3);");
  const Image resolved(device, {.format = target.options().format, .width = 2});
  const VkImageResolve first{target.subresource(), {}, resolved.subresource(), {}, {1, 1, 1}};
  const VkImageResolve2 second{VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2,
                               nullptr,
                               target.subresource(),
                               {},
                               resolved.subresource(),
                               {1, 0, 0},
                               {1, 1, 1}};
  const VkResolveImageInfo2 info{VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2,
                                 nullptr,
                                 target,
                                 VK_IMAGE_LAYOUT_GENERAL,
                                 resolved,
                                 VK_IMAGE_LAYOUT_GENERAL,
                                 1,
                                 &second};
  run(device, [&](Commands& commands) {
    vkCmdResolveImage(commands, target, VK_IMAGE_LAYOUT_GENERAL, resolved, VK_IMAGE_LAYOUT_GENERAL, 1, &first);
    vkCmdResolveImage2(commands, &info);
  });
  CHECK(resolved.read<Vec4>() == std::vector<Vec4>(2, {1.5, 1, 2, 3}));
}

TEST_CASE("depth and stencil are resolved by modes of their own, after a shader has exported both") {
  struct Row {
    VkResolveModeFlagBits depthMode;
    float depth;
    VkResolveModeFlagBits stencilMode;
    uint8_t stencil;
  };
  constexpr Row kRows[] = {{VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, 0.375, VK_RESOLVE_MODE_MAX_BIT, 17},
                           {VK_RESOLVE_MODE_AVERAGE_BIT, 0.4375, VK_RESOLVE_MODE_MIN_BIT, 10},
                           {VK_RESOLVE_MODE_MIN_BIT, 0, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, 13},
                           {VK_RESOLVE_MODE_MAX_BIT, 0.875, VK_RESOLVE_MODE_NONE, 13}};
  const TestDevice device({.extensions = {"VK_EXT_shader_stencil_export"}});
  const Image many(device, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .samples = VK_SAMPLE_COUNT_8_BIT});
  const Image one(device, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT});
  render(device, {.depthStencil = &many},
         {.vertex = kFullScreenTriangle,
          .fragment = R"(
            #extension GL_ARB_shader_stencil_export : require
            void main() { gl_FragDepth = (gl_SampleID ^ 3) / 8.0; gl_FragStencilRefARB = 10 + (gl_SampleID ^ 3); })",
          .depthTest = VK_COMPARE_OP_ALWAYS,
          .stencil =
              VkStencilOpState{.passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 255}},
         drawTriangle);
  for (const Row& row : kRows) {
    const auto resolving = [&](VkResolveModeFlagBits mode) {
      return VkRenderingAttachmentInfo{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       nullptr,
                                       many.view(),
                                       VK_IMAGE_LAYOUT_GENERAL,
                                       mode,
                                       one.view(),
                                       VK_IMAGE_LAYOUT_GENERAL};
    };
    const VkRenderingAttachmentInfo depth = resolving(row.depthMode);
    const VkRenderingAttachmentInfo stencil = resolving(row.stencilMode);
    const VkRenderingInfo info{
        VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, 0, 0, nullptr, &depth, &stencil};
    run(device, [&](Commands& commands) {
      vkCmdBeginRendering(commands, &info);
      commands.endRendering();
    });
    CHECK(one.read<float>() == Floats{row.depth});
    CHECK(one.read<uint8_t>(0, VK_IMAGE_ASPECT_STENCIL_BIT)[0] == row.stencil);
  }
}

TEST_CASE("with no attachment, each pipeline of a pass has its own number of samples") {
  const TestDevice device;
  const Queries occlusion(device, VK_QUERY_TYPE_OCCLUSION, 3);
  std::vector<Pipeline> pipelines;
  for (const auto samples : {VK_SAMPLE_COUNT_8_BIT, VK_SAMPLE_COUNT_1_BIT, kFour})
    pipelines.push_back(
        Pipeline::graphics(device, {.vertex = kFullScreenTriangle, .colorFormats = {}, .samples = samples}));
  run(device, [&](Commands& commands) {
    commands.beginRendering({.extent = {5, 2}});
    for (uint32_t i = 0; i < 3; ++i) {
      commands.bind(pipelines[i]);
      vkCmdBeginQuery(commands, occlusion, i, VK_QUERY_CONTROL_PRECISE_BIT);
      commands.draw(3);
      vkCmdEndQuery(commands, occlusion, i);
    }
    commands.endRendering();
  });
  CHECK(occlusion.results() == Counts{80, 10, 40});
}

TEST_CASE("a storage image keeps each of its samples and layers") {
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_R32_UINT,
                             .layers = 2,
                             .samples = VK_SAMPLE_COUNT_8_BIT,
                             .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                             .usage = VK_IMAGE_USAGE_STORAGE_BIT});
  CHECK(evaluate(device, 16, "layout(binding = 1, r32ui) coherent uniform uimage2DMSArray t;", R"(
    imageStore(t, ivec3(0, 0, i / 8), int(i % 8), uvec4(i));
    memoryBarrierImage();
    barrier();
    result = imageLoad(t, ivec3(0, 0, i % 2), int(i / 2)).x + 100 * imageSamples(t);)",
                 {storageImage(image.view())}) == tabulate(16, [](uint32_t i) { return i % 2 * 8 + i / 2 + 800; }));
}

}  // namespace
}  // namespace tuff::client
