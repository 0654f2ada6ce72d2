// Pipelines whose state structures are null or ignored.
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

// A red, a green and a blue corner. It covers the target at a depth of 0.5 before any change of range.
constexpr const char* kTriangle = R"(
  layout(location = 0) out vec4 shade;
  void main() {
    shade = vec4(equal(ivec3(gl_VertexIndex), ivec3(0, 1, 2)), 1);
    gl_Position = vec4(vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2 - 1, 0.5, 1);
  })";

constexpr const char* kFlatColor = R"(
  layout(location = 0) flat in vec4 shade;
  layout(location = 0) out vec4 color;
  void main() { color = shade; })";

using States = std::vector<VkDynamicState>;
using Customize = std::function<void(GraphicsState&)>;

const States kDepthStates{VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                          VK_DYNAMIC_STATE_DEPTH_COMPARE_OP};

struct Stage {
  Pipeline pipeline(const States& dynamic, const Customize& customize = {}, GraphicsOptions options = {}) const {
    options.vertex = kTriangle;
    options.fragment = kFlatColor;
    options.depthStencilFormat = VK_FORMAT_D32_SFLOAT;
    options.dynamicStates = dynamic;
    options.customize = customize;
    return Pipeline::graphics(device, options);
  }

  void draw(const std::function<void(Commands&)>& prepare) const {
    run(device, [&](Commands& commands) {
      commands.beginRendering({.colors = {&color}, .depthStencil = &depth});
      prepare(commands);
      commands.draw(3);
      commands.endRendering();
    });
  }

  static void setDepthWrites(VkCommandBuffer commands) {
    vkCmdSetDepthTestEnable(commands, VK_TRUE);
    vkCmdSetDepthWriteEnable(commands, VK_TRUE);
    vkCmdSetDepthCompareOp(commands, VK_COMPARE_OP_ALWAYS);
  }

  TestDevice device{
      {.extensions = {"VK_EXT_color_write_enable", "VK_EXT_depth_clip_control", "VK_EXT_extended_dynamic_state3",
                      "VK_EXT_provoking_vertex", "VK_EXT_dynamic_rendering_unused_attachments"}},
      {.offBecause = "the layer does not know that structures may be null, or attachments unused"}};
  Image color{device, {}};
  Image depth{device, {.format = VK_FORMAT_D32_SFLOAT}};
};

void ignoreAttachments(GraphicsState& state) {
  state.rendering.colorAttachmentCount = 0;
  state.rendering.depthAttachmentFormat = VK_FORMAT_UNDEFINED;
}

void nullFragmentState(GraphicsState& state) {
  state.pipeline.pDepthStencilState = nullptr;
  state.pipeline.pColorBlendState = nullptr;
}

void discardPrimitives(GraphicsState& state) { state.rasterization.rasterizerDiscardEnable = VK_TRUE; }

}  // namespace

TEST_CASE_METHOD(Stage, "a null or ignored structure leaves dynamic state as it was set") {
  States dynamic = kDepthStates;
  dynamic.insert(dynamic.end(), {VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT});
  const Pipeline drawing = pipeline(dynamic);
  const Pipeline between = pipeline({}, GENERATE(ignoreAttachments, nullFragmentState, discardPrimitives));
  const VkBool32 writes = GENERATE(VK_TRUE, VK_FALSE);
  draw([&](Commands& commands) {
    const VkColorComponentFlags red = VK_COLOR_COMPONENT_R_BIT;
    device.function<PFN_vkCmdSetColorWriteMaskEXT>("vkCmdSetColorWriteMaskEXT")(commands, 0, 1, &red);
    device.function<PFN_vkCmdSetColorWriteEnableEXT>("vkCmdSetColorWriteEnableEXT")(commands, 1, &writes);
    setDepthWrites(commands);
    commands.bind(between);
    commands.bind(drawing);
  });
  CHECK(color.read() == Words{writes ? rgba(255, 0, 0, 0) : 0});
  CHECK(depth.read<float>() == Floats{0.5});
}

TEST_CASE_METHOD(Stage, "a pipeline leaves alone the attachments that it has no format for, whatever state is set") {
  const Pipeline earlier = pipeline(kDepthStates);
  const Pipeline drawing = pipeline(kDepthStates, ignoreAttachments);
  draw([&](Commands& commands) {
    commands.bind(earlier);
    setDepthWrites(commands);
    commands.bind(drawing);
  });
  CHECK(color.read() == Words{0});
  CHECK(depth.read<float>() == Floats{1});
}

TEST_CASE_METHOD(Stage, "a null viewport state has the default depth range, and not the last pipeline's") {
  const VkPipelineViewportDepthClipControlCreateInfoEXT wide{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT, nullptr, VK_TRUE};
  const Pipeline earlier = pipeline({}, [&](GraphicsState& state) { state.viewport.pNext = &wide; });
  const States withCounts{VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT};
  const Pipeline drawing = pipeline({},
                                    [&](GraphicsState& state) {
                                      state.pipeline.pViewportState = nullptr;
                                      state.dynamic.pDynamicStates = withCounts.data();
                                    },
                                    {.depthTest = VK_COMPARE_OP_ALWAYS});
  draw([&](Commands& commands) {
    const VkViewport viewport{0, 0, 1, 1, 0, 1};
    const VkRect2D scissor{{}, {1, 1}};
    commands.bind(earlier);
    commands.bind(drawing);
    vkCmdSetViewportWithCount(commands, 1, &viewport);
    vkCmdSetScissorWithCount(commands, 1, &scissor);
  });
  CHECK(depth.read<float>() == Floats{0.5});
}

TEST_CASE_METHOD(Stage, "a null rasterization state has the default provoking vertex, and keeps the one that was set") {
  const States all{VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
                   VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
                   VK_DYNAMIC_STATE_POLYGON_MODE_EXT,
                   VK_DYNAMIC_STATE_CULL_MODE,
                   VK_DYNAMIC_STATE_FRONT_FACE,
                   VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
                   VK_DYNAMIC_STATE_DEPTH_BIAS,
                   VK_DYNAMIC_STATE_LINE_WIDTH};
  const Pipeline omitting = pipeline(all, [](GraphicsState& state) { state.pipeline.pRasterizationState = nullptr; });
  const Pipeline asking = pipeline({VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT});
  const bool asks = GENERATE(false, true);
  draw([&](Commands& commands) {
    device.function<PFN_vkCmdSetProvokingVertexModeEXT>("vkCmdSetProvokingVertexModeEXT")(
        commands, VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);
    device.function<PFN_vkCmdSetDepthClampEnableEXT>("vkCmdSetDepthClampEnableEXT")(commands, VK_FALSE);
    device.function<PFN_vkCmdSetPolygonModeEXT>("vkCmdSetPolygonModeEXT")(commands, VK_POLYGON_MODE_FILL);
    vkCmdSetRasterizerDiscardEnable(commands, VK_FALSE);
    vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
    vkCmdSetFrontFace(commands, VK_FRONT_FACE_CLOCKWISE);
    vkCmdSetDepthBiasEnable(commands, VK_FALSE);
    commands.bind(omitting);
    if (asks) commands.bind(asking);
  });
  CHECK(color.read() == Words{asks ? kBlue : kRed});
}

}  // namespace tuff::client
