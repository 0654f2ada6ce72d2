// A blend equation as data, so that one routine with no choice among factors serves every one.
#pragma once

#include <array>
#include <cstdint>

#include "base/format.h"
#include "runtime/graphics/state.h"

namespace tuff {

// The commonest formats blend their bytes as they are, which saves converting them to fractions and back.
constexpr bool blendsInBytes(const Format& format) {
  return format.numeric == Numeric::Unorm && format.channels[0].bits == 8;
}
inline constexpr float kByteUnits = 255;

// What a blend factor is made from. The three colours have four operands each.
enum BlendOperand : uint32_t {
  kSourceOperand = 0,
  kDestinationOperand = 4,
  kSecondSourceOperand = 8,
  kSaturatedAlphaOperand = 12,
  kZeroOperand,
  kBlendOperands,
};

// constant + slope × operand. The sign of a subtraction is part of it, and so is a source's step to byte units.
struct BlendFactor {
  uint32_t operand;
  float slope;
  float constant;
};

struct ChannelBlend {
  BlendFactor source;
  BlendFactor destination;
  VkBlendOp op;
};

struct BlendPlan {
  std::array<ChannelBlend, 4> channels;
  bool hasRareOperands;  // The second source, or the saturated alpha.
  bool isByAlpha;        // It only adds, and its factors are 0, 1, the source's alpha and 1 − that.
};

// Of an attachment whose operation is not an advanced one.
BlendPlan planBlend(const GraphicsState& state, uint32_t target, const Format& format);

}  // namespace tuff
