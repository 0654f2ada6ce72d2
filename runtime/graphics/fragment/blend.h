// Every blend equation, on sixteen colours. For *.simd.cpp files.
#pragma once

#include <array>

#include "base/lanes.h"
#include "runtime/graphics/blend_plan.h"
#include "runtime/image/texel_codec.h"

namespace tuff {

using Color = std::array<simd::F32, 4>;

// The commonest formats blend their bytes as they are, which saves converting them to fractions and back.
constexpr bool blendsInBytes(const Format& format) {
  return format.numeric == Numeric::Unorm && format.channels[0].bits == 8;
}
inline constexpr float kByteUnits = 255;

// A shader's output, in the range of a normalized format.
//
// The specification limits the factors too. But 1 - x passes 1 only in a signed format, and there the CTS, like other
// drivers, leaves it be.
TUFF_INLINE Color loadBlendSource(const Format& format, const Slot* output) {
  using namespace simd;
  auto color = load<Color>(output);
  if (format.isFloat()) return color;
  for (F32& channel : color) channel = clamp(channel, F32(format.numeric == Numeric::Snorm ? -1 : 0), F32(1));
  return color;
}

// Blends into texels as they are stored. factor(BlendFactor) gives a factor's values.
template <VkFormat Id, bool ByAlpha, class Factor>
TUFF_INLINE simd::TexelWords blendChannels(const BlendPlan& plan, const Format& format, const Color& source,
                                           const Color& destination, const simd::TexelWords& stored, Factor factor) {
  using namespace simd;
  const auto combine = [&](const ChannelBlend& how, F32 from, F32 into) __attribute__((always_inline)) {
    if (!ByAlpha && how.op >= VK_BLEND_OP_MIN) return how.op == VK_BLEND_OP_MIN ? min(from, into) : max(from, into);
    return fma(from, factor(how.source), into * factor(how.destination));
  };
  Color blended{};
  U32 bytes = 0;
#pragma unroll
  for (uint32_t i = 0; i < 4; ++i) {
    if (!format.hasChannel(i)) continue;
    // With factors of alpha alone, the three colour channels have the same ones.
    const ChannelBlend& how = plan.channels[ByAlpha ? i / 3 * 3 : i];
    if (blendsInBytes(format)) {
      const uint32_t shift = format.channels[i].shift;
      const I32 byte = roundToInt(combine(how, source[i] * kByteUnits, toFloat(as<I32>(stored[0] >> shift & 0xff))));
      bytes |= as<U32>(min(ByAlpha ? byte : max(byte, I32(0)), I32(0xff))) << shift;
    } else {
      blended[i] = combine(how, source[i], destination[i]);
    }
  }
  return blendsInBytes(format) ? TexelWords{bytes} : encodeTexels<Id>(format, as<Texels>(blended));
}

// For a plan that isByAlpha. It gives the same bits as blend().
template <VkFormat Id>
TUFF_INLINE simd::TexelWords blendByAlpha(const BlendPlan& plan, const Color& source, const simd::TexelWords& stored) {
  using namespace simd;
  const auto destination = as<Color>(decodeTexels<Id>(kFormat<Id>, stored));
  return blendChannels<Id, true>(plan, kFormat<Id>, source, destination, stored, [&](const BlendFactor& factor) {
    return fma(source[3], factor.slope, factor.constant);
  });
}

// Each factor reads its operand from memory, so nothing branches on what it is.
template <VkFormat Id>
TUFF_INLINE simd::TexelWords blend(const BlendPlan& plan, const Format& format, const Color& source,
                                   const Slot* secondSource, const simd::TexelWords& stored) {
  using namespace simd;
  const auto destination = as<Color>(decodeTexels<Id>(format, stored));
  std::array<F32, kBlendOperands> operands;
  store(&operands[kSourceOperand], source);
  store(&operands[kDestinationOperand], destination);
  operands[kZeroOperand] = 0;
  if (plan.hasRareOperands) {
    store(&operands[kSecondSourceOperand], loadBlendSource(format, secondSource));
    operands[kSaturatedAlphaOperand] = min(source[3], 1 - destination[3]);
  }
  return blendChannels<Id, false>(plan, format, source, destination, stored, [&](const BlendFactor& factor) {
    return fma(operands[factor.operand], factor.slope, factor.constant);
  });
}

Color blendAdvanced(const VkColorBlendAdvancedEXT& how, const Format& format, const Color& source,
                    const Color& destination);

}  // namespace tuff
