// Dynamic state.
#include "icd/commands/set_state.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/pipeline/state_values.h"

namespace tuff::icd {
namespace {

using State = GraphicsState;

template <class T>
void setFaces(VkCommandBuffer commands, PerFace<T> State::* member, VkStencilFaceFlags faces, const T& value) {
  if ((faces & VK_STENCIL_FACE_FRONT_BIT) != 0) setElements(commands, member, 0, 1, &value);
  if ((faces & VK_STENCIL_FACE_BACK_BIT) != 0) setElements(commands, member, 1, 1, &value);
}

}  // namespace

void setStateBytes(VkCommandBuffer commands, StateRange range, const void* bytes) {
  const std::byte* kept = keep(commands, static_cast<const std::byte*>(bytes), range.bytes).data();
  append(commands, [=](CommandExecutor& executor) { executor.setState(range, kept); });
}

extern "C" {

void vkCmdSetVertexInputEXT(VkCommandBuffer commands, uint32_t bindingCount,
                            const VkVertexInputBindingDescription2EXT* bindings, uint32_t attributeCount,
                            const VkVertexInputAttributeDescription2EXT* attributes) {
  VertexInput input;
  for (const auto& binding : std::span(bindings, bindingCount)) {
    input.bindings.at(binding.binding) = {binding.inputRate, binding.divisor};
    setElements(commands, &State::vertexStrides, binding.binding, 1, &binding.stride);
  }
  for (const auto& attribute : std::span(attributes, attributeCount)) {
    input.attributes.at(attribute.location) = {attribute.format, attribute.binding, attribute.offset};
  }
  setState(commands, &State::vertexInput, input);
}

void vkCmdSetPrimitiveTopology(VkCommandBuffer commands, VkPrimitiveTopology topology) {
  setState(commands, &State::topology, topology);
}

void vkCmdSetPrimitiveRestartEnable(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::primitiveRestart, enable);
}

void vkCmdSetPatchControlPointsEXT(VkCommandBuffer commands, uint32_t count) {
  setState(commands, &State::patchControlPoints, count);
}

void vkCmdSetTessellationDomainOriginEXT(VkCommandBuffer commands, VkTessellationDomainOrigin origin) {
  setState(commands, &State::domainOrigin, origin);
}

void vkCmdSetDepthClipNegativeOneToOneEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::depthNegativeOneToOne, enable);
}

void vkCmdSetDepthClampEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::depthClamp, enable);
}

void vkCmdSetRasterizerDiscardEnable(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::rasterizerDiscard, enable);
}

void vkCmdSetRasterizationStreamEXT(VkCommandBuffer commands, uint32_t stream) {
  setState(commands, &State::rasterizationStream, stream);
}

void vkCmdSetPolygonModeEXT(VkCommandBuffer commands, VkPolygonMode mode) {
  setState(commands, &State::polygonMode, mode);
}

void vkCmdSetCullMode(VkCommandBuffer commands, VkCullModeFlags mode) { setState(commands, &State::cullMode, mode); }

void vkCmdSetFrontFace(VkCommandBuffer commands, VkFrontFace face) { setState(commands, &State::frontFace, face); }

void vkCmdSetProvokingVertexModeEXT(VkCommandBuffer commands, VkProvokingVertexModeEXT mode) {
  setState(commands, &State::provokingVertex, mode);
}

void vkCmdSetDepthBiasEnable(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::depthBiasEnable, enable);
}

void vkCmdSetLineWidth(VkCommandBuffer commands, float width) { setState(commands, &State::lineWidth, width); }

void vkCmdSetLineRasterizationModeEXT(VkCommandBuffer commands, VkLineRasterizationModeEXT mode) {
  setState(commands, &State::lineMode, mode);
}

void vkCmdSetLineStippleEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::lineStippleEnable, enable);
}

void vkCmdSetConservativeRasterizationModeEXT(VkCommandBuffer commands, VkConservativeRasterizationModeEXT mode) {
  setState(commands, &State::conservativeMode, mode);
}

void vkCmdSetExtraPrimitiveOverestimationSizeEXT(VkCommandBuffer commands, float size) {
  setState(commands, &State::extraOverestimation, size);
}

void vkCmdSetFragmentShadingRateKHR(VkCommandBuffer commands, const VkExtent2D* size,
                                    const VkFragmentShadingRateCombinerOpKHR combiners[2]) {
  setState(commands, &State::shadingRate, {*size, {combiners[0], combiners[1]}});
}

void vkCmdSetDiscardRectangleEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::discardRectangleEnable, enable);
}

void vkCmdSetDiscardRectangleModeEXT(VkCommandBuffer commands, VkDiscardRectangleModeEXT mode) {
  setState(commands, &State::discardRectangleMode, mode);
}

void vkCmdSetDiscardRectangleEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkRect2D* rectangles) {
  setElements(commands, &State::discardRectangles, first, count, rectangles);
}

void vkCmdSetDepthClampRangeEXT(VkCommandBuffer commands, VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
  setState(commands, &State::depthClampRange, depthClampRangeOf(mode, range));
}

void vkCmdSetRasterizationSamplesEXT(VkCommandBuffer commands, VkSampleCountFlagBits samples) {
  setState(commands, &State::samples, samples);
}

void vkCmdSetAlphaToCoverageEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::alphaToCoverage, enable);
}

void vkCmdSetAlphaToOneEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::alphaToOne, enable);
}

void vkCmdSetSampleLocationsEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::sampleLocationsEnable, enable);
}

void vkCmdSetDepthTestEnable(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::depthTest, enable);
}

void vkCmdSetDepthWriteEnable(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::depthWrite, enable);
}

void vkCmdSetDepthCompareOp(VkCommandBuffer commands, VkCompareOp compare) {
  setState(commands, &State::depthCompare, compare);
}

void vkCmdSetDepthBoundsTestEnable(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::depthBoundsTest, enable);
}

void vkCmdSetStencilTestEnable(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::stencilTest, enable);
}

void vkCmdSetLogicOpEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::logicOpEnable, enable);
}

void vkCmdSetLogicOpEXT(VkCommandBuffer commands, VkLogicOp operation) {
  setState(commands, &State::logicOp, operation);
}

void vkCmdSetViewport(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkViewport* viewports) {
  setElements(commands, &State::viewports, first, count, viewports);
}

void vkCmdSetViewportWithCount(VkCommandBuffer commands, uint32_t count, const VkViewport* viewports) {
  setState(commands, &State::viewportCount, count);
  vkCmdSetViewport(commands, 0, count, viewports);
}

void vkCmdSetScissor(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkRect2D* scissors) {
  setElements(commands, &State::scissors, first, count, scissors);
}

void vkCmdSetScissorWithCount(VkCommandBuffer commands, uint32_t count, const VkRect2D* scissors) {
  vkCmdSetScissor(commands, 0, count, scissors);
}

void vkCmdSetDepthClipEnableEXT(VkCommandBuffer commands, VkBool32 enable) {
  setState(commands, &State::depthClip, depthClipOf(enable));
}

void vkCmdSetDepthBias2EXT(VkCommandBuffer commands, const VkDepthBiasInfoEXT* info) {
  setState(commands, &State::depthBias,
           depthBiasOf(info->depthBiasConstantFactor, info->depthBiasClamp, info->depthBiasSlopeFactor, info->pNext));
}

void vkCmdSetDepthBias(VkCommandBuffer commands, float constantFactor, float clamp, float slopeFactor) {
  setState(commands, &State::depthBias, {constantFactor, clamp, slopeFactor});
}

void vkCmdSetLineStipple(VkCommandBuffer commands, uint32_t factor, uint16_t pattern) {
  setState(commands, &State::lineStipple, {factor, pattern});
}

void vkCmdSetSampleMaskEXT(VkCommandBuffer commands, VkSampleCountFlagBits, const VkSampleMask* mask) {
  setState(commands, &State::sampleMask, mask ? *mask : ~0U);
}

void vkCmdSetSampleLocationsEXT(VkCommandBuffer commands, const VkSampleLocationsInfoEXT* info) {
  setState(commands, &State::sampleLocations, sampleLocationsOf(*info));
}

void vkCmdSetDepthBounds(VkCommandBuffer commands, float min, float max) {
  setState(commands, &State::depthBounds, {min, max});
}

void vkCmdSetStencilOp(VkCommandBuffer commands, VkStencilFaceFlags faces, VkStencilOp fail, VkStencilOp pass,
                       VkStencilOp depthFail, VkCompareOp compare) {
  setFaces(commands, &State::stencilOps, faces, {fail, pass, depthFail, compare});
}

void vkCmdSetStencilCompareMask(VkCommandBuffer commands, VkStencilFaceFlags faces, uint32_t mask) {
  setFaces(commands, &State::stencilCompareMask, faces, mask);
}

void vkCmdSetStencilWriteMask(VkCommandBuffer commands, VkStencilFaceFlags faces, uint32_t mask) {
  setFaces(commands, &State::stencilWriteMask, faces, mask);
}

void vkCmdSetStencilReference(VkCommandBuffer commands, VkStencilFaceFlags faces, uint32_t reference) {
  setFaces(commands, &State::stencilReference, faces, reference);
}

void vkCmdSetColorBlendEnableEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBool32* enables) {
  setElements(commands, &State::blendEnable, first, count, enables);
}

void vkCmdSetColorBlendEquationEXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                   const VkColorBlendEquationEXT* equations) {
  static constexpr PerAttachment<VkColorBlendAdvancedEXT> kNotAdvanced{};
  setElements(commands, &State::blendEquations, first, count, equations);
  setElements(commands, &State::advancedBlends, first, count, kNotAdvanced.data());
}

void vkCmdSetColorBlendAdvancedEXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                   const VkColorBlendAdvancedEXT* blends) {
  setElements(commands, &State::advancedBlends, first, count, blends);
}

void vkCmdSetColorWriteMaskEXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                               const VkColorComponentFlags* masks) {
  setElements(commands, &State::colorWriteMasks, first, count, masks);
}

void vkCmdSetColorWriteEnableEXT(VkCommandBuffer commands, uint32_t count, const VkBool32* enables) {
  setElements(commands, &State::colorWriteEnable, 0, count, enables);
}

void vkCmdSetBlendConstants(VkCommandBuffer commands, const float constants[4]) {
  setElements(commands, &State::blendConstants, 0, 4, constants);
}

void vkCmdSetRenderingAttachmentLocations(VkCommandBuffer commands, const VkRenderingAttachmentLocationInfo* info) {
  const uint32_t* given = info->pColorAttachmentLocations;
  if (given == nullptr) return setState(commands, &State::colorLocations, State().colorLocations);
  setElements(commands, &State::colorLocations, 0, info->colorAttachmentCount, given);
}

// Shaders read attachments through their descriptors, whatever the index, and any attachment may be in a feedback loop.
void vkCmdSetRenderingInputAttachmentIndices(VkCommandBuffer, const VkRenderingInputAttachmentIndexInfo*) {}
void vkCmdSetAttachmentFeedbackLoopEnableEXT(VkCommandBuffer, VkImageAspectFlags) {}

// The state of extensions that Tuff lacks, which can only be set to off. Applications expect these commands to come
// with shader objects all the same.
void vkCmdSetCoverageModulationModeNV(VkCommandBuffer, VkCoverageModulationModeNV) {}
void vkCmdSetCoverageModulationTableEnableNV(VkCommandBuffer, VkBool32) {}
void vkCmdSetCoverageModulationTableNV(VkCommandBuffer, uint32_t, const float*) {}
void vkCmdSetCoverageReductionModeNV(VkCommandBuffer, VkCoverageReductionModeNV) {}
void vkCmdSetCoverageToColorEnableNV(VkCommandBuffer, VkBool32) {}
void vkCmdSetCoverageToColorLocationNV(VkCommandBuffer, uint32_t) {}
void vkCmdSetRepresentativeFragmentTestEnableNV(VkCommandBuffer, VkBool32) {}
void vkCmdSetShadingRateImageEnableNV(VkCommandBuffer, VkBool32) {}
void vkCmdSetViewportSwizzleNV(VkCommandBuffer, uint32_t, uint32_t, const VkViewportSwizzleNV*) {}
void vkCmdSetViewportWScalingEnableNV(VkCommandBuffer, VkBool32) {}

}  // extern "C"
}  // namespace tuff::icd
