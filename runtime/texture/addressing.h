// From coordinates to texels, and from texels to bytes. Whatever the floats are, the texels lie inside the level.
#pragma once

#include <array>

#include "base/simd.h"
#include "base/simd_memory.h"
#include "runtime/compression/tile_cache.h"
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

TUFF_INLINE Level levelOf(const Texture& texture, const TexelLayout& layout, I32 index) {
  return {index, sizeAt(texture.levels[0].width, index), sizeAt(texture.levels[0].height, index),
          lookup(load<I32>(&layout.levelOffsets), index), lookup(load<I32>(&layout.rowPitches), index)};
}

// The same level, with its offset moved to a layer or a slice.
TUFF_INLINE Level sliceOf(const TexelLayout& layout, Level level, I32 slice) {
  level.offset += slice * lookup(load<I32>(&layout.slicePitches), level.index);
  return level;
}

// Where a texel lies.
struct Tap {
  I32 offset;  // From TexelLayout::data. In a compressed texture, the place of a tile, as TileCache takes it,
  I32 inTile;  // and the texel's number in it.
};

// What a coordinate adds to a tap in a compressed texture.
struct BlockPlace {
  I32 block;
  I32 tile;
  I32 texel;
};

TUFF_INLINE BlockPlace splitCoordinate(I32 coordinate, int32_t blockSize) {
  if (blockSize == 4) return {coordinate >> 2, I32(0), coordinate & 3};
  const I32 block = coordinate * (((1 << 18) + blockSize - 1) / blockSize) >> 18;  // Exact at an image's sizes.
  const I32 inBlock = coordinate - block * blockSize;
  return {block, inBlock >> 2, inBlock & 3};
}

TUFF_INLINE Tap tapAt(const Format& format, const Level& level, I32 x, I32 y) {
  const int32_t bytes = format.bytes;
  if (!format.isCompressed()) return {level.offset + y * level.rowPitch + x * bytes, I32(0)};
  const BlockPlace across = splitCoordinate(x, format.blockWidth);
  const BlockPlace down = splitCoordinate(y, format.blockHeight);
  return {level.offset + down.block * level.rowPitch + down.tile * I32(TileCache::kTilesAcross) +
              (across.block * bytes + across.tile),
          4 * down.texel + across.texel};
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

// Where the first texel's centre would have to be, in fixed point.
TUFF_INLINE I32 linearPosition(F32 reduced, F32 scale) {
  return roundToInt(fma(reduced * kFractionSteps, scale, F32(-0.5F * kFractionSteps)));
}

TUFF_INLINE I32 nearestTexel(F32 reduced, F32 scale) { return convert<I32>(floor(reduced * scale)); }

// The span of the linear filter in the lanes of `linear`, and in the others one that gives the nearest texel.
TUFF_INLINE Span mixedSpan(F32 reduced, F32 scale, Mask linear) {
  const I32 position = linearPosition(reduced, scale);
  return {linear ? position >> kFractionBits : nearestTexel(reduced, scale), linear ? fractionOf(position) : F32(0)};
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
