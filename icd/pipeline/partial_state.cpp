#include "icd/pipeline/partial_state.h"

#include <cstring>

#include "base/vulkan_maintenance.h"

namespace tuff::icd {
namespace {

struct DynamicMember {
  VkDynamicState state;
  StateRange range;
};

#define MEMBER(name) {offsetof(GraphicsState, name), sizeof(GraphicsState::name)}

// A state with several members has several rows.
constexpr DynamicMember kDynamicMembers[] = {
    {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, MEMBER(vertexInput)},
    {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, MEMBER(vertexStrides)},
    {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, MEMBER(vertexStrides)},
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, MEMBER(topology)},
    {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, MEMBER(primitiveRestart)},
    {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, MEMBER(patchControlPoints)},
    {VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT, MEMBER(domainOrigin)},
    {VK_DYNAMIC_STATE_VIEWPORT, MEMBER(viewports)},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, MEMBER(viewports)},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, MEMBER(viewportCount)},
    {VK_DYNAMIC_STATE_SCISSOR, MEMBER(scissors)},
    {VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, MEMBER(scissors)},
    {VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, MEMBER(depthNegativeOneToOne)},
    {VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, MEMBER(depthClamp)},
    {VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT, MEMBER(depthClampRange)},
    {VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, MEMBER(depthClip)},
    {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, MEMBER(rasterizerDiscard)},
    {VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT, MEMBER(rasterizationStream)},
    {VK_DYNAMIC_STATE_POLYGON_MODE_EXT, MEMBER(polygonMode)},
    {VK_DYNAMIC_STATE_CULL_MODE, MEMBER(cullMode)},
    {VK_DYNAMIC_STATE_FRONT_FACE, MEMBER(frontFace)},
    {VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT, MEMBER(provokingVertex)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, MEMBER(depthBiasEnable)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, MEMBER(depthBias)},
    {VK_DYNAMIC_STATE_LINE_WIDTH, MEMBER(lineWidth)},
    {VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, MEMBER(lineMode)},
    {VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, MEMBER(lineStippleEnable)},
    {VK_DYNAMIC_STATE_LINE_STIPPLE_EXT, MEMBER(lineStipple)},
    {VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT, MEMBER(conservativeMode)},
    {VK_DYNAMIC_STATE_EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT, MEMBER(extraOverestimation)},
    {VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR, MEMBER(shadingRate)},
    {VK_DYNAMIC_STATE_DISCARD_RECTANGLE_ENABLE_EXT, MEMBER(discardRectangleEnable)},
    {VK_DYNAMIC_STATE_DISCARD_RECTANGLE_MODE_EXT, MEMBER(discardRectangleMode)},
    {VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT, MEMBER(discardRectangles)},
    {VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, MEMBER(samples)},
    {VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, MEMBER(sampleMask)},
    {VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, MEMBER(alphaToCoverage)},
    {VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, MEMBER(alphaToOne)},
    {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT, MEMBER(sampleLocationsEnable)},
    {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT, MEMBER(sampleLocations)},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, MEMBER(depthTest)},
    {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, MEMBER(depthWrite)},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, MEMBER(depthCompare)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, MEMBER(depthBoundsTest)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS, MEMBER(depthBounds)},
    {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, MEMBER(stencilTest)},
    {VK_DYNAMIC_STATE_STENCIL_OP, MEMBER(stencilOps)},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, MEMBER(stencilCompareMask)},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, MEMBER(stencilWriteMask)},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, MEMBER(stencilReference)},
    {VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, MEMBER(logicOpEnable)},
    {VK_DYNAMIC_STATE_LOGIC_OP_EXT, MEMBER(logicOp)},
    {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, MEMBER(blendEnable)},
    {VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, MEMBER(blendEquations)},
    {VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, MEMBER(advancedBlends)},
    {VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT, MEMBER(advancedBlends)},
    {VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, MEMBER(colorWriteMasks)},
    {VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, MEMBER(colorWriteEnable)},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, MEMBER(blendConstants)},
};

#undef MEMBER

void copyRanges(const GraphicsState& from, GraphicsState& to, std::span<const StateRange> ranges) {
  for (const StateRange& range : ranges) {
    std::memcpy(reinterpret_cast<std::byte*>(&to) + range.offset,
                reinterpret_cast<const std::byte*>(&from) + range.offset, range.bytes);
  }
}

}  // namespace

void PartialState::mark(WordSet& words, StateRange range, bool value) {
  for (uint32_t word = 0; word * kWord < range.bytes; ++word) words[range.offset / kWord + word] = value;
}

void PartialState::makeDynamic(VkDynamicState state) {
  for (const DynamicMember& member : kDynamicMembers) {
    if (member.state != state) continue;
    mark(defined_, member.range, false);
    mark(omitted_, member.range, false);
  }
}

void PartialState::merge(const PartialState& other) {
  copyRanges(other.values_, values_, other.definedRanges());
  defined_ |= other.defined_;
  omitted_ |= other.omitted_;
}

bool PartialState::discardsPrimitives() const {
  return defined_[rangeOf(&GraphicsState::rasterizerDiscard).offset / kWord] && values_.rasterizerDiscard != VK_FALSE;
}

std::vector<StateRange> PartialState::rangesOf(const WordSet& words) {
  std::vector<StateRange> ranges;
  for (uint32_t word = 0; word < words.size(); ++word) {
    if (!words[word]) continue;
    if (word == 0 || !words[word - 1]) ranges.push_back({word * kWord, 0});
    ranges.back().bytes += kWord;
  }
  return ranges;
}

GraphicsState withDefaults(GraphicsState state, std::span<const StateRange> ranges) {
  static constexpr GraphicsState kDefaults;
  copyRanges(kDefaults, state, ranges);
  return state;
}

}  // namespace tuff::icd
