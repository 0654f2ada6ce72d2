#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// square(x, y) covers a pixel of a target of 4x2.
const std::string kSquares = R"(
  layout(triangle_strip, max_vertices = 16) out;
  layout(location = 0) out vec4 shade;
  void square(int x, int y, vec4 color, int layer, int viewport) {
    for (int i = 0; i < 4; ++i) {
      gl_Position = vec4((vec2(x, y) + vec2(i / 2, i % 2)) / vec2(2, 1) - 1, 0, 1);
      shade = color;
      gl_Layer = layer;
      gl_ViewportIndex = viewport;
      gl_PrimitiveID = 7 + x;
      EmitVertex();
    }
    EndPrimitive();
  })";

GraphicsOptions fromPoints(const std::string& geometry) {
  return {.vertex = "void main() { gl_PointSize = 1; }",
          .geometry = geometry,
          .fragment = kPassColor,
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
}

TEST_CASE("a geometry shader gets each topology's vertices in order, with those that are adjacent") {
  struct Row {
    VkPrimitiveTopology topology;
    const char* input;
    uint32_t vertices;
    Words primitives;  // A hexadecimal digit for each vertex, after an f.
  };
  const Row kRows[] = {
      {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, "points", 3, {0xf0, 0xf1, 0xf2}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_LIST, "lines", 5, {0xf01, 0xf23, 0}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, "lines", 3, {0xf01, 0xf12, 0}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, "triangles", 8, {0xf012, 0xf345, 0}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, "triangles", 5, {0xf012, 0xf132, 0xf234}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, "triangles", 5, {0xf120, 0xf230, 0xf340}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, "lines_adjacency", 9, {0xf0123, 0xf4567, 0}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY, "lines_adjacency", 5, {0xf0123, 0xf1234, 0}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY, "triangles_adjacency", 12, {0xf012345, 0xf6789ab, 0}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, "triangles_adjacency", 6, {0xf012543, 0, 0}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY,
       "triangles_adjacency",
       10,
       {0xf012643, 0xf256840, 0xf426987}},
  };
  const TestDevice device;
  for (const Row& row : kRows) {
    CAPTURE(row.topology);
    const Buffer seen(device, Words(3));
    render(device, {.extent = {1, 1}},
           {.vertex = "layout(location = 0) out uint id; void main() { id = gl_VertexIndex; gl_PointSize = 1; }",
            .geometry = std::string("layout(") + row.input + R"() in;
              layout(line_strip, max_vertices = 2) out;
              layout(location = 0) in uint id[];
              layout(binding = 0) buffer Seen { uint seen[]; };
              void main() {
                uint digits = 15;
                for (int i = 0; i < id.length(); ++i) digits = digits * 16 + id[i];
                seen[gl_PrimitiveIDIn] = digits;
              })",
            .topology = row.topology},
           [&](Commands& commands) { commands.draw(row.vertices); }, {storageBuffer(seen)});
    CHECK(seen.read() == row.primitives);
  }
}

TEST_CASE("without a geometry shader, adjacent vertices are left out") {
  const TestDevice device;
  const Corner aside{-9, -9, kRed};
  CHECK(painted(device, {4, 1}, {aside, {1, 0.5}, {3, 0.5}, aside},
                {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY}) == rows({".WW."}));
  CHECK(painted(device, {4, 1}, {{1, 0}, aside, {1, 1}, aside, {3, 0}, aside, {3, 1}, aside},
                {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY}) == rows({".WW."}));
}

TEST_CASE("each invocation of a geometry shader emits its own number of strips") {
  const TestDevice device;
  const Image target(device, {.width = 4, .height = 2});
  render(device, {.colors = {&target}}, fromPoints("layout(points, invocations = 2) in;" + kSquares + R"(
    void main() {
      for (int x = gl_PrimitiveIDIn; x < 2 + 2 * gl_InvocationID; ++x)
        square(x, gl_InvocationID, vec4(gl_PrimitiveIDIn == 0, gl_PrimitiveIDIn == 1, gl_PrimitiveIDIn == 2, 1), 0, 0);
    })"),
         drawTriangle);
  CHECK(picture(target) == rows({"RG..", "RGBB"}));
}

TEST_CASE("a geometry shader picks the layer, the viewport and the primitive's ID, and the fragments see them") {
  const TestDevice device;
  const Image target(device, {.width = 4, .height = 2, .layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  GraphicsOptions options = fromPoints("layout(points) in;" + kSquares + R"(
    void main() { square(gl_PrimitiveIDIn, 0, vec4(0), gl_PrimitiveIDIn % 2, gl_PrimitiveIDIn / 2); })");
  options.fragment = fragmentShader("color = vec4(gl_PrimitiveID == 7, gl_Layer, gl_ViewportIndex, 1);");
  options.customize = [](GraphicsState& state) { state.viewport.viewportCount = state.viewport.scissorCount = 2; };
  render(device, {.colors = {&target}}, options, [](Commands& commands) {
    const VkViewport upsideDown{0, 2, 4, -2, 0, 1};
    const VkRect2D scissor{{}, {3, 2}};
    vkCmdSetViewport(commands, 1, 1, &upsideDown);
    vkCmdSetScissor(commands, 1, 1, &scissor);
    commands.draw(4);
  });
  CHECK(picture(target) == rows({"R...", "..B.", ".G..", "...."}));
}

TEST_CASE("a geometry shader emits sized points and line strips, and an unfinished primitive is dropped") {
  const TestDevice device;
  const auto emitted = [&](const std::string& output) {
    return painted(device, {6, 3}, {{1.5, 1.5, kRed}, {3.5, 1.5, kGreen}, {5.5, 1.5, kGreen}},
                   {.geometry = "layout(triangles) in; layout(" + output + R"(, max_vertices = 3) out;
                      layout(location = 0) in vec4 given[];
                      layout(location = 0) out vec4 shade;
                      void main() {
                        for (int i = 0; i < 3; ++i) {
                          gl_Position = gl_in[i].gl_Position - vec4(0.02, 0, 0, 0);
                          gl_PointSize = i == 0 ? 3 : gl_in[i].gl_PointSize;
                          shade = given[i];
                          EmitVertex();
                          if (i == 0) EndPrimitive();
                        }
                      })"});
  };
  CHECK(emitted("points") == rows({"RRR...", "RRRG.G", "RRR..."}));
  CHECK(emitted("line_strip") == rows({"......", "...GG.", "......"}));
}

TEST_CASE("a vertex shader picks the layer and the viewport") {
  const TestDevice device({.extensions = {"VK_EXT_shader_viewport_index_layer"}});
  const Image target(device, {.width = 2, .layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  render(device, {.colors = {&target}},
         {.vertex = R"(
            #extension GL_ARB_shader_viewport_layer_array : require
            void main() {
              gl_Position = vec4(vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2 - 1, 0, 1);
              gl_Layer = gl_InstanceIndex;
              gl_ViewportIndex = 1 - gl_InstanceIndex;
            })",
          .fragment = fragmentShader("color = vec4(1);"),
          .customize = [](GraphicsState& state) { state.viewport.viewportCount = state.viewport.scissorCount = 2; }},
         [](Commands& commands) {
           const VkViewport right{1, 0, 1, 1, 0, 1};
           const VkRect2D scissor{{}, {2, 1}};
           vkCmdSetViewport(commands, 1, 1, &right);
           vkCmdSetScissor(commands, 1, 1, &scissor);
           commands.draw(3, 2);
         });
  CHECK(picture(target) == rows({".W", "WW"}));
}

TEST_CASE("with several views, every stage runs for each view of the mask") {
  const TestDevice device;
  const Image target(device, {.layers = 3, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const std::string header = "#extension GL_EXT_multiview : require\n";
  const std::string input = header + "layout(location = 0) in int given[];";
  render(device, {.colors = {&target}, .viewMask = 0b110},
         {.vertex = header + "layout(location = 0) out int sum; void main() { sum = gl_ViewIndex; }",
          .tessellationControl = input + R"(
            layout(vertices = 1) out;
            layout(location = 0) out int sum[];
            void main() {
              sum[gl_InvocationID] = given[0] + gl_ViewIndex;
              gl_TessLevelOuter = float[](1, 1, 1, 1);
            })",
          .tessellationEvaluation = input + R"(
            layout(isolines) in;
            layout(location = 0) out int sum;
            void main() { sum = given[0] + gl_ViewIndex; })",
          .geometry = input + R"(
            layout(lines) in;
            layout(points, max_vertices = 1) out;
            layout(location = 0) out int sum;
            void main() { sum = given[0] + gl_ViewIndex; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; EmitVertex(); })",
          .fragment = fragmentShader("color = vec4(sum, gl_ViewIndex, 0, 255) / 255;",
                                     header + "layout(location = 0) flat in int sum;"),
          .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST},
         drawTriangle);
  const Words texels = target.read();
  CHECK(texels[1] == rgba(4, 1, 0));
  CHECK(texels[2] == rgba(8, 2, 0));
}

}  // namespace
}  // namespace tuff::client
