#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// `levels` are the four outer levels and then the two inner ones.
GraphicsOptions tessellating(const std::string& levels, const std::string& evaluation) {
  return {.vertex = "void main() {}",
          .tessellationControl = "layout(vertices = 1) out; const float levels[] = {" + levels + R"(};
            void main() {
              for (int i = 0; i < 4; ++i) gl_TessLevelOuter[i] = levels[i];
              gl_TessLevelInner = float[](levels[4], levels[5]);
            })",
          .tessellationEvaluation = evaluation,
          .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST};
}

std::string overTarget(const std::string& layout) {
  return "layout(" + layout +
         ") in; void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); gl_PointSize = 1; }";
}

TEST_CASE("the levels, the spacing and the domain decide how many primitives a patch becomes") {
  struct Row {
    const char* layout;
    const char* levels;
    uint64_t primitives;
  };
  constexpr Row kRows[] = {
      {"triangles", "1, 1, 1, 0, 1, 0", 1},
      {"triangles", "3, 3, 3, 0, 3, 0", 13},
      {"triangles", "1, 2, 3, 0, 2, 0", 6},
      {"triangles, point_mode", "3, 3, 3, 0, 3, 0", 12},
      {"triangles", "3, 0, 3, 3, 3, 3", 0},
      {"quads", "1, 1, 1, 1, 1, 1", 2},
      {"quads", "2, 1, 1, 1, 1, 1", 5},
      {"quads, equal_spacing", "3.1, 3.1, 3.1, 3.1, 3.1, 3.1", 32},
      {"quads, fractional_odd_spacing", "3.1, 3.1, 3.1, 3.1, 3.1, 3.1", 50},
      {"quads, fractional_even_spacing", "4.1, 4.1, 4.1, 4.1, 4.1, 4.1", 72},
      {"quads, point_mode", "2, 2, 2, 2, 2, 2", 9},
      {"quads", "2, 2, 2, -1, 2, 2", 0},
      {"isolines", "3, 5, 0, 0, 0, 0", 15},
      {"isolines, point_mode", "3, 5, 0, 0, 0, 0", 18},
  };
  const TestDevice device({.extensions = {"VK_EXT_transform_feedback", "VK_EXT_primitives_generated_query"}});
  for (const Row& row : kRows) {
    CAPTURE(row.layout, row.levels);
    const Queries generated(device, VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT);
    render(device, {.extent = {1, 1}}, tessellating(row.levels, overTarget(row.layout)), [&](Commands& commands) {
      vkCmdBeginQuery(commands, generated, 0, 0);
      commands.draw(3);
      vkCmdEndQuery(commands, generated, 0);
    });
    CHECK(generated.results() == Counts{row.primitives});
  }
}

TEST_CASE("a patch's triangles cover it once, and face the way that the winding and the domain's origin say") {
  const TestDevice device({.extensions = {"VK_EXT_extended_dynamic_state3"}});
  const Image target(device, {.width = 16, .height = 16});
  for (const bool clockwise : {false, true}) {
    for (const auto origin : {VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT, VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT}) {
      for (const bool isDynamic : {false, true}) {
        CAPTURE(clockwise, origin, isDynamic);
        GraphicsOptions options = tessellating(
            "2.5, 7, 1, 4, 3.5, 6", overTarget(clockwise ? "quads, fractional_odd_spacing, cw" : "quads, ccw"));
        options.fragment = fragmentShader("color = vec4(gl_FrontFacing, !gl_FrontFacing, 0, 255) / 255;");
        options.blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
        const VkPipelineTessellationDomainOriginStateCreateInfo domain{
            VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO, nullptr, origin};
        options.customize = [&](GraphicsState& state) { state.tessellation.pNext = isDynamic ? nullptr : &domain; };
        if (isDynamic) options.dynamicStates = {VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT};
        render(device, {.colors = {&target}}, options, [&](Commands& commands) {
          if (isDynamic) COMMAND(device, vkCmdSetTessellationDomainOriginEXT)(commands, origin);
          commands.draw(3);
        });
        const bool front = clockwise == (origin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT);
        CHECK(target.read() == Words(256, rgba(front, !front, 0)));
      }
    }
  }
}

TEST_CASE("an evaluation shader sizes its points") {
  const TestDevice device;
  const Image target(device, {.width = 6, .height = 3});
  GraphicsOptions options = tessellating("1, 1, 0, 0, 0, 0", R"(
    layout(isolines, point_mode) in;
    void main() { gl_Position = vec4(gl_TessCoord.x - 0.5, 0, 0, 1); gl_PointSize = 3 - 2 * gl_TessCoord.x; })");
  options.fragment = fragmentShader("color = vec4(1);");
  render(device, {.colors = {&target}}, options, drawTriangle);
  CHECK(picture(target) == rows({"WWW...", "WWW.W.", "WWW..."}));
}

TEST_CASE("control invocations read each other's outputs after a barrier, and a restart drops an unfinished patch") {
  const TestDevice device({.extensions = {"VK_EXT_extended_dynamic_state2", "VK_EXT_primitive_topology_list_restart"}});
  const Buffer indices(device, Words{1, 2, 3, ~0U, 4, 5, 6, 7});
  const Buffer seen(device, Words(16));
  render(device, {.extent = {1, 1}},
         {.vertex = "layout(location = 0) out uint id; void main() { id = gl_VertexIndex; }",
          .tessellationControl = R"(
            layout(vertices = 20) out;
            layout(location = 0) in uint id[];
            layout(location = 0) out uint product[];
            layout(location = 1) patch out uint sum;
            void main() {
              product[gl_InvocationID] = id[gl_InvocationID % gl_PatchVerticesIn] * gl_InvocationID;
              barrier();
              if (gl_InvocationID == 0) sum = product[18] + product[19];
              gl_TessLevelOuter = float[](1, 1.5 + gl_PrimitiveID, 1, 1);
            })",
          .tessellationEvaluation = R"(
            layout(isolines) in;
            layout(location = 0) in uint product[];
            layout(location = 1) patch in uint sum;
            layout(binding = 0) buffer Seen { uvec4 seen[]; };
            void main() { seen[gl_PrimitiveID] = uvec4(sum, product[3], gl_PatchVerticesIn, 2 * gl_TessLevelOuter[1]); })",
          .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
          .primitiveRestart = true,
          .dynamicStates = {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT}},
         [&](Commands& commands) {
           COMMAND(device, vkCmdSetPatchControlPointsEXT)(commands, 2);
           vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
           vkCmdDrawIndexed(commands, 8, 1, 0, 0, 0);
         },
         {storageBuffer(seen)});
  CHECK(seen.read() == Words{56, 6, 20, 3, 167, 15, 20, 5, 241, 21, 20, 7, 0, 0, 0, 0});
}

}  // namespace
}  // namespace tuff::client
