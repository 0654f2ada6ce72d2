#include <algorithm>
#include <cmath>

#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("culling removes the faces that it names, by the winding that is called front") {
  const TestDevice device;
  const Corners both = rectangle(0, 0, 1, 1, kRed) + rectangle(2, 0, 1, 1, kBlue);
  const auto [mode, front, expected] = GENERATE(table<VkCullModeFlags, VkFrontFace, const char*>({
      {VK_CULL_MODE_NONE, VK_FRONT_FACE_COUNTER_CLOCKWISE, "RB"},
      {VK_CULL_MODE_BACK_BIT, VK_FRONT_FACE_COUNTER_CLOCKWISE, "R."},
      {VK_CULL_MODE_BACK_BIT, VK_FRONT_FACE_CLOCKWISE, ".B"},
      {VK_CULL_MODE_FRONT_BIT, VK_FRONT_FACE_COUNTER_CLOCKWISE, ".B"},
      {VK_CULL_MODE_FRONT_AND_BACK, VK_FRONT_FACE_CLOCKWISE, ".."},
  }));
  CHECK(painted(device, {2, 1}, both, {.cullMode = mode, .frontFace = front}) == rows({expected}));
}

TEST_CASE("a fragment knows which way its triangle faces") {
  const TestDevice device;
  CHECK(painted(device, {2, 1}, rectangle(0, 0, 1, 1) + rectangle(2, 0, 1, 1), {.fragment = R"(
    layout(location = 0) out vec4 color;
    void main() { color = vec4(gl_FrontFacing, !gl_FrontFacing, 0, 1); })"}) == rows({"RG"}));
}

TEST_CASE("what lies before the near plane or past the far plane is cut off, unless depth is clamped") {
  const TestDevice device;
  const Corners ramp{{0, 0, kWhite, -0.5}, {0, 1, kWhite, -0.5}, {8, 0, kWhite, 1.5}, {8, 1, kWhite, 1.5}};
  GraphicsOptions options{.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
  CHECK(painted(device, {8, 1}, ramp, options) == rows({"..WWWW.."}));
  options.customize = [](GraphicsState& state) { state.rasterization.depthClampEnable = VK_TRUE; };
  CHECK(painted(device, {8, 1}, ramp, options) == rows({"WWWWWWWW"}));
}

TEST_CASE("a floor that reaches behind the eye is drawn up to its horizon") {
  const TestDevice device;
  const Image target(device, {.width = 4, .height = 4});
  render(device, {.colors = {&target}},
         {.vertex = R"(
            layout(location = 0) out vec4 shade;
            void main() {
              vec3 point = vec3[](vec3(-900, 1, -10), vec3(900, 1, -10), vec3(0, 1, 900))[gl_VertexIndex];
              gl_Position = vec4(point.xy, point.z - 0.1, point.z);
              shade = vec4(0, 1, 0, 1);
            })",
          .fragment = kPassColor},
         [](Commands& commands) { commands.draw(3); });
  CHECK(picture(target) == rows({"....", "....", "GGGG", "GGGG"}));
}

TEST_CASE("a triangle far larger than the guard band keeps its edge in place") {
  const TestDevice device;
  CHECK(painted(device, {4, 4}, {{-1e6, 2}, {2, 1e6}, {1e6, 2}}) == rows({"....", "....", "WWWW", "WWWW"}));
}

TEST_CASE("a vertex that is not finite does no harm to other triangles") {
  const TestDevice device;
  const float bad = GENERATE(NAN, INFINITY, -INFINITY);
  CHECK(painted(device, {2, 1}, Corners{{bad, 0, 0}, {0, bad, 0}, {1, 1, 0}} + rectangle(1, 0, 2, 1)) == rows({".W"}));
}

TEST_CASE("the viewport places the picture, and a negative height turns it over") {
  const TestDevice device;
  CHECK(painted(device, {4, 4}, rectangle(-8, -8, 8, 2, kRed) + rectangle(-8, 2, 8, 9, kBlue), {},
                [](Commands& commands) {
                  const VkViewport viewport{1, 3, 2, -2, 0, 1};
                  vkCmdSetViewport(commands, 0, 1, &viewport);
                  commands.draw(12);
                }) == rows({"....", ".BB.", ".RR.", "...."}));
}

TEST_CASE("the scissor limits a draw to the pixel") {
  const TestDevice device;
  const Image target(device, {.width = 200, .height = 150});
  paint(device, {.colors = {&target}}, rectangle(0, 0, 200, 150), {}, [](Commands& commands) {
    const VkRect2D scissor{{61, 3}, {70, 127}};
    vkCmdSetScissor(commands, 0, 1, &scissor);
    commands.draw(6);
  });
  const Words texels = target.read();
  CHECK(std::ranges::count(texels, kWhite) == 70 * 127);
  CHECK(texels[3 * 200 + 61] == kWhite);
  CHECK(texels[129 * 200 + 130] == kWhite);
}

TEST_CASE("a clip distance cuts a triangle, and a cull distance removes only one that is wholly outside") {
  const TestDevice device;
  CHECK(painted(device, {4, 2}, rectangle(0, 0, 4, 1, kRed) + rectangle(0, 1, 4, 2, kBlue), {.vertex = R"(
    layout(location = 0) in vec4 position;
    layout(location = 1) in vec4 color;
    layout(location = 0) out vec4 shade;
    void main() {
      gl_Position = position;
      gl_ClipDistance[0] = position.x + 0.5;
      gl_CullDistance[0] = color.b == 1 ? -1 : position.x;
      shade = color;
    })"}) == rows({".RRR", "...."}));
}

}  // namespace tuff::client
