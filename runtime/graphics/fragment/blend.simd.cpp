#include "runtime/graphics/fragment/blend.h"

#include "runtime/graphics/plan.h"

namespace tuff {
namespace {

using namespace simd;

TUFF_INLINE F32 factorOf(VkBlendFactor factor, uint32_t channel, const BlendInputs& in, const Color& constant) {
  switch (factor) {
    case VK_BLEND_FACTOR_ONE: return 1;
    case VK_BLEND_FACTOR_SRC_COLOR: return in.source[channel];
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR: return 1 - in.source[channel];
    case VK_BLEND_FACTOR_DST_COLOR: return in.destination[channel];
    case VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR: return 1 - in.destination[channel];
    case VK_BLEND_FACTOR_SRC_ALPHA: return in.source[3];
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA: return 1 - in.source[3];
    case VK_BLEND_FACTOR_DST_ALPHA: return in.destination[3];
    case VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA: return 1 - in.destination[3];
    case VK_BLEND_FACTOR_CONSTANT_COLOR: return constant[channel];
    case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR: return 1 - constant[channel];
    case VK_BLEND_FACTOR_CONSTANT_ALPHA: return constant[3];
    case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA: return 1 - constant[3];
    case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE: return channel == 3 ? F32(1) : min(in.source[3], 1 - in.destination[3]);
    case VK_BLEND_FACTOR_SRC1_COLOR: return in.secondSource[channel];
    case VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR: return 1 - in.secondSource[channel];
    case VK_BLEND_FACTOR_SRC1_ALPHA: return in.secondSource[3];
    case VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA: return 1 - in.secondSource[3];
    default: return 0;
  }
}

TUFF_INLINE F32 combine(VkBlendOp op, F32 source, F32 sourceFactor, F32 destination, F32 destinationFactor) {
  switch (op) {
    case VK_BLEND_OP_SUBTRACT: return fma(source, sourceFactor, -destination * destinationFactor);
    case VK_BLEND_OP_REVERSE_SUBTRACT: return fma(-source, sourceFactor, destination * destinationFactor);
    case VK_BLEND_OP_MIN: return min(source, destination);
    case VK_BLEND_OP_MAX: return max(source, destination);
    default: return fma(source, sourceFactor, destination * destinationFactor);
  }
}

}  // namespace

Color blend(const GraphicsState& state, uint32_t target, const Format& format, BlendInputs inputs) {
  // The specification limits the factors too. But 1 - x passes 1 only in a signed format, and there the CTS, like other
  // drivers, leaves it be.
  const auto limit = [&format](F32 value) {
    return format.isFloat() ? value : clamp(value, F32(format.numeric == Numeric::Snorm ? -1 : 0), F32(1));
  };
  Color constant;
  for (uint32_t i = 0; i < 4; ++i) {
    inputs.source[i] = limit(inputs.source[i]);
    inputs.secondSource[i] = limit(inputs.secondSource[i]);
    constant[i] = limit(state.blendConstants[i]);
  }
  const VkColorBlendAdvancedEXT& advanced = state.advancedBlends[target];
  if (isAdvanced(advanced.advancedBlendOp)) return blendAdvanced(advanced, format, inputs.source, inputs.destination);

  const VkColorBlendEquationEXT& equation = state.blendEquations[target];
  const bool inBytes = blendsInBytes(format);
  const float units = inBytes ? kByteUnits : 1;
  Color result;
#pragma nounroll
  for (uint32_t i = 0; i < 4; ++i) {
    const auto factor = [&](VkBlendFactor ofColor, VkBlendFactor ofAlpha) {
      return factorOf(i < 3 ? ofColor : ofAlpha, i, inputs, constant);
    };
    const auto combined = [&](F32 source, F32 destination) {
      return combine(i < 3 ? equation.colorBlendOp : equation.alphaBlendOp, source,
                     factor(equation.srcColorBlendFactor, equation.srcAlphaBlendFactor), destination,
                     factor(equation.dstColorBlendFactor, equation.dstAlphaBlendFactor));
    };
    const auto whole = [inBytes](F32 value) { return inBytes ? convert<F32>(roundToInt(value)) : value; };
    result[i] = whole(combined(inputs.source[i] * units, whole(inputs.destination[i] * units))) * (1 / units);
  }
  return result;
}

}  // namespace tuff
