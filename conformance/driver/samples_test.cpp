// Which samples a fragment shader runs for, and what it sees of them.
#include <algorithm>

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr auto kFourSamples = VK_SAMPLE_COUNT_4_BIT;

// The red is between 0 and 1 inside the primitive, so there the index is below 256. Outside a sliver it is wild.
std::string readsTable(const std::string& qualifier) {
  return "layout(location = 0) " + qualifier + R"( in vec4 shade;
    layout(location = 0) out vec4 color;
    layout(binding = 0) readonly buffer Table { float table[]; };
    void main() { color = vec4(table[uint(min(pow(abs(shade.r), 9.0) * 200, 5e8))]); })";
}

// It covers the first sample of 32 pixels in one row.
constexpr const char* kSliver = R"(
  layout(location = 0) out vec4 shade;
  void main() {
    vec2 corners[3] = vec2[](vec2(0, 8.11), vec2(64, 8.11), vec2(32, 8.14));
    shade = vec4(gl_VertexIndex == 2 ? 0 : 1);
    gl_Position = vec4(corners[gl_VertexIndex] / 32 - 1, 0.5, 1);
  })";

Words drawSliver(const Device& device, GraphicsOptions options) {
  const Image samples(device, {.width = 64, .height = 64, .samples = kFourSamples});
  const Image resolved(device, {.width = 64, .height = 64});
  const Buffer table(device, Floats(256, 1));
  options.vertex = kSliver;
  render(device, {.colors = {&samples}, .resolve = &resolved}, options, [](Commands& commands) { commands.draw(3); },
         {storageBuffer(table)});
  return resolved.read();
}

}  // namespace

TEST_CASE("sample shading runs no invocation for a sample that the primitive misses") {
  const Words texels = drawSliver(TestDevice(), {.fragment = readsTable("sample")});
  CHECK(std::ranges::count(texels, 0x40404040) == 32);
  CHECK(std::ranges::count(texels, 0) == 64 * 64 - 32);
}

TEST_CASE("the centroid lies in a primitive that covers every custom sample location and misses the centre") {
  const TestDevice device({.extensions = {VK_EXT_SAMPLE_LOCATIONS_EXTENSION_NAME}});
  const std::vector<VkSampleLocationEXT> inARow{{0.125, 0.125}, {0.375, 0.125}, {0.625, 0.125}, {0.875, 0.125}};
  const VkPipelineSampleLocationsStateCreateInfoEXT locations{
      VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
      nullptr,
      VK_TRUE,
      {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, kFourSamples, {1, 1}, 4, inARow.data()}};
  const Words texels = drawSliver(device, {.fragment = readsTable("centroid"), .customize = [&](GraphicsState& state) {
                                             state.multisample.pNext = &locations;
                                           }});
  CHECK(std::ranges::count(texels, kWhite) == 32);
}

TEST_CASE("alpha to coverage is skipped for an integer output") {
  const TestDevice device;
  const Image target(device, {.format = VK_FORMAT_R8G8B8A8_UINT});
  render(device, {.colors = {&target}},
         {.vertex = kFullScreenTriangle,
          .fragment = "layout(location = 0) out uvec4 color; void main() { color = uvec4(1, 2, 3, 0); }",
          .customize = [](GraphicsState& state) { state.multisample.alphaToCoverageEnable = VK_TRUE; }},
         [](Commands& commands) { commands.draw(3); });
  CHECK(target.read() == Words{rgba(1, 2, 3, 0)});
}

TEST_CASE("a depth promise is about the pixel's centre, wherever its one sample is") {
  const TestDevice device({.extensions = {VK_EXT_SAMPLE_LOCATIONS_EXTENSION_NAME}});
  const VkSampleLocationEXT onTheRight{0.9375, 0.5};
  const VkPipelineSampleLocationsStateCreateInfoEXT locations{
      VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
      nullptr,
      VK_TRUE,
      {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, VK_SAMPLE_COUNT_1_BIT, {1, 1}, 1, &onTheRight}};
  const Image color(device, {});
  const Image depth(
      device, {.format = VK_FORMAT_D32_SFLOAT, .flags = VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT});
  // The depth is 0.25 at the centre, and 0.47 at the sample.
  paint(device, {.colors = {&color}, .depthStencil = &depth, .clearDepthStencil = {0.375}},
        {{0, -2, kWhite, 0}, {0, 3, kWhite, 0}, {2, 0.5, kWhite, 1}},
        {.fragment = R"(layout(depth_greater) out float gl_FragDepth;
                        layout(location = 0) out vec4 color;
                        void main() { color = vec4(1); gl_FragDepth = gl_FragCoord.z + 0.0625; })",
         .depthTest = VK_COMPARE_OP_LESS,
         .customize = [&](GraphicsState& state) { state.multisample.pNext = &locations; }});
  CHECK(color.read() == Words{kWhite});
}

TEST_CASE("with no depth attachment, the depth bias has the units of a float") {
  const TestDevice device;
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT});
  paint(device, {.colors = {&target}}, rectangle(0, 0, 1, 1, kWhite, 0.5),
        {.fragment = "layout(location = 0) out float depth; void main() { depth = gl_FragCoord.z; }",
         .customize = [](GraphicsState& state) {
           state.rasterization.depthBiasEnable = VK_TRUE;
           state.rasterization.depthBiasConstantFactor = 3;
         }});
  CHECK(target.read<float>() == Floats{0.5F + 3 * 0x1p-24F});
}

}  // namespace tuff::client
