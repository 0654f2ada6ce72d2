// From coordinates to texels, and from texels to bytes. Whatever the floats are, the texels lie inside the level.
#pragma once

#include <array>

#include "base/simd.h"
#include "base/simd_memory.h"
#include "runtime/image/channel_codec.h"
#include "runtime/texture/view_texture.h"

namespace tuff::simd {

// subTexelPrecisionBits and mipmapPrecisionBits.
inline constexpr int32_t kFractionBits = 8;
inline constexpr int32_t kFractionSteps = 1 << kFractionBits;

TUFF_INLINE F32 fractionOf(I32 fixed) { return toFloat(fixed & (kFractionSteps - 1)) * (1.0F / kFractionSteps); }

// Each lane's own mip level.
struct Level {
  I32 index;
  I32 width;
  I32 height;
  I32 offset;
  I32 rowPitch;
};

TUFF_INLINE I32 sizeAt(uint32_t baseSize, I32 level) { return max(I32(baseSize) >> level, I32(1)); }

TUFF_INLINE Level levelOf(const ViewTexture& texture, I32 index) {
  return {index, sizeAt(texture.levels[0].width, index), sizeAt(texture.levels[0].height, index),
          lookup(load<I32>(&texture.levelOffsets), index), lookup(load<I32>(&texture.rowPitches), index)};
}

// The same level, with its offset moved to a layer or a slice.
TUFF_INLINE Level sliceOf(const ViewTexture& texture, Level level, I32 slice) {
  level.offset += slice * lookup(load<I32>(&texture.slicePitches), level.index);
  return level;
}

// Where a texel lies.
struct Tap {
  I32 offset;   // Of the texel or its block, from Texture::data.
  I32 inBlock;  // x + 16 * y within a compressed block.
};

// Exact for an image's coordinates and a block's sizes.
TUFF_INLINE I32 divideByBlock(I32 coordinate, int32_t size) {
  return coordinate * (((1 << 18) + size - 1) / size) >> 18;
}

TUFF_INLINE Tap tapAt(const ViewTexture& texture, const Level& level, I32 x, I32 y) {
  const Format& format = *texture.format;
  const int32_t bytes = format.bytes;
  if (!format.isCompressed()) return {level.offset + y * level.rowPitch + x * bytes, I32(0)};
  const int32_t width = format.blockWidth;
  const int32_t height = format.blockHeight;
  const I32 column = divideByBlock(x, width);
  const I32 row = divideByBlock(y, height);
  return {level.offset + row * level.rowPitch + column * bytes, (x - column * width) + 16 * (y - row * height)};
}

// Takes whole periods out of a normalized coordinate before it is scaled, which keeps its precision.
TUFF_INLINE F32 reduce(VkSamplerAddressMode mode, F32 coordinate) {
  if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT) return min(coordinate - floor(coordinate), F32(0x1.fffffep-1F));
  if (mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT)
    return min(coordinate - 2 * floor(coordinate * 0.5F), F32(0x1.fffffep0F));
  // So far outside that no offset leads back, and near enough for 32-bit fixed point.
  return clamp(coordinate, F32(-128), F32(128));
}

// The first of the two texels that a linear filter reads along an axis, not yet wrapped, and the second's weight.
struct Span {
  I32 first;
  F32 weight;
};

TUFF_INLINE Span linearSpan(F32 reduced, F32 scale) {
  const I32 fixed = roundToInt(fma(reduced, scale * kFractionSteps, F32(-0.5F * kFractionSteps)));
  return {fixed >> kFractionBits, fractionOf(fixed)};
}

TUFF_INLINE I32 nearestTexel(F32 reduced, F32 scale) { return convert<I32>(floor(reduced * scale)); }

// The span of the linear filter in the lanes of `linear`, and in the others one that gives the nearest texel.
TUFF_INLINE Span mixedSpan(F32 reduced, F32 scale, Mask linear) {
  const Span span = linearSpan(reduced, scale);
  return {linear ? span.first : nearestTexel(reduced, scale), linear ? span.weight : F32(0)};
}

// Exact for the small numbers that a reduced coordinate gives.
TUFF_INLINE I32 modulo(I32 value, I32 size) {
  return value - convert<I32>(floor(toFloat(value) / toFloat(size))) * size;
}

// Beyond a border, this is the texel on the edge.
TUFF_INLINE I32 wrap(VkSamplerAddressMode mode, I32 texel, I32 size) {
  if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT) return modulo(texel, size);
  if (mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) return min(texel ^ (texel >> 31), size - 1);
  if (mode != VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT) return clamp(texel, I32(0), size - 1);
  const I32 inPeriod = modulo(texel, 2 * size);
  return min(inPeriod, 2 * size - 1 - inPeriod);
}

TUFF_INLINE Mask isOutside(I32 texel, I32 size) { return as<U32>(texel) >= as<U32>(size); }

TUFF_INLINE LaneBits borderLanes(VkSamplerAddressMode mode, I32 texel, I32 size) {
  return mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER ? bitsOf(isOutside(texel, size)) : 0;
}

// A span's two texels, wrapped.
struct Axis {
  std::array<I32, 2> texels;
  std::array<LaneBits, 2> border;
  F32 weight;
};

// `displaced` says that an offset has been added to the span.
TUFF_INLINE Axis wrapSpan(VkSamplerAddressMode mode, const Span& span, I32 size, bool displaced) {
  const I32 first = span.first;
  const I32 second = first + 1;
  if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && !displaced) {
    return {{as<I32>(min(as<U32>(first), as<U32>(size - 1))), second == size ? I32(0) : second}, {}, span.weight};
  }
  return {{wrap(mode, first, size), wrap(mode, second, size)},
          {borderLanes(mode, first, size), borderLanes(mode, second, size)},
          span.weight};
}

}  // namespace tuff::simd
