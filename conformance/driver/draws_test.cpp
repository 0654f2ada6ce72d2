#include <algorithm>
#include <array>

#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("a pixel centre on an edge belongs to the triangle below it or to its right") {
  const TestDevice device;
  CHECK(painted(device, {4, 4}, rectangle(0.5, 0.5, 2.5, 2.5)) == rows({"WW..", "WW..", "....", "...."}));
  CHECK(painted(device, {4, 4}, {{0, 0}, {0, 4}, {4, 0}}) == rows({"WWW.", "WW..", "W...", "...."}));
}

TEST_CASE("triangles that share edges cover each pixel once, across tiles") {
  const TestDevice device;
  const Image target(device, {.width = 301, .height = 203});
  const uint32_t one = rgba(1, 1, 1, 1);
  const Corners fan{{133.5, 90.5, one}, {0, 0, one},     {77.3, 0, one}, {301, 0, one}, {301, 90.5, one},
                    {301, 203, one},    {5.1, 203, one}, {0, 203, one},  {0, 0.7, one}, {0, 0, one}};
  paint(device, {.colors = {&target}}, fan,
        {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)});
  CHECK(std::ranges::count(target.read(), one) == 301 * 203);
}

TEST_CASE("later primitives land on top of earlier ones, however many there are") {
  const TestDevice device;
  const Image target(device, {.width = 100, .height = 1});
  Corners corners;
  for (uint32_t k = 0; k < 20000; ++k) corners = std::move(corners) + rectangle(k % 100, 0, k % 100 + 1, 1, k);
  paint(device, {.colors = {&target}}, corners);
  CHECK(target.read() == tabulate(100, [](uint32_t x) { return 19900 + x; }));
}

TEST_CASE("points and lines cover the pixels that they pass through") {
  const TestDevice device;
  CHECK(painted(device, {4, 2}, {{0.5, 0.5, kRed}, {2.5, 1.5, kBlue}},
                {.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST}) == rows({"R...", "..B."}));
  CHECK(painted(device, {4, 4}, {{0, 0.5, kRed}, {3, 0.5, kRed}, {1.5, 2, kGreen}, {1.5, 4, kGreen}},
                {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST}) == rows({"RRR.", "....", ".G..", ".G.."}));
}

TEST_CASE("an indexed draw applies its first index and its vertex offset") {
  const TestDevice device;
  const Buffer shorts(device, std::vector<uint16_t>{0, 0, 5, 3});
  const Buffer words(device, Words{9, 0, 1});
  CHECK(painted(device, {4, 1}, {{0.5, 0.5, kRed}, {1.5, 0.5, kGreen}, {2.5, 0.5, kBlue}, {3.5, 0.5, kWhite}},
                {.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST}, [&](Commands& commands) {
                  vkCmdBindIndexBuffer(commands, shorts, 2, VK_INDEX_TYPE_UINT16);
                  vkCmdDrawIndexed(commands, 2, 1, 1, -3, 0);
                  vkCmdBindIndexBuffer(commands, words, 0, VK_INDEX_TYPE_UINT32);
                  vkCmdDrawIndexed(commands, 1, 1, 2, 2, 0);
                }) == rows({"R.BW"}));
}

TEST_CASE("the restart index ends a strip, and the next one starts with the first winding") {
  const TestDevice device;
  const Buffer indices(device, std::vector<uint16_t>{0, 1, 2, 3, 0xffff, 4, 5, 6, 7});
  CHECK(painted(device, {6, 1}, {{0, 0}, {0, 1}, {2, 0}, {2, 1}, {4, 0}, {4, 1}, {6, 0}, {6, 1}},
                {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                 .primitiveRestart = true,
                 .cullMode = VK_CULL_MODE_BACK_BIT},
                [&](Commands& commands) {
                  vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
                  vkCmdDrawIndexed(commands, 9, 1, 0, 0, 0);
                }) == rows({"WW..WW"}));
}

TEST_CASE("an instanced draw steps its per-instance attributes from the first instance") {
  const TestDevice device;
  const Image target(device, {.width = 4, .height = 2});
  const Buffer colors(device, Words{kWhite, kRed, kGreen, kBlue});
  const Buffer arguments(device, std::vector<VkDrawIndirectCommand>{{1, 3, 1, 1}});
  const bool indirect = GENERATE(false, true);
  render(device, {.colors = {&target}},
         {.vertex = R"(
            layout(location = 0) in vec4 color;
            layout(location = 0) out vec4 shade;
            void main() {
              gl_Position = vec4((gl_InstanceIndex + 0.5) / 2 - 1, gl_VertexIndex - 0.5, 0, 1);
              gl_PointSize = 1;
              shade = color;
            })",
          .fragment = kPassColor,
          .vertexBindings = {{0, 4, VK_VERTEX_INPUT_RATE_INSTANCE}},
          .vertexAttributes = {{0, 0, VK_FORMAT_R8G8B8A8_UNORM}},
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
         [&](Commands& commands) {
           commands.bindVertices(colors);
           indirect ? vkCmdDrawIndirect(commands, arguments, 0, 1, 0) : vkCmdDraw(commands, 1, 3, 1, 1);
         });
  CHECK(picture(target) == rows({"....", ".RGB"}));
}

TEST_CASE("a vertex attribute of three doubles fills one location and half of the next") {
  const TestDevice device;
  const Buffer attribute(device, std::vector<double>{0, 0.1, -2, 1e100});
  const Buffer seen(device, std::vector<double>(3));
  render(device, {.extent = {1, 1}},
         {.vertex = R"(
            layout(location = 1) in dvec3 value;
            layout(binding = 0) buffer Seen { dvec3 seen; };
            void main() { seen = value; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })",
          .vertexBindings = {{0, 32}},
          .vertexAttributes = {{1, 0, VK_FORMAT_R64G64B64_SFLOAT, 8}},
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
         [&](Commands& commands) {
           commands.bindVertices(attribute);
           commands.draw(1);
         },
         {storageBuffer(seen)});
  CHECK(seen.read<double>() == std::vector<double>{0.1, -2, 1e100});
}

TEST_CASE("a vertex attribute is converted from its format, and missing components are filled") {
  const TestDevice device;
  const auto [format, bits, expected] = GENERATE(table<VkFormat, uint32_t, Floats>({
      {VK_FORMAT_R32_SFLOAT, 0x40200000, {2.5, 0, 0, 1}},
      {VK_FORMAT_R16G16_SFLOAT, 0xc0003800, {0.5, -2, 0, 1}},
      {VK_FORMAT_R8G8_SNORM, 0x12347f80, {-1, 1, 0, 1}},
      {VK_FORMAT_B8G8R8A8_UNORM, 0x000000ff, {0, 0, 1, 0}},
      {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 0xc00ffc00, {0, 1, 0, 1}},
  }));
  const Buffer attribute(device, Words{0, 0, bits});
  const Buffer seen(device, Floats(4));
  render(device, {.extent = {1, 1}},
         {.vertex = R"(
            layout(location = 0) in vec4 value;
            layout(binding = 0) buffer Seen { vec4 seen; };
            void main() { seen = value; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })",
          .vertexBindings = {{0, 8}},
          .vertexAttributes = {{0, 0, format, 4}},
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
         [&](Commands& commands) {
           commands.bindVertices(attribute, 0, 4);
           commands.draw(1);
         },
         {storageBuffer(seen)});
  CHECK(seen.read<float>() == expected);
}

TEST_CASE("inputs are interpolated with perspective, without it, or taken from the first vertex") {
  const TestDevice device;
  const Image target(device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT});
  paint(device, {.colors = {&target}}, {{2, 0, kRed, 0, 4}, {0, 0, 0}, {0, 2, 0}},
        {.vertex = R"(
           layout(location = 0) in vec4 position;
           layout(location = 1) in vec4 color;
           layout(location = 0) out float a;
           layout(location = 1) out float b;
           layout(location = 2) out float c;
           void main() { gl_Position = position; a = b = c = color.r; })",
         .fragment = R"(
           layout(location = 0) in float a;
           layout(location = 1) noperspective in float b;
           layout(location = 2) flat in float c;
           layout(location = 0) out vec4 color;
           void main() { color = vec4(a, b, c, gl_FragCoord.w); })"});
  const auto [a, b, c, w] = target.read<std::array<float, 4>>()[0];
  CHECK_THAT(a, within(1e-5, 1.0 / 13));
  CHECK_THAT(b, within(1e-5, 0.25));
  CHECK(c == 1);
  CHECK_THAT(w, within(1e-5, 13.0 / 16));
}

TEST_CASE("derivatives are right on a triangle that covers one pixel") {
  const TestDevice device;
  CHECK(painted(device, {4, 2}, {{1, 1}, {1, 2.2}, {2.2, 1}}, {.fragment = R"(
    layout(location = 0) out vec4 color;
    void main() {
      float f = dot(gl_FragCoord.xy, vec2(3, -5));
      color = vec4(dFdx(f) == 3, dFdy(f) == -5, fwidth(f) == 8, !gl_HelperInvocation);
    })"}) == rows({"....", ".W.."}));
}

TEST_CASE("discarded fragments and helper invocations write nothing") {
  const TestDevice device;
  const Image target(device, {.width = 5, .height = 3});
  const Buffer count(device, Words{0});
  shade(device, target, R"(
    layout(binding = 0) buffer Count { uint count; };
    layout(location = 0) out vec4 color;
    void main() {
      color = vec4(dFdx(gl_FragCoord.x));
      if (int(gl_FragCoord.x + gl_FragCoord.y) % 2 == 0) discard;
      atomicAdd(count, 1);
    })",
        {storageBuffer(count)});
  CHECK(picture(target) == rows({"W.W.W", ".W.W.", "W.W.W"}));
  CHECK(count.read() == Words{8});
}

}  // namespace tuff::client
