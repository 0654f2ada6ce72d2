#include "icd/pipeline/fixed_state.h"

#include <utility>

#include "icd/pass/render_pass.h"
#include "icd/pipeline/state_values.h"

namespace tuff::icd {
namespace {

using State = GraphicsState;

UsedAttachments usedBy(const Subpass& subpass) {
  UsedAttachments used{0, subpass.depth.isUsed(), subpass.stencil.isUsed()};
  for (size_t i = 0; i < subpass.colors.size(); ++i) {
    if (subpass.colors[i].isUsed()) used.colors |= 1U << i;
  }
  return used;
}

UsedAttachments usedBy(const VkPipelineRenderingCreateInfo& formats) {
  UsedAttachments used{0, formats.depthAttachmentFormat != VK_FORMAT_UNDEFINED,
                       formats.stencilAttachmentFormat != VK_FORMAT_UNDEFINED};
  for (uint32_t i = 0; i < std::min(formats.colorAttachmentCount, kMaxColorAttachments); ++i) {
    if (formats.pColorAttachmentFormats[i] != VK_FORMAT_UNDEFINED) used.colors |= 1U << i;
  }
  return used;
}

class StateReader {
 public:
  explicit StateReader(const VkGraphicsPipelineCreateInfo& info) : info_(info) {
    if (info.pDynamicState) dynamic_ = {info.pDynamicState->pDynamicStates, info.pDynamicState->dynamicStateCount};
  }

  void readVertexInputSubset() {
    if (!isDynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)) read(info_.pVertexInputState);
    read(info_.pInputAssemblyState);
  }

  void readPreRasterizationSubset() {
    const auto tessellates = [](const auto& stage) { return stage.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT; };
    if (std::ranges::any_of(std::span(info_.pStages, info_.stageCount), tessellates))
      read(info_.pTessellationState, &State::domainOrigin);
    read(info_.pRasterizationState, &State::rasterizationStream, &State::depthClip, &State::provokingVertex,
         &State::lineMode, &State::lineStippleEnable, &State::lineStipple, &State::conservativeMode,
         &State::extraOverestimation);
    if (isDynamic(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE) || !state_.discardsPrimitives())
      read(info_.pViewportState, &State::depthNegativeOneToOne, &State::depthClampRange);
    state_.define(&State::shadingRate) = {};
    readShadingRate();
    readDiscardRectangles();
  }

  // Without a render pass or the output subset, nothing tells whether there will be a depth attachment.
  void readFragmentShaderSubset(bool withOutput) {
    const VkPipelineMultisampleStateCreateInfo* multisample = info_.pMultisampleState;
    state_.define(&State::sampleShading) = multisample ? multisample->sampleShadingEnable : VK_FALSE;
    state_.define(&State::minSampleShading) = multisample ? multisample->minSampleShading : 0;
    readShadingRate();

    if ((info_.renderPass == VK_NULL_HANDLE && !withOutput) || hasDepthOrStencil())
      read(info_.pDepthStencilState, &State::depthTest, &State::depthBoundsTest, &State::stencilTest);
  }

  void readFragmentOutputSubset() {
    read(info_.pMultisampleState, &State::alphaToOne, &State::sampleLocationsEnable);
    state_.define(&State::usedAttachments) = usedAttachments();
    if (usedAttachments().colors != 0) read(info_.pColorBlendState, &State::colorWriteMasks, &State::colorWriteEnable);
  }

  // Moves what has been read, but for the dynamic state, into `state`.
  void handOver(PartialState& state) {
    for (const VkDynamicState dynamic : dynamic_) state_.makeDynamic(dynamic);
    state.merge(std::exchange(state_, {}));
  }

 private:
  bool isDynamic(VkDynamicState state) const { return std::ranges::count(dynamic_, state) != 0; }

  bool hasDepthOrStencil() const {
    const UsedAttachments used = usedAttachments();
    return used.depth || used.stencil;
  }

  UsedAttachments usedAttachments() const {
    if (info_.renderPass != VK_NULL_HANDLE)
      return usedBy(RenderPass::from(info_.renderPass)->subpasses()[info_.subpass]);
    const auto* formats = findInChain<VkPipelineRenderingCreateInfo>(info_.pNext);
    return usedBy(formats ? *formats : VkPipelineRenderingCreateInfo{});
  }

  // It belongs to two subsets, and either may be the one that has it.
  void readShadingRate() {
    const auto* rate = findInChain<VkPipelineFragmentShadingRateStateCreateInfoKHR>(info_.pNext);
    if (rate == nullptr) return;
    state_.define(&State::shadingRate) = {rate->fragmentSize, {rate->combinerOps[0], rate->combinerOps[1]}};
  }

  void readDiscardRectangles() {
    using Discard = VkPipelineDiscardRectangleStateCreateInfoEXT;
    const uint32_t count = std::min(chainedOr(info_.pNext, &Discard::discardRectangleCount, 0), kMaxDiscardRectangles);
    const bool areDynamic = isDynamic(VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT);
    state_.define(&State::discardRectangleEnable) = count != 0;
    state_.define(&State::discardRectangleMode) = chainedOr(info_.pNext, &Discard::discardRectangleMode, {});
    state_.define(&State::discardRectangleCount) = count == 0 && areDynamic ? kMaxDiscardRectangles : count;
    if (count == 0 || areDynamic) return;
    std::copy_n(findInChain<Discard>(info_.pNext)->pDiscardRectangles, count,
                state_.define(&State::discardRectangles).begin());
  }

  // A structure may be null when its own state is dynamic. `others` are what may still be static, such as its chain.
  template <class Info, class... Members>
  void read(const Info* info, Members... others) {
    if (info != nullptr) return read(*info);
    (state_.omit(others), ...);
  }

  void read(const VkPipelineVertexInputStateCreateInfo& info) {
    VertexInput& input = state_.define(&State::vertexInput);
    auto& strides = state_.define(&State::vertexStrides);
    for (const auto& binding : std::span(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
      input.bindings.at(binding.binding).rate = binding.inputRate;
      strides.at(binding.binding) = binding.stride;
    }
    for (const auto& attribute : std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
      input.attributes.at(attribute.location) = {attribute.format, attribute.binding, attribute.offset};
    }
    if (const auto* divisors = findInChain<VkPipelineVertexInputDivisorStateCreateInfo>(info.pNext)) {
      for (const auto& divisor : std::span(divisors->pVertexBindingDivisors, divisors->vertexBindingDivisorCount)) {
        input.bindings.at(divisor.binding).divisor = divisor.divisor;
      }
    }
  }

  void read(const VkPipelineInputAssemblyStateCreateInfo& info) {
    state_.define(&State::topology) = info.topology;
    state_.define(&State::primitiveRestart) = info.primitiveRestartEnable;
  }

  void read(const VkPipelineTessellationStateCreateInfo& info) {
    state_.define(&State::patchControlPoints) = info.patchControlPoints;
    state_.define(&State::domainOrigin) =
        chainedOr(info.pNext, &VkPipelineTessellationDomainOriginStateCreateInfo::domainOrigin, {});
  }

  void read(const VkPipelineViewportStateCreateInfo& info) {
    state_.define(&State::viewportCount) = info.viewportCount;
    if (!isDynamic(VK_DYNAMIC_STATE_VIEWPORT) && !isDynamic(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT)) {
      std::copy_n(info.pViewports, std::min(info.viewportCount, kMaxViewports),
                  state_.define(&State::viewports).begin());
    }
    if (!isDynamic(VK_DYNAMIC_STATE_SCISSOR) && !isDynamic(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT)) {
      std::copy_n(info.pScissors, std::min(info.scissorCount, kMaxViewports), state_.define(&State::scissors).begin());
    }
    state_.define(&State::depthNegativeOneToOne) =
        chainedOr(info.pNext, &VkPipelineViewportDepthClipControlCreateInfoEXT::negativeOneToOne, VK_FALSE);
    if (isDynamic(VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT)) return;
    const auto* clamp = findInChain<VkPipelineViewportDepthClampControlCreateInfoEXT>(info.pNext);
    state_.define(&State::depthClampRange) =
        clamp ? depthClampRangeOf(clamp->depthClampMode, clamp->pDepthClampRange) : DepthClampRange{};
  }

  void read(const VkPipelineRasterizationStateCreateInfo& info) {
    state_.define(&State::depthClamp) = info.depthClampEnable;
    state_.define(&State::rasterizerDiscard) = info.rasterizerDiscardEnable;
    state_.define(&State::polygonMode) = info.polygonMode;
    state_.define(&State::cullMode) = info.cullMode;
    state_.define(&State::frontFace) = info.frontFace;
    state_.define(&State::depthBiasEnable) = info.depthBiasEnable;
    state_.define(&State::depthBias) =
        depthBiasOf(info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor, info.pNext);
    state_.define(&State::lineWidth) = info.lineWidth;
    readRasterizationChain(info.pNext);
  }

  void readRasterizationChain(const void* next) {
    const auto* clip = findInChain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(next);
    state_.define(&State::depthClip) = clip ? depthClipOf(clip->depthClipEnable) : DepthClip::UnlessClamped;
    state_.define(&State::rasterizationStream) =
        chainedOr(next, &VkPipelineRasterizationStateStreamCreateInfoEXT::rasterizationStream, 0);
    state_.define(&State::provokingVertex) =
        chainedOr(next, &VkPipelineRasterizationProvokingVertexStateCreateInfoEXT::provokingVertexMode, {});

    using Conservative = VkPipelineRasterizationConservativeStateCreateInfoEXT;
    state_.define(&State::conservativeMode) = chainedOr(next, &Conservative::conservativeRasterizationMode, {});
    state_.define(&State::extraOverestimation) = chainedOr(next, &Conservative::extraPrimitiveOverestimationSize, 0);

    using Lines = VkPipelineRasterizationLineStateCreateInfoEXT;
    state_.define(&State::lineMode) = chainedOr(next, &Lines::lineRasterizationMode, {});
    state_.define(&State::lineStippleEnable) = chainedOr(next, &Lines::stippledLineEnable, VK_FALSE);
    state_.define(&State::lineStipple) = {chainedOr(next, &Lines::lineStippleFactor, 1),
                                          chainedOr(next, &Lines::lineStipplePattern, UINT16_MAX)};
  }

  void read(const VkPipelineMultisampleStateCreateInfo& info) {
    state_.define(&State::samples) = info.rasterizationSamples;
    if (!isDynamic(VK_DYNAMIC_STATE_SAMPLE_MASK_EXT))
      state_.define(&State::sampleMask) = info.pSampleMask ? *info.pSampleMask : ~0U;
    state_.define(&State::alphaToCoverage) = info.alphaToCoverageEnable;
    state_.define(&State::alphaToOne) = info.alphaToOneEnable;

    const auto* custom = findInChain<VkPipelineSampleLocationsStateCreateInfoEXT>(info.pNext);
    state_.define(&State::sampleLocationsEnable) = custom ? custom->sampleLocationsEnable : VK_FALSE;
    if (custom && (custom->sampleLocationsEnable || isDynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT)) &&
        !isDynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT)) {
      state_.define(&State::sampleLocations) = sampleLocationsOf(custom->sampleLocationsInfo);
    }
  }

  void read(const VkPipelineDepthStencilStateCreateInfo& info) {
    state_.define(&State::depthTest) = info.depthTestEnable;
    state_.define(&State::depthWrite) = info.depthWriteEnable;
    state_.define(&State::depthCompare) = info.depthCompareOp;
    state_.define(&State::depthBoundsTest) = info.depthBoundsTestEnable;
    state_.define(&State::depthBounds) = {info.minDepthBounds, info.maxDepthBounds};
    state_.define(&State::stencilTest) = info.stencilTestEnable;
    for (const size_t face : {0, 1}) {
      const VkStencilOpState& stencil = face == 0 ? info.front : info.back;
      state_.define(&State::stencilOps)[face] = {stencil.failOp, stencil.passOp, stencil.depthFailOp,
                                                 stencil.compareOp};
      state_.define(&State::stencilCompareMask)[face] = stencil.compareMask;
      state_.define(&State::stencilWriteMask)[face] = stencil.writeMask;
      state_.define(&State::stencilReference)[face] = stencil.reference;
    }
  }

  void read(const VkPipelineColorBlendStateCreateInfo& info) {
    state_.define(&State::logicOpEnable) = info.logicOpEnable;
    state_.define(&State::logicOp) = info.logicOp;
    std::ranges::copy(info.blendConstants, state_.define(&State::blendConstants).begin());

    state_.define(&State::colorWriteEnable).fill(VK_TRUE);
    const auto* enables = findInChain<VkPipelineColorWriteCreateInfoEXT>(info.pNext);
    if (enables != nullptr && !isDynamic(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)) {
      std::copy_n(enables->pColorWriteEnables, std::min(enables->attachmentCount, kMaxColorAttachments),
                  state_.define(&State::colorWriteEnable).begin());
    }

    const bool allDynamic = isDynamic(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) &&
                            isDynamic(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) &&
                            isDynamic(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT);
    if (allDynamic || info.pAttachments == nullptr) return;
    for (uint32_t i = 0; i < info.attachmentCount; ++i) readAttachment(i, info.pAttachments[i], info.pNext);
  }

  void readAttachment(uint32_t index, const VkPipelineColorBlendAttachmentState& blend, const void* next) {
    using Advanced = VkPipelineColorBlendAdvancedStateCreateInfoEXT;
    state_.define(&State::blendEnable).at(index) = blend.blendEnable;
    state_.define(&State::colorWriteMasks)[index] = blend.colorWriteMask;
    state_.define(&State::blendEquations)[index] = {blend.srcColorBlendFactor, blend.dstColorBlendFactor,
                                                    blend.colorBlendOp,        blend.srcAlphaBlendFactor,
                                                    blend.dstAlphaBlendFactor, blend.alphaBlendOp};
    state_.define(&State::advancedBlends)[index] = {
        .advancedBlendOp = blend.colorBlendOp > VK_BLEND_OP_MAX ? blend.colorBlendOp : VK_BLEND_OP_ADD,
        .srcPremultiplied = chainedOr(next, &Advanced::srcPremultiplied, VK_TRUE),
        .dstPremultiplied = chainedOr(next, &Advanced::dstPremultiplied, VK_TRUE),
        .blendOverlap = chainedOr(next, &Advanced::blendOverlap, VK_BLEND_OVERLAP_UNCORRELATED_EXT)};
  }

  const VkGraphicsPipelineCreateInfo& info_;
  std::span<const VkDynamicState> dynamic_;
  PartialState state_;
};

}  // namespace

void addFixedState(const VkGraphicsPipelineCreateInfo& info, VkGraphicsPipelineLibraryFlagsEXT subsets,
                   PartialState& state) {
  StateReader reader(info);
  if ((subsets & kVertexInputSubset) != 0) reader.readVertexInputSubset();
  if ((subsets & kPreRasterizationSubset) != 0) reader.readPreRasterizationSubset();
  reader.handOver(state);
  if (state.discardsPrimitives()) return;

  const bool withOutput = (subsets & kFragmentOutputSubset) != 0;
  if ((subsets & kFragmentShaderSubset) != 0) reader.readFragmentShaderSubset(withOutput);
  if (withOutput) reader.readFragmentOutputSubset();
  reader.handOver(state);
}

}  // namespace tuff::icd
