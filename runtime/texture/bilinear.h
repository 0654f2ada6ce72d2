// The bilinear filter of one named format, which gives the bits of filterByTexel().
#pragma once

#include "base/simd_integers.h"
#include "runtime/image/texel_codec.h"
#include "runtime/texture/filtering.h"

namespace tuff::simd {

// The left and the right texel of one row of a footprint.
struct TexelPairs {
  TexelWords left;
  TexelWords right;
};

// The texel at each offset and the one after it, in one load where they fit.
template <uint32_t Bytes>
TUFF_INLINE TexelPairs loadPairs(const std::byte* base, const I32& offsets) {
  if constexpr (Bytes > 8) {
    return {loadWords(Bytes, base, offsets), loadWords(Bytes, base + Bytes, offsets)};
  } else {
    const TexelWords both = loadWords(2 * Bytes, base, offsets);
    if constexpr (Bytes < 4) return {both, {both[0] >> (8 * Bytes % 32)}};
    return {both, {both[Bytes / 4], both[3]}};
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

// `texelOf(channel, corner)` gives the values.
template <VkFormat Id>
TUFF_INLINE Color blendValues(const ViewTexture& texture, const TexelSteps& steps, const BilinearWeights& weights,
                              const auto& texelOf) {
  constexpr const Format& kRow = kFormat<Id>;
  Color color;
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    color[channel] = channel == 3 ? 1 : 0;
    if (!kRow.hasChannel(channel)) continue;
    std::array<F32, 4> texels = {texelOf(channel, 0), texelOf(channel, 1), texelOf(channel, 2), texelOf(channel, 3)};
    if constexpr (!kRow.hasChannel(1)) {
      if (steps.reference != nullptr) compareDepths(texture, steps, texels);
    }
    color[channel] = mix<Id>(mix<Id>(texels[0], texels[1], weights.right), mix<Id>(texels[2], texels[3], weights.right),
                             weights.bottom);
  }
  return color;
}

template <VkFormat Id>
TUFF_INLINE Color blend(const ViewTexture& texture, const TexelSteps& steps, const TexelPairs& top,
                        const TexelPairs& bottom, const BilinearWeights& weights) {
  return blendValues<Id>(texture, steps, weights,
                         [&](uint32_t channel, uint32_t corner) __attribute__((always_inline)) {
                           const TexelPairs& row = corner < 2 ? top : bottom;
                           return as<F32>(decodeChannel(kFormat<Id>, channel, corner % 2 == 0 ? row.left : row.right));
                         });
}

// The same for four 8-bit codes and weights of eight bits, in integers. Both ways are exact.
template <VkFormat Id>
TUFF_INLINE Color blendBytes(const TexelPairs& top, const TexelPairs& bottom, const BilinearWeights& weights) {
  using Shorts = Vector<int16_t, 2 * kLanes>;
  const std::array<U32, 4> bytes = transposeBytes(top.left[0], top.right[0], bottom.left[0], bottom.right[0]);
  // The sum leaves a weight in the lowest byte of the float.
  constexpr float kAligner = 0x1p23F / kFractionSteps;
  // A weight of 256 does not fit a byte, so the left texel has one less and is added once more.
  const U32 across = spreadLowestByte(as<U32>(weights.right + kAligner)) ^ 0x00ff00ff;
  const U32 lower = as<U32>(weights.bottom + kAligner);
  const U32 down = (lower << 16) + (as<uint32_t>(kAligner) + kFractionSteps - lower);
  Color color;
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    const U32 texels = bytes[kFormat<Id>.channels[channel].shift / 8];
    // Taking 128 from each code leaves each row 127.5 short, which also fits it into a signed short.
    const Shorts rows = as<Shorts>(dotBytePairs(across, texels ^ 0x80808080)) + as<Shorts>(texels & 0x00ff00ff);
    color[channel] = fma(toFloat(dotShortPairs(as<U32>(rows), down)), F32(0x1p-16F), F32(127.5F));
  }
  return color;
}

}  // namespace tuff::simd
