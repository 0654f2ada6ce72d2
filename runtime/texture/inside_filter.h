// Loads and filters a footprint that touches no edge, in one named format.
#pragma once

#include "runtime/texture/bilinear.h"
#include "runtime/texture/window.h"

namespace tuff::simd {

// A batch is usually a block of pixels, and the block below and to the right of it is soon to come.
TUFF_INLINE void prefetchNextBlock(const std::byte* data, const I32& offsets) {
  const LaneLoader row(data, offsets);
  const ptrdiff_t twoPixels = row.address(12) - row.address(0);
  for (const uint32_t diagonal : {0, 3, 12, 15}) __builtin_prefetch(row.address(diagonal) + 2 * twoPixels);
}

template <uint32_t Bytes>
TUFF_INLINE void prefetchNextWindow(const std::byte* window, const Footprint& footprint) {
  const auto places = reinterpret_cast<const std::array<int16_t, 2>*>(&footprint.offsets[0]);
  const ptrdiff_t pitch = footprint.windowPitch;
  const ptrdiff_t threePixels =
      (places[15][0] - places[0][0]) * ptrdiff_t{Bytes} + (places[15][1] - places[0][1]) * pitch;
  const std::byte* row = window + 2 * threePixels + kSmallWindow * Bytes;
#pragma unroll
  for (int32_t index = 0; index < kLargeWindow; ++index) __builtin_prefetch(row + index * pitch);
}

// Sixteen texels are fewer to decode than four for each lane.
template <VkFormat Id>
TUFF_INLINE Color filterSmallWindow(const ViewTexture& texture, const std::byte* data, const TexelSteps& steps,
                                    const Footprint& footprint) {
  const std::byte* window = data + footprint.windowOffset;
  const Texels texels =
      decodeTexels<Id>(kFormat<Id>, loadWindowTexels<kFormat<Id>.bytes, kSmallWindow>(window, footprint.windowPitch));
  const std::array<I32, 4> corners = cornersInWindow<kSmallWindow>(footprint.offsets[0]);
  return blendValues<Id>(texture, steps, {footprint.rightWeight, footprint.bottomWeight},
                         [&](uint32_t channel, uint32_t corner) __attribute__((always_inline)) {
                           return as<F32>(lookup(as<I32>(texels[channel]), corners[corner]));
                         });
}

template <uint32_t Bytes>
TUFF_INLINE FootprintWords loadInside(const ViewTexture& texture, const std::byte* data, const Footprint& footprint) {
  if constexpr (kHasLargeWindows && Bytes <= kLargestWindowedTexel) {
    if (footprint.kind == Footprint::Kind::LargeWindow) {
      if (texture.prefetches) prefetchNextWindow<Bytes>(data + footprint.windowOffset, footprint);
      return pickFromLargeWindow<Bytes>(data + footprint.windowOffset, footprint.windowPitch, footprint.offsets[0]);
    }
  }
  if (texture.prefetches) {
    prefetchNextBlock(data, footprint.offsets[0]);
    prefetchNextBlock(data, footprint.offsets[2]);
  }
  const TexelPairs top = loadPairs<Bytes>(data, footprint.offsets[0]);
  const TexelPairs bottom = loadPairs<Bytes>(data, footprint.offsets[2]);
  return {top.left, top.right, bottom.left, bottom.right};
}

// For a window or pairs, whose offsets count from `data`.
template <VkFormat Id>
TUFF_INLINE Color filterInside(const ViewTexture& texture, const std::byte* data, const TexelSteps& steps,
                               const Footprint& footprint) {
  constexpr const Format& kRow = kFormat<Id>;
  if constexpr (kRow.bytes <= kLargestWindowedTexel) {
    if (footprint.kind == Footprint::Kind::SmallWindow) return filterSmallWindow<Id>(texture, data, steps, footprint);
  }
  const FootprintWords words = loadInside<kRow.bytes>(texture, data, footprint);
  const BilinearWeights weights{footprint.rightWeight, footprint.bottomWeight};
  if constexpr (kRow.numeric == Numeric::Uscaled && kRow.bytes == 4)
    return blendBytes<Id>({words[0], words[1]}, {words[2], words[3]}, weights);
  return blend<Id>(texture, steps, {words[0], words[1]}, {words[2], words[3]}, weights);
}

// For a footprint that has weight in one texel.
template <VkFormat Id>
TUFF_INLINE Color colorOfTexel(const ViewTexture& texture, const TexelSteps& steps, const TexelWords& words) {
  Color color = colorOf(decodeTexels<Id>(kFormat<Id>, words));
  if (!kFormat<Id>.hasChannel(1) && steps.reference != nullptr) color[0] = comparedDepth(texture, steps, color[0]);
  return color;
}

template <VkFormat Id>
TUFF_INLINE Color withShare(const Color& average, const Color& first, Color color, F32 share) {
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    if (!kFormat<Id>.hasChannel(channel)) continue;
    color[channel] = kFormat<Id>.isFloat() ? addShare(average[channel], first[channel], color[channel], share)
                                           : fma(color[channel] - first[channel], share, average[channel]);
  }
  return color;
}

template <VkFormat Id>
TUFF_INLINE Color normalizedCodes(Color color) {
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    if (kFormat<Id>.numeric == Numeric::Uscaled && kFormat<Id>.hasChannel(channel))
      color[channel] = normalize(color[channel], 255);
  }
  return color;
}

}  // namespace tuff::simd
