// Barycentric coordinates, conservative rasterization, discard rectangles, and the ranges that depth is clamped to.
#include "base/vulkan_maintenance.h"
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr auto kOver = VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT;
constexpr auto kUnder = VK_CONSERVATIVE_RASTERIZATION_MODE_UNDERESTIMATE_EXT;

struct Barycentrics {
  // At the centre of the one pixel. `shades` has the colour of each corner.
  Vec4 valueOf(const std::string& value, const Corners& corners, GraphicsOptions options = {}) const {
    const Image target(device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT});
    options.fragment = fragmentShader("color = " + value + ";", R"(
      #extension GL_EXT_fragment_shader_barycentric : require
      layout(location = 0) pervertexEXT in vec4 shades[];)");
    paint(device, {.colors = {&target}}, corners, options);
    return target.read<Vec4>()[0];
  }

  TestDevice device{{.extensions = {"VK_KHR_fragment_shader_barycentric"}},
                    {.offBecause = "the layer takes a per-vertex input for an array that the vertex shader lacks"}};
};

TEST_CASE_METHOD(Barycentrics,
                 "barycentric coordinates and per-vertex inputs keep their order, wound either way or clipped") {
  const Corner first{-0.5, -0.5, kRed};
  for (const float depth : {0.0F, 1.5F}) {
    const Corner right{3.5, -0.5, kGreen, depth};
    const Corner below{-0.5, 7.5, kBlue};
    checkNear(valueOf("vec4(gl_BaryCoordEXT, shades[1].g)", {first, right, below}), {0.625, 0.25, 0.125, 1}, 1e-3);
    checkNear(valueOf("vec4(gl_BaryCoordEXT, shades[1].b)", {first, below, right}), {0.625, 0.125, 0.25, 1}, 1e-3);
  }
}

TEST_CASE_METHOD(Barycentrics, "only one kind of barycentric coordinates has perspective") {
  const Corners corners{{-0.5, -0.5}, {1.5, -0.5, kWhite, 0, 4}, {-0.5, 3.5}};
  checkNear(valueOf("vec4(gl_BaryCoordNoPerspEXT, 0)", corners), {0.25, 0.5, 0.25}, 1e-5);
  checkNear(valueOf("vec4(gl_BaryCoordEXT, 0)", corners), {0.4, 0.2, 0.4}, 1e-5);
}

TEST_CASE_METHOD(Barycentrics, "a line repeats its last corner, and a per-vertex input can be indexed by a variable") {
  checkNear(valueOf("vec4(gl_BaryCoordEXT, shades[int(gl_FragCoord.x * 4)].g)",
                    {{0.25, 0.5, kRed}, {0.875, 0.5, kGreen}}, {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST}),
            {0.6, 0.4, 0, 1}, 1e-5);
}

struct Conservative {
  std::string drawn(VkConservativeRasterizationModeEXT mode, const Corners& corners, GraphicsOptions options = {},
                    float extra = 0) const {
    const VkPipelineRasterizationConservativeStateCreateInfoEXT info{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT, nullptr, 0, mode, extra};
    options.customize = [&](GraphicsState& state) { state.rasterization.pNext = &info; };
    return painted(device, {6, 4}, corners, options);
  }

  const Corners wedge{{0.5, 0.5}, {0.5, 3.5}, {5.5, 0.5}};
  TestDevice device{{.extensions = {"VK_EXT_conservative_rasterization"}},
                    {.except = {"VUID-VkShaderModuleCreateInfo-pCode-04146"}}};  // The layer lacks inner coverage.
};

TEST_CASE_METHOD(Conservative,
                 "overestimation has each pixel that is touched, and underestimation each that is filled") {
  CHECK(drawn(kOver, wedge) == rows({"WWWWWW", "WWWWW.", "WWWW..", "WW...."}));
  CHECK(drawn(kUnder, wedge) == rows({"......", ".W....", "......", "......"}));
}

TEST_CASE_METHOD(Conservative, "underestimation leaves out a pixel whose corner is on an edge") {
  CHECK(drawn(kUnder, {{0, 0}, {0, 6}, {6, 0}}) == rows({"......", ".WW...", ".W....", "......"}));
}

TEST_CASE_METHOD(Conservative, "a sharp corner ends in its own pixel, and extra overestimation goes further") {
  const Corners needle{{1.25, 1.4}, {1.25, 1.6}, {2.5, 1.5}};
  CHECK(drawn(kOver, needle) == rows({"......", ".WW...", "......", "......"}));
  CHECK(drawn(kOver, needle, {}, 0.25) == rows({"......", "WWW...", "......", "......"}));
}

TEST_CASE_METHOD(Conservative, "a triangle with no area faces back, and has its provoking vertex's values") {
  const Corners flat{{1.5, 2.5, kRed}, {4.5, 2.5, kGreen}, {2.5, 2.5, kBlue}};
  CHECK(drawn(kOver, flat, {.cullMode = VK_CULL_MODE_FRONT_BIT}) == rows({"......", "......", ".RRRR.", "......"}));
  CHECK(drawn(kOver, flat, {.cullMode = VK_CULL_MODE_BACK_BIT}) == rows({"......", "......", "......", "......"}));
  CHECK(drawn(kUnder, flat) == rows({"......", "......", "......", "......"}));
}

TEST_CASE_METHOD(Conservative, "a fragment is fully covered just where underestimation would keep it") {
  const std::string shader = fragmentShader("color = gl_FragFullyCoveredNV ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);",
                                            "#extension GL_NV_conservative_raster_underestimation : require");
  CHECK(drawn(kOver, wedge, {.fragment = shader}) == rows({"RRRRRR", "RGRRR.", "RRRR..", "RR...."}));
}

TEST_CASE("discard rectangles take away what is inside them, or all else") {
  const TestDevice device({.extensions = {"VK_EXT_discard_rectangles"}});
  const VkRect2D rectangles[] = {{{1, 0}, {2, 1}}, {{2, 1}, {2, 5}}};
  const auto drawn = [&](VkDiscardRectangleModeEXT mode) {
    const VkPipelineDiscardRectangleStateCreateInfoEXT info{
        VK_STRUCTURE_TYPE_PIPELINE_DISCARD_RECTANGLE_STATE_CREATE_INFO_EXT, nullptr, 0, mode, 2, rectangles};
    return painted(device, {20, 4}, {{0, 0}, {0, 90}, {90, 0}}, {.next = &info}).substr(0, 27);
  };
  CHECK(drawn(VK_DISCARD_RECTANGLE_MODE_INCLUSIVE_EXT) == rows({".WW.................", "..WW."}));
  CHECK(drawn(VK_DISCARD_RECTANGLE_MODE_EXCLUSIVE_EXT) == rows({"W..WWWWWWWWWWWWWWWWW", "WW..W"}));
}

float storedDepth(const Device& device, const std::string& depth, std::function<void(GraphicsState&)> customize = {}) {
  const Image target(device, {.format = VK_FORMAT_D32_SFLOAT});
  render(device, {.depthStencil = &target},
         {.vertex = kFullScreenTriangle,
          .fragment = "void main() { gl_FragDepth = " + depth + "; }",
          .depthTest = VK_COMPARE_OP_ALWAYS,
          .customize = std::move(customize)},
         drawTriangle);
  return target.read<float>()[0];
}

TEST_CASE("a float depth is clamped to [0, 1], unless its range is unrestricted") {
  const TestDevice clamping({.extensions = {"VK_EXT_depth_clamp_zero_one"}});
  CHECK(storedDepth(clamping, "2") == 1);
  CHECK(storedDepth(clamping, "-2") == 0);
  const TestDevice unrestricted({.extensions = {"VK_EXT_depth_clamp_zero_one", "VK_EXT_depth_range_unrestricted"}});
  CHECK(storedDepth(unrestricted, "2") == 2);
}

TEST_CASE("depth can be clamped to another range than the viewport's") {
  const Device14 device({.extensions = {"VK_EXT_depth_clamp_control"}});
  const VkDepthClampRangeEXT range{0.25, 0.5};
  const VkPipelineViewportDepthClampControlCreateInfoEXT control{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLAMP_CONTROL_CREATE_INFO_EXT, nullptr,
      VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT, &range};
  for (const VkBool32 clamps : {VK_TRUE, VK_FALSE}) {
    CHECK(storedDepth(device, "0.75", [&](GraphicsState& state) {
            state.viewport.pNext = &control;
            state.rasterization.depthClampEnable = clamps;
          }) == (clamps ? 0.5 : 0.75));
  }
}

}  // namespace
}  // namespace tuff::client
