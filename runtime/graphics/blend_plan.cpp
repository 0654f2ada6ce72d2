#include "runtime/graphics/blend_plan.h"

#include <algorithm>

namespace tuff {
namespace {

constexpr uint32_t kAlpha = 3;

BlendFactor fixed(float value) { return {kZeroOperand, 0, value}; }
BlendFactor plain(uint32_t operand) { return {operand, 1, 0}; }
BlendFactor oneMinus(uint32_t operand) { return {operand, -1, 1}; }
BlendFactor scaled(const BlendFactor& factor, float by) {
  return {factor.operand, factor.slope * by, factor.constant * by};
}

BlendFactor factorOf(VkBlendFactor factor, uint32_t channel, const std::array<float, 4>& constants) {
  switch (factor) {
    case VK_BLEND_FACTOR_ONE: return fixed(1);
    case VK_BLEND_FACTOR_SRC_COLOR: return plain(kSourceOperand + channel);
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR: return oneMinus(kSourceOperand + channel);
    case VK_BLEND_FACTOR_DST_COLOR: return plain(kDestinationOperand + channel);
    case VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR: return oneMinus(kDestinationOperand + channel);
    case VK_BLEND_FACTOR_SRC_ALPHA: return plain(kSourceOperand + kAlpha);
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA: return oneMinus(kSourceOperand + kAlpha);
    case VK_BLEND_FACTOR_DST_ALPHA: return plain(kDestinationOperand + kAlpha);
    case VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA: return oneMinus(kDestinationOperand + kAlpha);
    case VK_BLEND_FACTOR_CONSTANT_COLOR: return fixed(constants[channel]);
    case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR: return fixed(1 - constants[channel]);
    case VK_BLEND_FACTOR_CONSTANT_ALPHA: return fixed(constants[kAlpha]);
    case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA: return fixed(1 - constants[kAlpha]);
    case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE: return channel == kAlpha ? fixed(1) : plain(kSaturatedAlphaOperand);
    case VK_BLEND_FACTOR_SRC1_COLOR: return plain(kSecondSourceOperand + channel);
    case VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR: return oneMinus(kSecondSourceOperand + channel);
    case VK_BLEND_FACTOR_SRC1_ALPHA: return plain(kSecondSourceOperand + kAlpha);
    case VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA: return oneMinus(kSecondSourceOperand + kAlpha);
    default: return fixed(0);
  }
}

ChannelBlend planChannel(const VkColorBlendEquationEXT& equation, uint32_t channel,
                         const std::array<float, 4>& constants) {
  const bool isAlpha = channel == kAlpha;
  ChannelBlend blend{
      factorOf(isAlpha ? equation.srcAlphaBlendFactor : equation.srcColorBlendFactor, channel, constants),
      factorOf(isAlpha ? equation.dstAlphaBlendFactor : equation.dstColorBlendFactor, channel, constants),
      isAlpha ? equation.alphaBlendOp : equation.colorBlendOp};
  if (blend.op == VK_BLEND_OP_SUBTRACT) blend.destination = scaled(blend.destination, -1);
  if (blend.op == VK_BLEND_OP_REVERSE_SUBTRACT) blend.source = scaled(blend.source, -1);
  return blend;
}

bool isRare(const BlendFactor& factor) {
  return factor.operand >= kSecondSourceOperand && factor.operand != kZeroOperand;
}

bool isByAlpha(VkBlendFactor factor) {
  return factor == VK_BLEND_FACTOR_ZERO || factor == VK_BLEND_FACTOR_ONE || factor == VK_BLEND_FACTOR_SRC_ALPHA ||
         factor == VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA;
}

}  // namespace

BlendPlan planBlend(const GraphicsState& state, uint32_t target, const Format& format) {
  std::array<float, 4> constants = state.blendConstants;
  const float lowest = format.numeric == Numeric::Snorm ? -1 : 0;
  for (float& constant : constants) {
    if (!format.isFloat()) constant = constant > lowest ? std::min(constant, 1.0F) : lowest;
  }
  const VkColorBlendEquationEXT& equation = state.blendEquations[target];
  BlendPlan plan{};
  for (uint32_t channel = 0; channel < 4; ++channel) {
    ChannelBlend& blend = plan.channels[channel];
    blend = planChannel(equation, channel, constants);
    if (blendsInBytes(format)) blend.source = scaled(blend.source, kByteUnits);
    plan.hasRareOperands = plan.hasRareOperands || isRare(blend.source) || isRare(blend.destination);
  }
  plan.isByAlpha = equation.colorBlendOp == VK_BLEND_OP_ADD && equation.alphaBlendOp == VK_BLEND_OP_ADD &&
                   isByAlpha(equation.srcColorBlendFactor) && isByAlpha(equation.dstColorBlendFactor) &&
                   isByAlpha(equation.srcAlphaBlendFactor) && isByAlpha(equation.dstAlphaBlendFactor);
  return plan;
}

}  // namespace tuff
