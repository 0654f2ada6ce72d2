// Every blend equation, on sixteen colours. For *.simd.cpp files.
#pragma once

#include <array>

#include "base/lanes.h"
#include "base/simd_bytes.h"
#include "runtime/graphics/blend_plan.h"
#include "runtime/image/texel_codec.h"

namespace tuff {

using Color = std::array<simd::F32, 4>;

// Texels of a format that blendsInBytes(), from their channels in byte units. Those are limited to the bytes' range.
TUFF_INLINE simd::U32 roundToBytes(const Format& format, const Color& channels) {
  using namespace simd;
  if (format.bytes == 1) return as<U32>(clamp(roundToInt(channels[0]), I32(0), I32(0xff)));
  std::array<I32, 4> bytes{};
  for (uint32_t i = 0; i < 4; ++i) {
    if (format.hasChannel(i)) bytes[format.channels[i].shift / 8] = roundToInt(channels[i]);
  }
  return packBytes(bytes);
}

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
  const bool inBytes = blendsInBytes(format);
  Color blended{};
#pragma unroll
  for (uint32_t i = 0; i < 4; ++i) {
    if (!format.hasChannel(i)) continue;
    // With factors of alpha alone, the three colour channels have the same ones.
    const ChannelBlend& how = plan.channels[ByAlpha ? i / 3 * 3 : i];
    const F32 into =
        inBytes ? toFloat(as<I32>(stored[0] >> uint32_t{format.channels[i].shift} & 0xff)) : destination[i];
    if (ByAlpha || how.op < VK_BLEND_OP_MIN) {
      blended[i] = fma(source[i], factor(how.source), into * factor(how.destination));
    } else {
      const F32 from = inBytes ? source[i] * kByteUnits : source[i];
      blended[i] = how.op == VK_BLEND_OP_MIN ? min(from, into) : max(from, into);
    }
  }
  return inBytes ? TexelWords{roundToBytes(format, blended)} : encodeTexels<Id>(format, as<Texels>(blended));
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
