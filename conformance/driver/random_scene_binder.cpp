#include "conformance/driver/random_scene_binder.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "tools/client/image.h"

namespace tuff::client {
namespace {

// The structures of a VkGraphicsPipelineCreateInfo.
enum Structure : uint8_t {
  kAssembly,
  kTessellation,
  kViewport,
  kRasterization,
  kMultisample,
  kDepthStencil,
  kBlend,
  kShadingRate
};

// What a state's structure needs of it in order to be null.
enum class Need : uint8_t { Dynamic, DynamicOrDefault };

struct StateRow {
  VkDynamicState state;
  Structure structure;
  Need need;
  size_t offset;
  size_t bytes;
  void (*set)(const Device&, VkCommandBuffer, const DrawState&);
};

VkSampleLocationsInfoEXT locationsOf(const DrawState& state) {
  return {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT,
          nullptr,
          state.samples,
          {1, 1},
          state.samples,
          state.sampleLocations.data()};
}

void setLocations(const Device& device, VkCommandBuffer commands, const DrawState& state) {
  const VkSampleLocationsInfoEXT info = locationsOf(state);
  device.function<PFN_vkCmdSetSampleLocationsEXT>("vkCmdSetSampleLocationsEXT")(commands, &info);
}

void setShadingRate(const Device& device, VkCommandBuffer commands, const DrawState& state) {
  constexpr VkFragmentShadingRateCombinerOpKHR kKeep[2]{};
  device.function<PFN_vkCmdSetFragmentShadingRateKHR>("vkCmdSetFragmentShadingRateKHR")(commands, &state.fragmentSize,
                                                                                        kKeep);
}

void setStencilOps(const Device&, VkCommandBuffer commands, const DrawState& state) {
  for (const uint32_t face : {0, 1}) {
    const auto [fail, pass, depthFail, compare] = state.stencilOps[face];
    vkCmdSetStencilOp(commands, VK_STENCIL_FACE_FRONT_BIT << face, fail, pass, depthFail, compare);
  }
}

constexpr VkStencilFaceFlags kBothFaces = VK_STENCIL_FACE_FRONT_AND_BACK;

// In SET's arguments, `s` is the DrawState.
#define SET(command, ...)                                                               \
  [](const Device& device, VkCommandBuffer commands, const DrawState& s) {              \
    device.function<PFN_vkCmdSet##command>("vkCmdSet" #command)(commands, __VA_ARGS__); \
  }
#define ROW(state, structure, need, member, set) \
  {VK_DYNAMIC_STATE_##state, structure, Need::need, offsetof(DrawState, member), sizeof(DrawState::member), set}

// clang-format off
constexpr StateRow kStates[] = {
    ROW(PRIMITIVE_TOPOLOGY, kAssembly, Dynamic, topology, SET(PrimitiveTopology, s.topology)),
    ROW(PRIMITIVE_RESTART_ENABLE, kAssembly, Dynamic, primitiveRestart, SET(PrimitiveRestartEnable, s.primitiveRestart)),
    ROW(PATCH_CONTROL_POINTS_EXT, kTessellation, Dynamic, patchControlPoints, SET(PatchControlPointsEXT, s.patchControlPoints)),
    ROW(TESSELLATION_DOMAIN_ORIGIN_EXT, kTessellation, DynamicOrDefault, domainOrigin, SET(TessellationDomainOriginEXT, s.domainOrigin)),
    ROW(VIEWPORT_WITH_COUNT, kViewport, Dynamic, viewports, SET(ViewportWithCount, kSceneViewports, s.viewports.data())),
    ROW(SCISSOR_WITH_COUNT, kViewport, Dynamic, scissors, SET(ScissorWithCount, kSceneViewports, s.scissors.data())),
    ROW(DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, kViewport, DynamicOrDefault, negativeOneToOne, SET(DepthClipNegativeOneToOneEXT, s.negativeOneToOne)),
    ROW(DEPTH_CLAMP_ENABLE_EXT, kRasterization, Dynamic, depthClamp, SET(DepthClampEnableEXT, s.depthClamp)),
    ROW(RASTERIZER_DISCARD_ENABLE, kRasterization, Dynamic, rasterizerDiscard, SET(RasterizerDiscardEnable, s.rasterizerDiscard)),
    ROW(POLYGON_MODE_EXT, kRasterization, Dynamic, polygonMode, SET(PolygonModeEXT, s.polygonMode)),
    ROW(CULL_MODE, kRasterization, Dynamic, cullMode, SET(CullMode, s.cullMode)),
    ROW(FRONT_FACE, kRasterization, Dynamic, frontFace, SET(FrontFace, s.frontFace)),
    ROW(DEPTH_BIAS_ENABLE, kRasterization, Dynamic, depthBiasEnable, SET(DepthBiasEnable, s.depthBiasEnable)),
    ROW(DEPTH_BIAS, kRasterization, Dynamic, depthBias, SET(DepthBias, s.depthBias.constant, s.depthBias.clamp, s.depthBias.slope)),
    ROW(LINE_WIDTH, kRasterization, Dynamic, lineWidth, SET(LineWidth, s.lineWidth)),
    ROW(PROVOKING_VERTEX_MODE_EXT, kRasterization, DynamicOrDefault, provokingVertex, SET(ProvokingVertexModeEXT, s.provokingVertex)),
    ROW(LINE_RASTERIZATION_MODE_EXT, kRasterization, DynamicOrDefault, lineMode, SET(LineRasterizationModeEXT, s.lineMode)),
    ROW(LINE_STIPPLE_ENABLE_EXT, kRasterization, DynamicOrDefault, stippleEnable, SET(LineStippleEnableEXT, s.stippleEnable)),
    ROW(LINE_STIPPLE_EXT, kRasterization, Dynamic, stipplePattern, SET(LineStippleEXT, 1, s.stipplePattern)),
    ROW(CONSERVATIVE_RASTERIZATION_MODE_EXT, kRasterization, DynamicOrDefault, conservativeMode, SET(ConservativeRasterizationModeEXT, s.conservativeMode)),
    ROW(FRAGMENT_SHADING_RATE_KHR, kShadingRate, Dynamic, fragmentSize, setShadingRate),
    ROW(RASTERIZATION_SAMPLES_EXT, kMultisample, Dynamic, samples, SET(RasterizationSamplesEXT, s.samples)),
    ROW(SAMPLE_MASK_EXT, kMultisample, Dynamic, sampleMask, SET(SampleMaskEXT, s.samples, &s.sampleMask)),
    ROW(ALPHA_TO_COVERAGE_ENABLE_EXT, kMultisample, Dynamic, alphaToCoverage, SET(AlphaToCoverageEnableEXT, s.alphaToCoverage)),
    ROW(ALPHA_TO_ONE_ENABLE_EXT, kMultisample, Dynamic, alphaToOne, SET(AlphaToOneEnableEXT, s.alphaToOne)),
    ROW(SAMPLE_LOCATIONS_ENABLE_EXT, kMultisample, DynamicOrDefault, sampleLocationsEnable, SET(SampleLocationsEnableEXT, s.sampleLocationsEnable)),
    ROW(SAMPLE_LOCATIONS_EXT, kMultisample, Dynamic, sampleLocations, setLocations),
    ROW(DEPTH_TEST_ENABLE, kDepthStencil, Dynamic, depthTest, SET(DepthTestEnable, s.depthTest)),
    ROW(DEPTH_WRITE_ENABLE, kDepthStencil, Dynamic, depthWrite, SET(DepthWriteEnable, s.depthWrite)),
    ROW(DEPTH_COMPARE_OP, kDepthStencil, Dynamic, depthCompare, SET(DepthCompareOp, s.depthCompare)),
    ROW(DEPTH_BOUNDS_TEST_ENABLE, kDepthStencil, Dynamic, boundsTest, SET(DepthBoundsTestEnable, s.boundsTest)),
    ROW(DEPTH_BOUNDS, kDepthStencil, Dynamic, bounds, SET(DepthBounds, s.bounds[0], s.bounds[1])),
    ROW(STENCIL_TEST_ENABLE, kDepthStencil, Dynamic, stencilTest, SET(StencilTestEnable, s.stencilTest)),
    ROW(STENCIL_OP, kDepthStencil, Dynamic, stencilOps, setStencilOps),
    ROW(STENCIL_COMPARE_MASK, kDepthStencil, Dynamic, stencilCompareMask, SET(StencilCompareMask, kBothFaces, s.stencilCompareMask)),
    ROW(STENCIL_WRITE_MASK, kDepthStencil, Dynamic, stencilWriteMask, SET(StencilWriteMask, kBothFaces, s.stencilWriteMask)),
    ROW(STENCIL_REFERENCE, kDepthStencil, Dynamic, stencilReference, SET(StencilReference, kBothFaces, s.stencilReference)),
    ROW(LOGIC_OP_ENABLE_EXT, kBlend, Dynamic, logicOpEnable, SET(LogicOpEnableEXT, s.logicOpEnable)),
    ROW(LOGIC_OP_EXT, kBlend, Dynamic, logicOp, SET(LogicOpEXT, s.logicOp)),
    ROW(COLOR_BLEND_ENABLE_EXT, kBlend, Dynamic, blendEnable, SET(ColorBlendEnableEXT, 0, kSceneColors, s.blendEnable.data())),
    ROW(COLOR_BLEND_EQUATION_EXT, kBlend, Dynamic, equations, SET(ColorBlendEquationEXT, 0, kSceneColors, s.equations.data())),
    ROW(COLOR_WRITE_MASK_EXT, kBlend, Dynamic, writeMasks, SET(ColorWriteMaskEXT, 0, kSceneColors, s.writeMasks.data())),
    ROW(COLOR_WRITE_ENABLE_EXT, kBlend, DynamicOrDefault, writeEnable, SET(ColorWriteEnableEXT, kSceneColors, s.writeEnable.data())),
    ROW(BLEND_CONSTANTS, kBlend, Dynamic, blendConstants, SET(BlendConstants, s.blendConstants.data())),
};
// clang-format on

#undef ROW
#undef SET

constexpr DrawState kDefaults{.writeEnable = {VK_TRUE, VK_TRUE, VK_TRUE}};

template <class Visit>
void forEachRow(uint64_t states, Visit visit) {
  for (size_t i = 0; i < std::size(kStates); ++i) {
    if ((states >> i & 1) != 0) visit(kStates[i], uint64_t{1} << i);
  }
}

uint64_t statesOf(Structure structure) {
  uint64_t states = 0;
  forEachRow(~states, [&](const StateRow& row, uint64_t bit) { states |= row.structure == structure ? bit : 0; });
  return states;
}

const std::byte* valueIn(const DrawState& state, const StateRow& row) {
  return reinterpret_cast<const std::byte*>(&state) + row.offset;
}

bool agree(const StateRow& row, const DrawState& first, const DrawState& second) {
  return std::memcmp(valueIn(first, row), valueIn(second, row), row.bytes) == 0;
}

void copyValue(const StateRow& row, const DrawState& from, DrawState& to) {
  std::memcpy(reinterpret_cast<std::byte*>(&to) + row.offset, valueIn(from, row), row.bytes);
}

bool mayBeNull(Structure structure, const DrawState& state, uint64_t dynamic) {
  bool may = structure != kMultisample || !state.sampleShading;
  forEachRow(statesOf(structure) & ~dynamic, [&](const StateRow& row, uint64_t) {
    may = may && row.need == Need::DynamicOrDefault && agree(row, state, kDefaults);
  });
  return may;
}

// A DrawState as a pipeline's structures, which point to each other and to it.
struct StateStructures {
  explicit StateStructures(const DrawState& from) : s(from) {
    for (uint32_t i = 0; i < kSceneColors; ++i) {
      const VkColorBlendEquationEXT& equation = s.equations[i];
      attachments[i] = {s.blendEnable[i],
                        equation.srcColorBlendFactor,
                        equation.dstColorBlendFactor,
                        equation.colorBlendOp,
                        equation.srcAlphaBlendFactor,
                        equation.dstAlphaBlendFactor,
                        equation.alphaBlendOp,
                        s.writeMasks[i]};
    }
  }
  StateStructures(const StateStructures&) = delete;
  StateStructures& operator=(const StateStructures&) = delete;

  VkStencilOpState stencilOf(uint32_t face) const {
    const auto [fail, pass, depthFail, compare] = s.stencilOps[face];
    return {fail, pass, depthFail, compare, s.stencilCompareMask, s.stencilWriteMask, s.stencilReference};
  }

  const DrawState& s;
  VkPipelineInputAssemblyStateCreateInfo assembly{VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, nullptr,
                                                  0, s.topology, s.primitiveRestart};
  VkPipelineTessellationDomainOriginStateCreateInfo origin{
      VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO, nullptr, s.domainOrigin};
  VkPipelineTessellationStateCreateInfo tessellation{VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, &origin,
                                                     0, s.patchControlPoints};
  VkPipelineViewportDepthClipControlCreateInfoEXT depthRange{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT, nullptr, s.negativeOneToOne};
  VkPipelineViewportStateCreateInfo viewport{VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                             &depthRange,
                                             0,
                                             kSceneViewports,
                                             s.viewports.data(),
                                             kSceneViewports,
                                             s.scissors.data()};
  VkPipelineRasterizationConservativeStateCreateInfoEXT conservative{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT, nullptr, 0, s.conservativeMode};
  VkPipelineRasterizationLineStateCreateInfoEXT lines{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
      &conservative,
      s.lineMode,
      s.stippleEnable,
      1,
      static_cast<uint16_t>(s.stipplePattern)};
  VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, &lines, s.provokingVertex};
  VkPipelineRasterizationStateCreateInfo rasterization{VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                       &provoking,
                                                       0,
                                                       s.depthClamp,
                                                       s.rasterizerDiscard,
                                                       s.polygonMode,
                                                       s.cullMode,
                                                       s.frontFace,
                                                       s.depthBiasEnable,
                                                       s.depthBias.constant,
                                                       s.depthBias.clamp,
                                                       s.depthBias.slope,
                                                       s.lineWidth};
  VkPipelineSampleLocationsStateCreateInfoEXT locations{
      VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT, nullptr, s.sampleLocationsEnable,
      locationsOf(s)};
  VkPipelineMultisampleStateCreateInfo multisample{VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                   &locations,
                                                   0,
                                                   s.samples,
                                                   s.sampleShading,
                                                   1,
                                                   &s.sampleMask,
                                                   s.alphaToCoverage,
                                                   s.alphaToOne};
  VkPipelineDepthStencilStateCreateInfo depthStencil{VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                                                     nullptr,
                                                     0,
                                                     s.depthTest,
                                                     s.depthWrite,
                                                     s.depthCompare,
                                                     s.boundsTest,
                                                     s.stencilTest,
                                                     stencilOf(0),
                                                     stencilOf(1),
                                                     s.bounds[0],
                                                     s.bounds[1]};
  PerColor<VkPipelineColorBlendAttachmentState> attachments{};
  VkPipelineColorWriteCreateInfoEXT writes{VK_STRUCTURE_TYPE_PIPELINE_COLOR_WRITE_CREATE_INFO_EXT, nullptr,
                                           kSceneColors, s.writeEnable.data()};
  VkPipelineColorBlendStateCreateInfo blend{
      VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
      &writes,
      0,
      s.logicOpEnable,
      s.logicOp,
      kSceneColors,
      attachments.data(),
      {s.blendConstants[0], s.blendConstants[1], s.blendConstants[2], s.blendConstants[3]}};
};

constexpr VkVertexInputBindingDescription kVertexBinding{0, sizeof(SceneVertex)};
constexpr VkVertexInputAttributeDescription kAttributes[] = {
    {0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0}, {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(SceneVertex, color)}};
constexpr VkPipelineVertexInputStateCreateInfo kVertexInput{
    VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, nullptr, 0, 1, &kVertexBinding, 2, kAttributes};

VkRenderingAttachmentLocationInfo outputsOf(const SceneDraw& draw) {
  static constexpr PerColor<uint32_t> kInOrder{0, 1, 2};
  static constexpr PerColor<uint32_t> kSwapped{1, 0, 2};
  constexpr auto kType = VkStructureType(1000232001);
  return {kType, nullptr, kSceneColors, (draw.swapsOutputs ? kSwapped : kInOrder).data()};
}

std::vector<VkPipelineShaderStageCreateInfo> stagesOf(const ShaderModules& shaders, const SceneDraw& draw) {
  std::vector<VkPipelineShaderStageCreateInfo> stages;
  for (const ShaderModule* module : shaders.usedBy(draw))
    stages.push_back(
        {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, module->stage, module->handle, "main"});
  return stages;
}

void setVertexInput(const Device& device, VkCommandBuffer commands) {
  const VkVertexInputBindingDescription2EXT binding{
      .sType = VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, .stride = kVertexBinding.stride, .divisor = 1};
  std::vector<VkVertexInputAttributeDescription2EXT> attributes;
  for (const auto& [location, from, format, offset] : kAttributes)
    attributes.push_back(
        {VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT, nullptr, location, from, format, offset});
  device.function<PFN_vkCmdSetVertexInputEXT>("vkCmdSetVertexInputEXT")(commands, 1, &binding, countOf(attributes),
                                                                        attributes.data());
}

VkPipelineRenderingCreateInfo formatsOf(const Scene& scene) {
  const auto formatWith = [&](VkImageAspectFlags aspect) {
    return (aspectsOf(scene.depthStencilFormat) & aspect) != 0 ? scene.depthStencilFormat : VK_FORMAT_UNDEFINED;
  };
  return {VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
          nullptr,
          scene.viewMask,
          kSceneColors,
          scene.colorFormats.data(),
          formatWith(VK_IMAGE_ASPECT_DEPTH_BIT),
          formatWith(VK_IMAGE_ASPECT_STENCIL_BIT)};
}

}  // namespace

ShaderModule::ShaderModule(const Device& device, VkShaderStageFlagBits of, const Spirv& words)
    : stage(of),
      code(words),
      handle(device, vkCreateShaderModule, vkDestroyShaderModule,
             {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, words.size() * 4, words.data()}) {}

ShaderModules::ShaderModules(const Device& device, const ShaderPool& pool)
    : control(device, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, pool.control),
      evaluation(device, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, pool.evaluation),
      geometry(device, VK_SHADER_STAGE_GEOMETRY_BIT, pool.geometry) {
  for (const Spirv& code : pool.vertex) vertex.emplace_back(device, VK_SHADER_STAGE_VERTEX_BIT, code);
  for (const FragmentShader& shader : pool.fragment)
    fragment.emplace_back(device, VK_SHADER_STAGE_FRAGMENT_BIT, shader.code);
}

std::vector<const ShaderModule*> ShaderModules::usedBy(const SceneDraw& draw) const {
  std::vector<const ShaderModule*> used{&vertex[draw.vertexShader]};
  if (draw.tessellates()) used.insert(used.end(), {&control, &evaluation});
  if (draw.geometryShader) used.push_back(&geometry);
  if (draw.fragmentShader) used.push_back(&fragment[*draw.fragmentShader]);
  return used;
}

StateBinder::StateBinder(const Device& device, const ShaderModules& shaders, SceneLayout layout, const Scene& scene,
                         BindingStyle style)
    : device_(device),
      shaders_(shaders),
      layout_(layout),
      scene_(scene),
      style_(style),
      dice_(scene.seed, Dice::Purpose::Binding) {}

void StateBinder::prepare(VkCommandBuffer commands, const SceneDraw& draw) {
  const VkRenderingAttachmentLocationInfo outputs = outputsOf(draw);
  using SetLocations = void (*)(VkCommandBuffer, const VkRenderingAttachmentLocationInfo*);
  device_.function<SetLocations>("vkCmdSetRenderingAttachmentLocationsKHR")(commands, &outputs);
  if (style_ == BindingStyle::Static) return bind(commands, draw, 0, true);

  const StateSet dynamic = chooseDynamic();
  if (dice_.oneIn(2)) set(commands, dynamic, draw.state);
  if (dice_.oneIn(3)) {
    SceneDraw other = draw;
    other.state.rasterizerDiscard = dice_.oneIn(3);
    other.state.negativeOneToOne = dice_.oneIn(2);
    other.state.provokingVertex = dice_.upTo(VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);
    const StateSet itsDynamic = chooseDynamic();
    bind(commands, other, itsDynamic, dice_.oneIn(2));
  }
  if (dice_.oneIn(6) && !draw.state.sampleShading) return bindShaderObjects(commands, draw);
  bind(commands, draw, dynamic, true);
  set(commands, dynamic, draw.state);
}

// For each structure: none of its states, any, those that let it be null, or all.
StateBinder::StateSet StateBinder::chooseDynamic() {
  StateSet dynamic = 0;
  for (const Structure structure :
       {kAssembly, kTessellation, kViewport, kRasterization, kMultisample, kDepthStencil, kBlend, kShadingRate}) {
    const uint32_t choice = dice_.below(4);
    forEachRow(statesOf(structure), [&](const StateRow& row, uint64_t bit) {
      if (choice == 3 || (choice == 2 && row.need == Need::Dynamic) || (choice == 1 && dice_.oneIn(2))) dynamic |= bit;
    });
  }
  return dynamic;
}

void StateBinder::set(VkCommandBuffer commands, StateSet states, const DrawState& values) {
  forEachRow(states, [&](const StateRow& row, uint64_t bit) {
    if ((stillSet_ & bit) != 0 && agree(row, values, lastSet_)) return;
    row.set(device_, commands, values);
    copyValue(row, values, lastSet_);
    stillSet_ |= bit;
  });
}

void StateBinder::bind(VkCommandBuffer commands, const SceneDraw& draw, StateSet dynamic, bool hasAttachments) {
  // The pipeline has zeros for what it must ignore.
  DrawState state = draw.state;
  std::vector<VkDynamicState> dynamicStates;
  forEachRow(dynamic, [&](const StateRow& row, uint64_t) {
    dynamicStates.push_back(row.state);
    if (row.state != VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY && row.state != VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT)
      copyValue(row, {}, state);
  });
  StateStructures structures(state);
  if (std::ranges::count(dynamicStates, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT) != 0)
    structures.viewport.viewportCount = 0;
  if (std::ranges::count(dynamicStates, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT) != 0) structures.viewport.scissorCount = 0;

  // A structure that is null or ignored leaves its states as they were set.
  const auto include = [&](Structure structure, const auto& info, bool matters) {
    const bool isNull =
        style_ == BindingStyle::Mixed && (!matters || mayBeNull(structure, state, dynamic)) && dice_.oneIn(2);
    if (matters && !isNull) stillSet_ &= dynamic | ~statesOf(structure);
    return isNull ? nullptr : &info;
  };
  const bool rasterizes = !state.rasterizerDiscard;
  const bool hasLibraries = style_ == BindingStyle::Mixed && rasterizes && hasAttachments && dice_.oneIn(4);
  // A library with the fragment shader may not know the formats.
  const bool hasDepth = hasLibraries || (hasAttachments && scene_.depthStencilFormat != VK_FORMAT_UNDEFINED);
  const bool hasColor = hasAttachments && scene_.colorFormats != PerColor<VkFormat>{};
  const std::vector<VkPipelineShaderStageCreateInfo> stages = stagesOf(shaders_, draw);
  const VkRenderingAttachmentLocationInfo outputs = outputsOf(draw);
  VkPipelineRenderingCreateInfo formats = formatsOf(scene_);
  if (draw.swapsOutputs) formats.pNext = &outputs;
  const VkPipelineFragmentShadingRateStateCreateInfoKHR rate{
      VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR, hasAttachments ? &formats : nullptr,
      draw.state.fragmentSize};
  stillSet_ &= dynamic | ~statesOf(kShadingRate);
  const VkPipelineDynamicStateCreateInfo dynamicInfo{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0,
                                                     countOf(dynamicStates), dynamicStates.data()};
  const VkGraphicsPipelineCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
      .pNext = &rate,
      .stageCount = countOf(stages),
      .pStages = stages.data(),
      .pVertexInputState = &kVertexInput,
      .pInputAssemblyState = include(kAssembly, structures.assembly, true),
      .pTessellationState = include(kTessellation, structures.tessellation, draw.tessellates()),
      .pViewportState = include(kViewport, structures.viewport, rasterizes),
      .pRasterizationState = include(kRasterization, structures.rasterization, true),
      .pMultisampleState = include(kMultisample, structures.multisample, rasterizes),
      .pDepthStencilState = include(kDepthStencil, structures.depthStencil, rasterizes && hasDepth),
      .pColorBlendState = include(kBlend, structures.blend, rasterizes && hasColor),
      .pDynamicState = &dynamicInfo,
      .layout = layout_.pipeline};
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, hasLibraries ? createFromLibraries(info) : create(info));
}

VkPipeline StateBinder::create(const VkGraphicsPipelineCreateInfo& info) {
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(vkCreateGraphicsPipelines(device_, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline), "vkCreateGraphicsPipelines");
  return pipelines_.emplace_back(device_, pipeline, vkDestroyPipeline);
}

// Each of the four subsets goes to one of two libraries, or stays with the pipeline that links them.
VkPipeline StateBinder::createFromLibraries(const VkGraphicsPipelineCreateInfo& whole) {
  std::array<VkGraphicsPipelineLibraryFlagsEXT, 3> parts{};
  for (uint32_t subset = 0; subset < 4; ++subset) parts[dice_.below(parts.size())] |= 1U << subset;
  std::vector<VkPipeline> libraries;
  const auto createPart = [&](VkGraphicsPipelineLibraryFlagsEXT subsets, bool links) {
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    for (const auto& stage : std::span(whole.pStages, whole.stageCount)) {
      const auto subset = stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT
                              ? VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT
                              : VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
      if ((subsets & subset) != 0) stages.push_back(stage);
    }
    VkPipelineLibraryCreateInfoKHR linked{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, whole.pNext,
                                          links ? countOf(libraries) : 0, libraries.data()};
    const VkGraphicsPipelineLibraryCreateInfoEXT own{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                     &linked, subsets};
    VkGraphicsPipelineCreateInfo info = whole;
    info.pNext = subsets != 0 ? static_cast<const void*>(&own) : &linked;
    info.flags = links ? 0 : VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    info.stageCount = countOf(stages);
    info.pStages = stages.data();
    return create(info);
  };
  for (const VkGraphicsPipelineLibraryFlagsEXT subsets : {parts[0], parts[1]}) {
    if (subsets != 0) libraries.push_back(createPart(subsets, false));
  }
  return createPart(parts[2], true);
}

void StateBinder::bindShaderObjects(VkCommandBuffer commands, const SceneDraw& draw) {
  constexpr std::array kStages{VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                               VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, VK_SHADER_STAGE_GEOMETRY_BIT,
                               VK_SHADER_STAGE_FRAGMENT_BIT};
  std::array<VkShaderEXT, kStages.size()> objects{};
  const std::vector<const ShaderModule*> used = shaders_.usedBy(draw);
  for (size_t i = 0; i < used.size(); ++i) {
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .stage = used[i]->stage,
                                     .nextStage = i + 1 < used.size() ? used[i + 1]->stage : 0U,
                                     .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                     .codeSize = used[i]->code.size() * 4,
                                     .pCode = used[i]->code.data(),
                                     .pName = "main",
                                     .setLayoutCount = 1,
                                     .pSetLayouts = &layout_.set,
                                     .pushConstantRangeCount = 1,
                                     .pPushConstantRanges = &kSceneConstants};
    VkShaderEXT& object = objects[std::countr_zero<uint32_t>(info.stage)];
    check(device_.function<decltype(&vkCreateShadersEXT)>("vkCreateShadersEXT")(device_, 1, &info, nullptr, &object));
    objects_.emplace_back(device_, object, device_.function<decltype(&vkDestroyShaderEXT)>("vkDestroyShaderEXT"));
  }
  device_.function<decltype(&vkCmdBindShadersEXT)>("vkCmdBindShadersEXT")(commands, countOf(kStages), kStages.data(),
                                                                          objects.data());
  setVertexInput(device_, commands);
  set(commands, ~StateSet{0}, draw.state);
}

}  // namespace tuff::client
