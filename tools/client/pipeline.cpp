#include "tools/client/pipeline.h"

#include "base/vulkan_descriptors.h"
#include "tools/client/image.h"
#include "tools/client/stages.h"

namespace tuff::client {
namespace {

// A pipeline that uses descriptor heaps must have no layout.
VkPipelineLayout layoutUnlessHeaps(const void* chain, VkPipelineLayout layout) {
  for (const auto* link = static_cast<const VkBaseInStructure*>(chain); link != nullptr; link = link->pNext) {
    if (link->sType != VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO) continue;
    const VkFlags64 flags = reinterpret_cast<const VkPipelineCreateFlags2CreateInfo*>(link)->flags;
    if ((flags & VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT) != 0) return VK_NULL_HANDLE;
  }
  return layout;
}

void describeGeometry(const GraphicsOptions& options, GraphicsState& state) {
  state.vertexInput = {.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                       .vertexBindingDescriptionCount = countOf(options.vertexBindings),
                       .pVertexBindingDescriptions = options.vertexBindings.data(),
                       .vertexAttributeDescriptionCount = countOf(options.vertexAttributes),
                       .pVertexAttributeDescriptions = options.vertexAttributes.data()};
  state.inputAssembly = {.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                         .topology = options.topology,
                         .primitiveRestartEnable = options.primitiveRestart};
  state.tessellation = {.sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                        .patchControlPoints = options.patchControlPoints};
  state.viewport = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
  state.rasterization = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                         .cullMode = options.cullMode,
                         .frontFace = options.frontFace,
                         .lineWidth = 1};
}

void describeFragments(const GraphicsOptions& options, GraphicsState& state) {
  state.multisample = {.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                       .rasterizationSamples = options.samples};
  state.depthStencil = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                        .depthTestEnable = options.depthTest.has_value(),
                        .depthWriteEnable = options.depthTest && options.depthWrite,
                        .depthCompareOp = options.depthTest.value_or(VK_COMPARE_OP_ALWAYS),
                        .stencilTestEnable = options.stencil.has_value(),
                        .front = options.stencil.value_or(VkStencilOpState{}),
                        .back = options.stencil.value_or(VkStencilOpState{})};
  const auto formatWith = [&](VkImageAspectFlags aspect) {
    return aspectsOf(options.depthStencilFormat) & aspect ? options.depthStencilFormat : VK_FORMAT_UNDEFINED;
  };
  state.rendering = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                     .pNext = options.next,
                     .colorAttachmentCount = countOf(options.colorFormats),
                     .pColorAttachmentFormats = options.colorFormats.data(),
                     .depthAttachmentFormat = formatWith(VK_IMAGE_ASPECT_DEPTH_BIT),
                     .stencilAttachmentFormat = formatWith(VK_IMAGE_ASPECT_STENCIL_BIT)};
}

VkGraphicsPipelineCreateInfo describePipeline(const GraphicsOptions& options, const GraphicsState& state,
                                              const Stages& stages, VkPipelineLayout layout) {
  return {.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
          .pNext = options.renderPass ? options.next : &state.rendering,
          .flags = options.flags,
          .stageCount = countOf(stages.infos()),
          .pStages = stages.infos().data(),
          .pVertexInputState = &state.vertexInput,
          .pInputAssemblyState = &state.inputAssembly,
          .pTessellationState = &state.tessellation,
          .pViewportState = &state.viewport,
          .pRasterizationState = &state.rasterization,
          .pMultisampleState = &state.multisample,
          .pDepthStencilState = &state.depthStencil,
          .pColorBlendState = &state.colorBlend,
          .pDynamicState = &state.dynamic,
          .layout = layoutUnlessHeaps(options.next, layout),
          .renderPass = options.renderPass,
          .subpass = options.subpass};
}

}  // namespace

Shader Shader::withConstants(std::vector<uint32_t> values) const {
  Shader result = *this;
  result.constants = std::move(values);
  return result;
}

Shader Shader::withNext(const void* structure) const {
  Shader result = *this;
  result.next = structure;
  return result;
}

Owned<VkPipelineLayout> createPipelineLayout(VkDevice device, const std::vector<VkDescriptorSetLayout>& sets) {
  const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, kPushConstantSize};
  return {device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
          VkPipelineLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                     .setLayoutCount = countOf(sets),
                                     .pSetLayouts = sets.data(),
                                     .pushConstantRangeCount = 1,
                                     .pPushConstantRanges = &range}};
}

Pipeline::Pipeline(const Device& device, VkPipelineBindPoint bindPoint, const std::vector<VkDescriptorSetLayout>& sets)
    : bindPoint_(bindPoint), layout_(createPipelineLayout(device, sets)) {}

Pipeline Pipeline::compute(const Device& device, const ComputeOptions& options) {
  Pipeline result(device, VK_PIPELINE_BIND_POINT_COMPUTE, options.sets);
  Stages stages(device);
  stages.add(VK_SHADER_STAGE_COMPUTE_BIT, options.shader);
  const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .pNext = options.next,
                                         .flags = options.flags,
                                         .stage = stages.infos().at(0),
                                         .layout = layoutUnlessHeaps(options.next, result.layout_)};
  VkPipeline handle = VK_NULL_HANDLE;
  check(vkCreateComputePipelines(device, options.cache, 1, &info, nullptr, &handle), "vkCreateComputePipelines");
  result.handle_ = {device, handle, vkDestroyPipeline};
  return result;
}

Pipeline Pipeline::graphics(const Device& device, const GraphicsOptions& options) {
  Pipeline result(device, VK_PIPELINE_BIND_POINT_GRAPHICS, options.sets);
  Stages stages(device);
  stages.add(VK_SHADER_STAGE_VERTEX_BIT, options.vertex);
  stages.add(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, options.tessellationControl);
  stages.add(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, options.tessellationEvaluation);
  stages.add(VK_SHADER_STAGE_GEOMETRY_BIT, options.geometry);
  stages.add(VK_SHADER_STAGE_TASK_BIT_EXT, options.task);
  stages.add(VK_SHADER_STAGE_MESH_BIT_EXT, options.mesh);
  stages.add(VK_SHADER_STAGE_FRAGMENT_BIT, options.fragment);

  const std::vector blends(options.colorFormats.size(), options.blend);
  std::vector<VkDynamicState> dynamicStates = options.dynamicStates;
  dynamicStates.insert(dynamicStates.end(), {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR});

  GraphicsState state;
  describeGeometry(options, state);
  describeFragments(options, state);
  state.colorBlend = {.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                      .attachmentCount = countOf(blends),
                      .pAttachments = blends.data()};
  state.dynamic = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                   .dynamicStateCount = countOf(dynamicStates),
                   .pDynamicStates = dynamicStates.data()};
  state.pipeline = describePipeline(options, state, stages, result.layout_);
  if (options.customize) options.customize(state);

  VkPipeline handle = VK_NULL_HANDLE;
  check(vkCreateGraphicsPipelines(device, options.cache, 1, &state.pipeline, nullptr, &handle),
        "vkCreateGraphicsPipelines");
  result.handle_ = {device, handle, vkDestroyPipeline};
  return result;
}

Owned<VkPipelineCache> createPipelineCache(const Device& device, const std::vector<char>& data) {
  return {device, vkCreatePipelineCache, vkDestroyPipelineCache,
          VkPipelineCacheCreateInfo{.sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                    .initialDataSize = data.size(),
                                    .pInitialData = data.data()}};
}

std::vector<char> pipelineCacheData(const Device& device, VkPipelineCache cache) {
  size_t size = 0;
  check(vkGetPipelineCacheData(device, cache, &size, nullptr), "vkGetPipelineCacheData");
  std::vector<char> data(size);
  check(vkGetPipelineCacheData(device, cache, &size, data.data()), "vkGetPipelineCacheData");
  return data;
}

}  // namespace tuff::client
