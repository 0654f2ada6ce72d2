// The bilinear filter of one named format, which gives the bits of filterByTexel().
#pragma once

#include "runtime/image/texel_codec.h"
#include "runtime/texture/filtering.h"

namespace tuff::simd {

// The left and the right texel of one row of a footprint.
struct TexelPairs {
  TexelWords left;
  TexelWords right;
};

// The texel at each offset and the one after it, in one load.
template <VkFormat Id>
TUFF_INLINE TexelPairs loadPairs(const std::byte* base, const I32& offsets) {
  constexpr uint32_t kBytes = kFormat<Id>.bytes;
  const TexelWords both = loadWords(2 * kBytes, base, offsets);
  if constexpr (kBytes < 4) {
    return {both, {both[0] >> 8 * kBytes}};
  } else {
    return {both, {both[kBytes / 4], both[3]}};
  }
}

struct BilinearWeights {
  F32 right;
  F32 bottom;
};

// Only floats can be infinite or NaN, and so need the care that lerp() takes.
template <VkFormat Id>
TUFF_INLINE F32 mix(F32 first, F32 second, F32 weight) {
  return kFormat<Id>.isFloat() ? lerp(first, second, weight) : fma(second - first, weight, first);
}

template <VkFormat Id>
TUFF_INLINE Color blend(const ViewTexture& texture, const TexelSteps& steps, const TexelPairs& top,
                        const TexelPairs& bottom, const BilinearWeights& weights) {
  constexpr const Format& kRow = kFormat<Id>;
  Color color;
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    std::array<F32, 4> texels = {
        as<F32>(decodeChannel(kRow, channel, top.left)), as<F32>(decodeChannel(kRow, channel, top.right)),
        as<F32>(decodeChannel(kRow, channel, bottom.left)), as<F32>(decodeChannel(kRow, channel, bottom.right))};
    if constexpr (!kRow.hasChannel(1)) {
      if (channel == 0 && steps.reference != nullptr) compareDepths(texture, steps, texels);
    }
    color[channel] = texels[0];
    if (!kRow.hasChannel(channel)) continue;
    color[channel] = mix<Id>(mix<Id>(texels[0], texels[1], weights.right), mix<Id>(texels[2], texels[3], weights.right),
                             weights.bottom);
  }
  return color;
}

}  // namespace tuff::simd
