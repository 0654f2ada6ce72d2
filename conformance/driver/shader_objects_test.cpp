// Drawing with shader objects, where all state is dynamic.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr std::array kStages{VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                             VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, VK_SHADER_STAGE_GEOMETRY_BIT,
                             VK_SHADER_STAGE_FRAGMENT_BIT};

// A red point at each vertex's x. Tessellation adds green, and the geometry shader blue.
constexpr std::array kSources{
    R"(layout(location = 0) in float x;
       layout(location = 0) out vec4 shade;
       void main() { gl_Position = vec4(x, 0, 0, 1); shade = vec4(1, 0, 0, 1); })",
    R"(layout(vertices = 1) out;
       layout(location = 0) in vec4 given[];
       layout(location = 0) out vec4 shade[];
       void main() {
         gl_out[gl_InvocationID].gl_Position = gl_in[0].gl_Position;
         shade[gl_InvocationID] = given[0];
         gl_TessLevelOuter = float[](1, 1, 1, 1);
       })",
    R"(layout(isolines, point_mode, equal_spacing, ccw) in;
       layout(location = 0) in vec4 given[];
       layout(location = 0) out vec4 shade;
       void main() { gl_Position = gl_in[0].gl_Position; shade = given[0] + vec4(0, 1, 0, 0); })",
    R"(layout(points) in;
       layout(points, max_vertices = 1) out;
       layout(location = 0) in vec4 given[];
       layout(location = 0) out vec4 shade;
       void main() { gl_Position = gl_in[0].gl_Position; shade = given[0] + vec4(0, 0, 1, 0); EmitVertex(); })",
    kPassColor};

std::vector<Owned<VkShaderEXT>> createShaders(const Device& device, bool linked) {
  constexpr VkShaderCreateFlagsEXT kLinkStage = 1;
  std::vector<Spirv> code(kStages.size());
  std::vector<VkShaderCreateInfoEXT> infos(kStages.size());
  for (uint32_t i = 0; i < kStages.size(); ++i) {
    code[i] = compileGlsl(kStages[i], kSources[i]);
    const VkShaderStageFlags next = i + 1 < kStages.size() ? kStages[i + 1] : 0;
    const VkShaderStageFlags skipping = i == 0 || i == 2 ? kStages[3] | kStages[4] : 0;
    infos[i] = {.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                .flags = linked ? kLinkStage : 0,
                .stage = kStages[i],
                .nextStage = linked ? next : next | skipping,
                .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                .codeSize = 4 * code[i].size(),
                .pCode = code[i].data(),
                .pName = "main"};
  }
  std::vector<VkShaderEXT> handles(infos.size());
  check(COMMAND(device, vkCreateShadersEXT)(device, countOf(infos), infos.data(), nullptr, handles.data()));
  std::vector<Owned<VkShaderEXT>> shaders;
  shaders.reserve(handles.size());
  for (const VkShaderEXT handle : handles) shaders.emplace_back(device, handle, COMMAND(device, vkDestroyShaderEXT));
  return shaders;
}

// All that a draw of points needs, and what an application may turn off though Tuff lacks it.
void setState(const Device& device, Commands& commands, VkExtent2D size) {
  const VkViewport viewport{0, 0, static_cast<float>(size.width), static_cast<float>(size.height), 0, 1};
  const VkRect2D scissor{{}, size};
  const VkSampleMask mask = 1;
  const VkBool32 off = VK_FALSE;
  const VkVertexInputBindingDescription2EXT binding{
      VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, nullptr, 0, 4, VK_VERTEX_INPUT_RATE_VERTEX, 1};
  const VkVertexInputAttributeDescription2EXT attribute{VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT,
                                                        nullptr, 0, 0, VK_FORMAT_R32_SFLOAT};
  COMMAND(device, vkCmdSetVertexInputEXT)(commands, 1, &binding, 1, &attribute);
  vkCmdSetViewportWithCount(commands, 1, &viewport);
  vkCmdSetScissorWithCount(commands, 1, &scissor);
  vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
  COMMAND(device, vkCmdSetPatchControlPointsEXT)(commands, 1);
  COMMAND(device, vkCmdSetTessellationDomainOriginEXT)(commands, VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT);
  COMMAND(device, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
  COMMAND(device, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_1_BIT);
  COMMAND(device, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_1_BIT, &mask);
  COMMAND(device, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &off);
  COMMAND(device, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &kAllComponents);
  for (const char* name :
       {"vkCmdSetPrimitiveRestartEnable", "vkCmdSetRasterizerDiscardEnable", "vkCmdSetDepthBiasEnable",
        "vkCmdSetDepthTestEnable", "vkCmdSetDepthWriteEnable", "vkCmdSetDepthBoundsTestEnable",
        "vkCmdSetStencilTestEnable", "vkCmdSetDepthClampEnableEXT", "vkCmdSetAlphaToCoverageEnableEXT",
        "vkCmdSetAlphaToOneEnableEXT", "vkCmdSetLogicOpEnableEXT", "vkCmdSetCoverageModulationTableEnableNV",
        "vkCmdSetCoverageToColorEnableNV", "vkCmdSetRepresentativeFragmentTestEnableNV",
        "vkCmdSetShadingRateImageEnableNV", "vkCmdSetViewportWScalingEnableNV"})
    device.function<PFN_vkCmdSetDepthTestEnable>(name)(commands, VK_FALSE);
}

TEST_CASE("shader objects draw with whichever stages are bound, linked or not, and take turns with a pipeline") {
  const Device14 device({.extensions = {"VK_EXT_shader_object"}});
  const auto separate = createShaders(device, false);
  const auto linked = createShaders(device, true);
  const Image target(device, {.width = 6});
  const Buffer places(device, tabulate<float>(12, [](uint32_t i) { return i % 2 ? 9 : (i + 1) / 6.F - 1; }));
  const Pipeline pipeline = Pipeline::graphics(device, {.vertex = kSources[0],
                                                        .fragment = fragmentShader("color = vec4(0, 1, 0, 1);"),
                                                        .vertexBindings = {{0, 8}},
                                                        .vertexAttributes = {{0, 0, VK_FORMAT_R32_SFLOAT}},
                                                        .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST});
  run(device, [&](Commands& commands) {
    uint32_t pixel = 0;
    const auto draw = [&](const std::vector<Owned<VkShaderEXT>>& shaders, bool tessellation, bool geometry) {
      const VkShaderEXT none = VK_NULL_HANDLE;
      const VkShaderEXT bound[] = {shaders[0], tessellation ? shaders[1] : none, tessellation ? shaders[2] : none,
                                   geometry ? shaders[3] : none, shaders[4]};
      COMMAND(device, vkCmdBindShadersEXT)(commands, kStages.size(), kStages.data(), bound);
      setState(device, commands, {6, 1});
      const VkBuffer buffer = places;
      const VkDeviceSize offset = 0;
      const VkDeviceSize stride = 8;
      vkCmdBindVertexBuffers2(commands, 0, 1, &buffer, &offset, nullptr, &stride);
      vkCmdSetPrimitiveTopology(commands,
                                tessellation ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
      vkCmdDraw(commands, 1, 1, pixel++, 0);
    };
    commands.beginRendering({.colors = {&target}});
    draw(linked, true, true);
    draw(separate, false, false);
    draw(separate, true, false);
    commands.bind(pipeline);
    commands.setViewportAndScissor({6, 1});
    vkCmdDraw(commands, 1, 1, pixel++, 0);
    draw(separate, false, true);
    draw(separate, true, true);
    commands.endRendering();
  });
  CHECK(picture(target) == rows({"WRYGMW"}));
}

}  // namespace
}  // namespace tuff::client
