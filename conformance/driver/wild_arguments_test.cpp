// No count, index or position takes the rasterizer outside its resources, or holds it up for long.
#include <bit>
#include <limits>
#include <random>

#include "conformance/support/driver.h"
#include "tools/client/robustness.h"

namespace tuff::client {
namespace {

constexpr uint32_t kUntouched = 0x5a5a5a5a;

TEST_CASE("an index count far past the buffer draws what is inside, and counts the rest") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const Buffer indices(device, Words{0, 1, 2, 3, 4, 5});
  const Buffer arguments(device, std::vector{VkDrawIndexedIndirectCommand{UINT32_MAX, 1000}});
  const Owned<VkQueryPool> pool(
      device, vkCreateQueryPool, vkDestroyQueryPool,
      VkQueryPoolCreateInfo{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                            VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT});
  run(device, [&](Commands& commands) { vkCmdResetQueryPool(commands, pool, 0, 1); });
  CHECK(painted(device, {3, 2}, rectangle(0, 0, 2, 1), {}, [&](Commands& commands) {
          vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
          vkCmdBeginQuery(commands, pool, 0, 0);
          vkCmdDrawIndexedIndirect(commands, arguments, 0, 1, 0);
          vkCmdEndQuery(commands, pool, 0);
        }) == rows({"WW.", "..."}));
  uint64_t primitives = 0;
  check(vkGetQueryPoolResults(device, pool, 0, 1, sizeof primitives, &primitives, 8, VK_QUERY_RESULT_64_BIT));
  CHECK(primitives == uint64_t{UINT32_MAX} / 3 * 1000);
}

TEST_CASE("an indirect dispatch far past the limit is skipped with a message") {
  const CapturedStderr messages;
  const TestDevice device;
  const Buffer arguments(device, Words(3, UINT32_MAX));
  const Pipeline pipeline = Pipeline::compute(device, {.shader = "void main() {}"});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline);
    vkCmdDispatchIndirect(commands, arguments, 0);
  });
  CHECK_THAT(messages.text(), containsText("maxComputeWorkGroupCount"));
}

float wildFloat(std::mt19937& random) {
  using Limits = std::numeric_limits<float>;
  constexpr float kEdges[] = {
      0, 1, Limits::denorm_min(), Limits::min(), 1e9, Limits::max(), Limits::infinity(), Limits::quiet_NaN()};
  const uint32_t bits = random();
  switch (random() % 4) {
    case 0: return std::bit_cast<float>(bits);
    case 1: return kEdges[bits % std::size(kEdges)] * (bits >> 31 != 0 ? -1.0F : 1.0F);
    default: return static_cast<float>(bits % 2000) / 700 - 1;
  }
}

TEST_CASE("wild vertices and indirect arguments change nothing outside their attachment") {
  const TestDevice device(deviceWith(Mode::Robust2, {"VK_EXT_shader_viewport_index_layer"}));
  const auto [topology, polygonMode] = GENERATE(table<VkPrimitiveTopology, VkPolygonMode>({
      {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_POLYGON_MODE_FILL},
      {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_POLYGON_MODE_FILL},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, VK_POLYGON_MODE_FILL},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, VK_POLYGON_MODE_LINE},
  }));
  const bool clampsDepth = GENERATE(false, true);
  std::mt19937 random(topology);
  const auto wildWord = [&](uint32_t) { return random() % 8 == 0 ? random() : random() % 3000; };
  const Buffer vertices(device, tabulate<float>(16000, [&](uint32_t) { return wildFloat(random); }));
  const Buffer indices(device, tabulate(3000, wildWord));
  // The count of indices and that of instances come first.
  const Buffer arguments(
      device, tabulate(100, [&](uint32_t i) { return i % 5 < 2 ? random() % (i % 5 == 0 ? 900 : 3) : wildWord(i); }));
  const Buffer drawCount(device, Words{UINT32_MAX});

  // The layers on either side of the attachment lie next to it in memory.
  const Image layers(device, {.width = 70, .height = 70, .layers = 3, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  layers.write(Words(size_t{3} * 70 * 70, kUntouched));
  const Owned<VkImageView> middle = layers.createView({.baseLayer = 1, .layers = 1});
  const Pipeline pipeline = Pipeline::graphics(device, {.vertex = R"(
                 #extension GL_ARB_shader_viewport_layer_array : require
                 layout(location = 0) in vec4 position;
                 layout(location = 1) in vec4 rest;
                 layout(location = 0) out vec4 shade;
                 void main() {
                   gl_Position = position;
                   gl_PointSize = rest.x;
                   gl_ClipDistance[0] = rest.y;
                   gl_Layer = gl_ViewportIndex = floatBitsToInt(rest.z);
                   shade = rest;
                 })",
                                                        .fragment = kPassColor,
                                                        .vertexBindings = {{0, 32}},
                                                        .vertexAttributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
                                                                             {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 16}},
                                                        .topology = topology,
                                                        .customize = [&, mode = polygonMode](GraphicsState& state) {
                                                          state.rasterization.polygonMode = mode;
                                                          state.rasterization.depthClampEnable = clampsDepth;
                                                        }});
  run(device, [&](Commands& commands) {
    const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr, middle,
                                          VK_IMAGE_LAYOUT_GENERAL};
    const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {70, 70}}, 1, 0, 1, &color};
    vkCmdBeginRendering(commands, &rendering);
    commands.setViewportAndScissor({70, 70});
    commands.bind(pipeline);
    commands.bindVertices(vertices);
    vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexedIndirectCount(commands, arguments, 0, drawCount, 0, 20, 20);
    vkCmdDrawIndirectCount(commands, arguments, 0, drawCount, 0, 20, 20);
    commands.endRendering();
  });
  const Words texels = layers.read();
  const auto untouchedIn = [&](size_t layer) {
    return std::ranges::count(std::span(texels).subspan(layer * 4900, 4900), kUntouched);
  };
  CHECK(untouchedIn(0) + untouchedIn(2) == 9800);
  CHECK(untouchedIn(1) < 4900);
}

}  // namespace
}  // namespace tuff::client
