// The short way through the levels of a 2D texture, an array or a cube's face, for one named format.
//
// A sample is one long chain of dependent steps, so its cost is its latency. All is inlined, and whatever would make
// the chain longer is refused: a border or a cube's edge that is touched, a mirror, an offset across a repeating edge.
#pragma once

#include "runtime/texture/bilinear.h"

namespace tuff::simd {

// One axis of one request.
class FlatAxis {
 public:
  TUFF_INLINE FlatAxis(VkSamplerAddressMode mode, const TextureRequest& request, uint32_t axis, F32 coordinate)
      : request_(request),
        axis_(axis),
        clamps_(mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE),
        repeats_(mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && !hasOffsets(request)),
        coordinate_(reduce(mode, coordinate)) {}

  // Returns whether it could place every lane. After the last texel of a level comes texel 0.
  template <bool Linear>
  TUFF_INLINE bool place(I32 size, Span& span) const {
    constexpr int32_t kBits = Linear ? kFractionBits : 0;
    I32 position = Linear ? linearPosition(coordinate_, toFloat(size)) : nearestTexel(coordinate_, toFloat(size));
    if (repeats_) {
      span = {as<I32>(min(as<U32>(position >> kBits), as<U32>(size - 1))), fractionOf(position)};
      return true;
    }
    position += texelOffset(request_, axis_) * (1 << kBits);
    if (clamps_) position = clamp(position, I32(0), (size - 1) << kBits);
    span = {position >> kBits, fractionOf(position)};
    return clamps_ || !any(isOutside(span.first, Linear ? size - 1 : size));
  }

 private:
  const TextureRequest& request_;
  uint32_t axis_;
  bool clamps_;
  bool repeats_;
  F32 coordinate_;
};

// Where the texels of one level lie. The nearest filter uses only `top`.
struct FlatFootprint {
  I32 top;
  I32 bottom;
  I32 toRight;  // From a left texel to its right one.
  BilinearWeights weights;
};

template <VkFormat Id, bool Linear>
TUFF_INLINE bool placeFlat(const ViewTexture& texture, const FlatAxis& u, const FlatAxis& v, I32 layer, I32 levelIndex,
                           FlatFootprint& footprint) {
  constexpr int32_t kBytes = kFormat<Id>.bytes;
  Level level = levelOf(texture, levelIndex);
  if (texture.levels[0].depth > 1) level = sliceOf(texture, level, layer);
  Span x;
  Span y;
  if (!u.place<Linear>(level.width, x) || !v.place<Linear>(level.height, y)) return false;
  const I32 column = level.offset + x.first * kBytes;
  footprint.top = y.first * level.rowPitch + column;
  if constexpr (Linear) {
    const Mask wraps = (x.first == level.width - 1) & (x.weight != 0);
    footprint.bottom = y.first == level.height - 1 ? column : footprint.top + level.rowPitch;
    footprint.toRight = wraps ? -x.first * kBytes : I32(kBytes);
    footprint.weights = {x.weight, y.weight};
  }
  return true;
}

// A batch is usually a block of pixels, and the block below and to the right of it is soon to come. For a texture that
// fits in the cache, this would only cost.
TUFF_INLINE void prefetchNextBlock(const ViewTexture& texture, const FlatFootprint& footprint) {
  constexpr uint32_t kFewestTexels = 1 << 20;
  if (texture.levels[0].width * texture.levels[0].height < kFewestTexels) return;
  for (const I32* offsets : {&footprint.top, &footprint.bottom}) {
    const LaneLoader row(texture.data, *offsets);
    const ptrdiff_t twoPixels = row.address(12) - row.address(0);
    for (const uint32_t diagonal : {0, 3, 12, 15}) __builtin_prefetch(row.address(diagonal) + 2 * twoPixels);
  }
}

template <VkFormat Id, bool Linear>
TUFF_INLINE Color readFlat(const ViewTexture& texture, const TexelSteps& steps, const FlatFootprint& footprint) {
  constexpr int32_t kBytes = kFormat<Id>.bytes;
  if constexpr (Linear) {
    prefetchNextBlock(texture, footprint);
    TexelPairs top = loadPairs<Id>(texture.data, footprint.top);
    TexelPairs bottom = loadPairs<Id>(texture.data, footprint.bottom);
    if (any(footprint.toRight != kBytes)) [[unlikely]] {
      top.right = gatherWords(kBytes, texture.data, footprint.top + footprint.toRight, Mask(-1));
      bottom.right = gatherWords(kBytes, texture.data, footprint.bottom + footprint.toRight, Mask(-1));
    }
    return blend<Id>(texture, steps, top, bottom, footprint.weights);
  } else {
    Color color = colorOf(decodeTexels<Id>(kFormat<Id>, loadWords(kBytes, texture.data, footprint.top)));
    if constexpr (!kFormat<Id>.hasChannel(1)) {
      if (steps.reference != nullptr) color[0] = comparedDepth(texture, steps, color[0]);
    }
    return color;
  }
}

// A FlatRoutine.
template <VkFormat Id, bool Linear>
bool sampleFlatLevels(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request, F32 s, F32 t,
                      I32 layer, I32 level, F32 nextWeight) {
  // The inside of a cube's face is like that of a border.
  const bool seamless = texture.shape == TextureShape::Cube && sampler.seamlessCubes;
  const FlatAxis u(seamless ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER : sampler.addressModes[0], request, 0, s);
  const FlatAxis v(seamless ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER : sampler.addressModes[1], request, 1, t);
  const bool blends = (bitsOf(nextWeight != 0) & request.lanes) != 0;

  // Both levels are placed before either is read, so that their chains overlap.
  FlatFootprint fine;
  FlatFootprint coarse;
  if (!placeFlat<Id, Linear>(texture, u, v, layer, level, fine)) return false;
  if (blends && !placeFlat<Id, Linear>(texture, u, v, layer, min(level + 1, I32(texture.levelCount - 1)), coarse))
    return false;
  const TexelSteps steps = stepsOf(sampler, request);
  Color color = readFlat<Id, Linear>(texture, steps, fine);
  if (blends) {
    const Color next = readFlat<Id, Linear>(texture, steps, coarse);
#pragma unroll
    for (uint32_t channel = 0; channel < 4; ++channel)
      color[channel] = mix<Id>(color[channel], next[channel], nextWeight);
  }
  finish(texture, request, color);
  return true;
}

}  // namespace tuff::simd
