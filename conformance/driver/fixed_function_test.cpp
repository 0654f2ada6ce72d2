// What each piece of fixed-function state does to a picture, in a pipeline and as dynamic state.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// The structures that extend a pipeline's state, chained and at their defaults.
struct Extensions {
  explicit Extensions(GraphicsState& state) {
    state.rasterization.pNext = &provoking;
    state.viewport.pNext = &clipControl;
    state.colorBlend.pAttachments = &blend;
  }

  VkPipelineRasterizationDepthClipStateCreateInfoEXT clip{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT, nullptr, 0, VK_TRUE};
  VkPipelineRasterizationLineStateCreateInfoEXT line{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
      .pNext = &clip,
      .lineStippleFactor = 1};
  VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, &line};
  VkPipelineViewportDepthClipControlCreateInfoEXT clipControl{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT};
  VkPipelineColorBlendAttachmentState blend{.colorWriteMask = kAllComponents};
};

// A target of 4x2, whose depth starts at 0.5 and whose stencil at 3.
class States {
 public:
  struct Case {
    Corners corners;
    const char* expected;  // Both rows, with a space between.
    std::function<void(GraphicsState&, Extensions&)> inPipeline;
    std::vector<VkDynamicState> dynamicStates;
    std::function<void(Commands&)> inCommands;
    GraphicsOptions options;
  };

  void checkBothWays(const Case& given) const {
    std::string expected = std::string("\n") + given.expected;
    std::ranges::replace(expected, ' ', '\n');
    CHECK(draw(given, false) == expected);
    CHECK(draw(given, true) == expected);
  }

  TestDevice device{{.extensions = {"VK_EXT_extended_dynamic_state2", "VK_EXT_extended_dynamic_state3",
                                    "VK_EXT_line_rasterization", "VK_EXT_provoking_vertex", "VK_EXT_depth_clip_enable",
                                    "VK_EXT_depth_clip_control", "VK_EXT_color_write_enable"}}};

 private:
  std::string draw(const Case& given, bool isDynamic) const {
    std::optional<Extensions> extensions;
    GraphicsOptions options = given.options;
    if (isDynamic) options.dynamicStates = given.dynamicStates;
    options.customize = [&](GraphicsState& state) {
      extensions.emplace(state);
      if (!isDynamic) given.inPipeline(state, *extensions);
    };
    paint(device, {.colors = {&color_}, .depthStencil = &depth_, .clearDepthStencil = {0.5, 3}}, given.corners, options,
          [&](Commands& commands) {
            if (isDynamic) given.inCommands(commands);
            commands.draw(countOf(given.corners));
          });
    return picture(color_);
  }

  Image color_{device, {.width = 4, .height = 2}};
  Image depth_{device, {.format = VK_FORMAT_D24_UNORM_S8_UINT, .width = 4, .height = 2}};
};

// The whole target, with a depth that runs from left to right.
Corners ramp(float left, float right, uint32_t color = kWhite) {
  Corners corners = rectangle(0, 0, 4, 2, color);
  for (Corner& corner : corners) corner.depth = corner.x == 0 ? left : right;
  return corners;
}

const GraphicsOptions kLines{.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP};

TEST_CASE_METHOD(States, "the polygon mode draws a triangle's edges or its corners") {
  const auto checkMode = [&](VkPolygonMode mode, const Corners& triangle, const char* expected) {
    checkBothWays({triangle,
                   expected,
                   [=](GraphicsState& state, Extensions&) { state.rasterization.polygonMode = mode; },
                   {VK_DYNAMIC_STATE_POLYGON_MODE_EXT},
                   [&](Commands& commands) { COMMAND(device, vkCmdSetPolygonModeEXT)(commands, mode); }});
  };
  checkMode(VK_POLYGON_MODE_LINE, {{1, 0.6}, {1, 0.7}, {3, 0.6}}, ".WW. ....");  // Filled, it would cover no centre.
  checkMode(VK_POLYGON_MODE_POINT, {{0.5, 0.5}, {1.5, 1.5}, {3.5, 0.5}}, "W..W .W..");
  checkMode(VK_POLYGON_MODE_POINT, {{0.5, 0.5}, {0.5, 9}, {20, 0.5}}, "W... ....");  // Clipping adds no point.
}

TEST_CASE_METHOD(States, "the topology, the front face, culling and discarding decide what is rasterized") {
  checkBothWays({{{0, 0}, {0, 2}, {2, 0}, {2, 2}, {1, 0, kRed}, {1, 2, kRed}},
                 "WW.. WW..",
                 [](GraphicsState& state, Extensions&) {
                   state.inputAssembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
                   state.rasterization.cullMode = VK_CULL_MODE_FRONT_BIT;
                   state.rasterization.frontFace = VK_FRONT_FACE_CLOCKWISE;
                 },
                 {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_FRONT_FACE},
                 [](Commands& commands) {
                   vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
                   vkCmdSetCullMode(commands, VK_CULL_MODE_FRONT_BIT);
                   vkCmdSetFrontFace(commands, VK_FRONT_FACE_CLOCKWISE);
                 }});
  checkBothWays({ramp(0, 0),
                 ".... ....",
                 [](GraphicsState& state, Extensions&) { state.rasterization.rasterizerDiscardEnable = VK_TRUE; },
                 {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE},
                 [](Commands& commands) { vkCmdSetRasterizerDiscardEnable(commands, VK_TRUE); }});
}

TEST_CASE_METHOD(States, "each line mode has its shape, its width and its stipple") {
  struct Row {
    VkLineRasterizationModeEXT mode;
    float width;
    uint32_t factor;
    uint16_t pattern;
    Corners corners;
    const char* expected;
  };
  constexpr auto kRectangular = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT;
  constexpr auto kBresenham = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
  constexpr auto kSmooth = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
  const Row kRows[] = {
      {kRectangular, 2, 1, 0xffff, {{1, 1}, {3, 1}}, ".WW. .WW."},
      {kRectangular, 1, 2, 0b10, {{0, 0.5}, {4, 0.5}}, "..WW ...."},
      {kRectangular, 1, 1, 0b0101, {{0, 0.5}, {1, 0.5}, {4, 0.5}}, "W.W. ...."},
      {kBresenham, 1, 1, 0xffff, {{0.5, 0.5}, {3.5, 1.5}}, "WW.. ..W."},
      {kBresenham, 3, 1, 0xffff, {{2.5, 0.5}, {2.5, 5.5}}, ".WWW .WWW"},
      {kBresenham, 1, 1, 0b1001, {{0.5, 1.5}, {2.5, 1.5}, {9.5, 1.5}}, ".... W..W"},
      {kSmooth, 1, 1, 0b0110, {{0, 0.5}, {4, 0.5}}, ".WW. ...."},
      {kSmooth, 1, 1, 0xffff, {{-4, 1}, {8, 1}}, "???? ????"},
  };
  GraphicsOptions options = kLines;
  options.fragment = fragmentShader("color = vec4(1);");
  for (const Row& row : kRows) {
    CAPTURE(row.mode, row.width, row.pattern);
    const VkBool32 stippled = row.pattern != 0xffff;
    // A smooth line's coverage arrives in alpha.
    const auto overBlack = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE);
    checkBothWays({row.corners,
                   row.expected,
                   [&](GraphicsState& state, Extensions& more) {
                     state.rasterization.lineWidth = row.width;
                     more.line = {more.line.sType, more.line.pNext, row.mode, stippled, row.factor, row.pattern};
                     more.blend = overBlack;
                   },
                   {VK_DYNAMIC_STATE_LINE_WIDTH, VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT,
                    VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, VK_DYNAMIC_STATE_LINE_STIPPLE_EXT,
                    VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT},
                   [&](Commands& commands) {
                     const VkColorBlendEquationEXT equation{overBlack.srcColorBlendFactor,
                                                            overBlack.dstColorBlendFactor};
                     vkCmdSetLineWidth(commands, row.width);
                     COMMAND(device, vkCmdSetLineRasterizationModeEXT)(commands, row.mode);
                     COMMAND(device, vkCmdSetLineStippleEnableEXT)(commands, stippled);
                     COMMAND(device, vkCmdSetLineStippleEXT)(commands, row.factor, row.pattern);
                     COMMAND(device, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &overBlack.blendEnable);
                     COMMAND(device, vkCmdSetColorBlendEquationEXT)(commands, 0, 1, &equation);
                   },
                   options});
  }
}

TEST_CASE_METHOD(States, "the last vertex can be the one that flat inputs come from") {
  constexpr auto kLast = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  checkBothWays({{{0, 0, kRed}, {0, 9, kGreen}, {9, 0, kBlue}},
                 "BBBB BBBB",
                 [](GraphicsState&, Extensions& more) { more.provoking.provokingVertexMode = kLast; },
                 {VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT},
                 [&](Commands& commands) { COMMAND(device, vkCmdSetProvokingVertexModeEXT)(commands, kLast); },
                 {.fragment = fragmentShader("color = shade;", "layout(location = 0) flat in vec4 shade;")}});
}

TEST_CASE_METHOD(States, "depth clipping can start at minus one, or be off whether or not depth is clamped") {
  for (const Corners& corners : {ramp(-2, 2), Corners{{0, 1, kWhite, -2}, {4, 1, kWhite, 2}}}) {
    checkBothWays({corners,
                   ".WW. .WW.",
                   [](GraphicsState& state, Extensions& more) {
                     more.clipControl.negativeOneToOne = VK_TRUE;
                     state.rasterization.lineWidth = 2;
                   },
                   {VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, VK_DYNAMIC_STATE_LINE_WIDTH},
                   [&](Commands& commands) {
                     COMMAND(device, vkCmdSetDepthClipNegativeOneToOneEXT)(commands, VK_TRUE);
                     vkCmdSetLineWidth(commands, 2);
                   },
                   corners.size() == 2 ? kLines : GraphicsOptions{}});
  }
  for (const VkBool32 clip : {VK_FALSE, VK_TRUE}) {
    checkBothWays({ramp(-2, 2),
                   clip ? "..W. ..W." : "WWWW WWWW",
                   [=](GraphicsState& state, Extensions& more) {
                     more.clip.depthClipEnable = state.rasterization.depthClampEnable = clip;
                   },
                   {VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT},
                   [&](Commands& commands) {
                     COMMAND(device, vkCmdSetDepthClipEnableEXT)(commands, clip);
                     COMMAND(device, vkCmdSetDepthClampEnableEXT)(commands, clip);
                   }});
  }
}

TEST_CASE_METHOD(States, "the depth bounds test looks at the stored depth") {
  // The ramp stores 0.125, 0.375, 0.625 and 0.875, since the depth that it starts from is in bounds.
  checkBothWays({ramp(0, 1) + ramp(0, 0, kRed),
                 "WRRW WRRW",
                 [](GraphicsState& state, Extensions&) {
                   state.depthStencil.depthTestEnable = state.depthStencil.depthWriteEnable = VK_TRUE;
                   state.depthStencil.depthBoundsTestEnable = VK_TRUE;
                   state.depthStencil.minDepthBounds = 0.25;
                   state.depthStencil.maxDepthBounds = 0.75;
                 },
                 {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                  VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_BOUNDS},
                 [](Commands& commands) {
                   vkCmdSetDepthTestEnable(commands, VK_TRUE);
                   vkCmdSetDepthWriteEnable(commands, VK_TRUE);
                   vkCmdSetDepthBoundsTestEnable(commands, VK_TRUE);
                   vkCmdSetDepthBounds(commands, 0.25, 0.75);
                 }});
}

TEST_CASE_METHOD(States, "a depth bias stops at its clamp") {
  checkBothWays({ramp(0, 1),
                 "W... W...",
                 [](GraphicsState& state, Extensions&) {
                   state.depthStencil.depthCompareOp = VK_COMPARE_OP_LESS;
                   state.rasterization.depthBiasEnable = VK_TRUE;
                   state.rasterization.depthBiasClamp = 0.25;
                   state.rasterization.depthBiasSlopeFactor = 100;
                 },
                 {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, VK_DYNAMIC_STATE_DEPTH_BIAS},
                 [](Commands& commands) {
                   vkCmdSetDepthCompareOp(commands, VK_COMPARE_OP_LESS);
                   vkCmdSetDepthBiasEnable(commands, VK_TRUE);
                   vkCmdSetDepthBias(commands, 0, 0.25, 100);
                 },
                 {.depthTest = VK_COMPARE_OP_ALWAYS}});
}

TEST_CASE_METHOD(States, "each face has its own stencil state") {
  // The front face inverts the low bit of the 3, and the back face passes where that bit is 0.
  static constexpr VkStencilOpState kFront{{}, VK_STENCIL_OP_INVERT, {}, VK_COMPARE_OP_ALWAYS, 0, 1, 0};
  static constexpr VkStencilOpState kBack{{}, {}, {}, VK_COMPARE_OP_EQUAL, 3, 0, 6};
  checkBothWays({rectangle(0, 0, 2, 2, kRed) + rectangle(4, 0, 1, 2, kGreen),
                 "RG.. RG..",
                 [](GraphicsState& state, Extensions&) {
                   state.depthStencil.stencilTestEnable = VK_TRUE;
                   state.depthStencil.front = kFront;
                   state.depthStencil.back = kBack;
                 },
                 {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, VK_DYNAMIC_STATE_STENCIL_OP, VK_DYNAMIC_STATE_STENCIL_REFERENCE,
                  VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, VK_DYNAMIC_STATE_STENCIL_WRITE_MASK},
                 [](Commands& commands) {
                   vkCmdSetStencilTestEnable(commands, VK_TRUE);
                   for (const auto face : {VK_STENCIL_FACE_FRONT_BIT, VK_STENCIL_FACE_BACK_BIT}) {
                     const VkStencilOpState& ops = face == VK_STENCIL_FACE_FRONT_BIT ? kFront : kBack;
                     vkCmdSetStencilOp(commands, face, ops.failOp, ops.passOp, ops.depthFailOp, ops.compareOp);
                     vkCmdSetStencilCompareMask(commands, face, ops.compareMask);
                     vkCmdSetStencilWriteMask(commands, face, ops.writeMask);
                     vkCmdSetStencilReference(commands, face, ops.reference);
                   }
                 }});
}

TEST_CASE_METHOD(States, "a logic operation goes through the write mask") {
  static constexpr VkColorComponentFlags kNoBlue = kAllComponents & ~VK_COLOR_COMPONENT_B_BIT;
  checkBothWays({rectangle(0, 0, 3, 2) + rectangle(1, 0, 4, 2, kRed),
                 "YGGR YGGR",
                 [](GraphicsState& state, Extensions& more) {
                   state.colorBlend.logicOpEnable = VK_TRUE;
                   state.colorBlend.logicOp = VK_LOGIC_OP_XOR;
                   more.blend.colorWriteMask = kNoBlue;
                 },
                 {VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, VK_DYNAMIC_STATE_LOGIC_OP_EXT,
                  VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT},
                 [&](Commands& commands) {
                   const VkBool32 on = VK_TRUE;
                   COMMAND(device, vkCmdSetLogicOpEnableEXT)(commands, VK_TRUE);
                   COMMAND(device, vkCmdSetLogicOpEXT)(commands, VK_LOGIC_OP_XOR);
                   COMMAND(device, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &kNoBlue);
                   COMMAND(device, vkCmdSetColorWriteEnableEXT)(commands, 1, &on);
                 }});
}

TEST_CASE("a depth bias can be in the format's units, a UNORM format's, or plain") {
  constexpr auto kDepthBiasInfo = VkStructureType(1000283001);
  const Device14 device({.extensions = {"VK_EXT_depth_bias_control"}});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 3});
  paint(device, {.depthStencil = &depth}, {{0, 0, kWhite, 0.125}, {0, 9, kWhite, 0.125}, {9, 0, kWhite, 0.125}},
        {.depthTest = VK_COMPARE_OP_ALWAYS,
         .dynamicStates = {VK_DYNAMIC_STATE_DEPTH_BIAS},
         .customize = [](GraphicsState& state) { state.rasterization.depthBiasEnable = VK_TRUE; }},
        [&](Commands& commands) {
          drawEachPixel(commands, 3, [&](uint32_t x) {
            const VkDepthBiasRepresentationInfoEXT units{VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT, nullptr,
                                                         VkDepthBiasRepresentationEXT(x), VK_TRUE};
            const VkDepthBiasInfoEXT bias{kDepthBiasInfo, &units, x == 2 ? 0.25F : 1024};
            COMMAND(device, vkCmdSetDepthBias2EXT)(commands, &bias);
          });
        });
  CHECK(depth.read<float>() == Floats{0.125 + 0x1p-16, 0.125 + 0x1p-14, 0.375});
}

TEST_CASE("an unrestricted depth range stores depths outside 0 to 1") {
  const TestDevice device({.extensions = {"VK_EXT_depth_range_unrestricted"}});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 4, .height = 2});
  paint(device, {.depthStencil = &depth, .clearDepthStencil = {4}}, ramp(0, 1), {.depthTest = VK_COMPARE_OP_LESS},
        [](Commands& commands) {
          const VkViewport deep{0, 0, 4, 2, -2, 6};
          vkCmdSetViewport(commands, 0, 1, &deep);
          commands.draw(6);
        });
  CHECK(depth.read<float>() == Floats{-1, 1, 3, 4, -1, 1, 3, 4});
}

TEST_CASE("a point's coordinates run across it, and a clip distance removes a point or cuts a line") {
  const TestDevice device;
  const char* const vertex = R"(
    layout(location = 0) in vec4 position;
    void main() { gl_Position = position; gl_PointSize = 2; gl_ClipDistance[0] = 0.25 - position.x; })";
  CHECK(painted(device, {4, 2}, {{1, 1}, {3, 1}},
                {.vertex = vertex,
                 .fragment = fragmentShader("color = vec4(round(gl_PointCoord), 1, 1);"),
                 .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST}) == rows({"BM..", "CW.."}));
  CHECK(painted(device, {8, 1}, {{1, 0.5}, {8, 0.5}},
                {.vertex = vertex,
                 .fragment = fragmentShader("color = vec4(1);"),
                 .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST}) == rows({".WWWW..."}));
}

}  // namespace
}  // namespace tuff::client
