// The level of detail, and the mip levels that it selects.
#pragma once

#include <algorithm>
#include <array>

#include "base/simd.h"
#include "runtime/texture/addressing.h"
#include "runtime/texture/request.h"
#include "runtime/texture/sampler.h"

namespace tuff::simd {

// How a coordinate changes across and down each quad.
TUFF_INLINE F32 quadOrigin(F32 a) {
  return __builtin_shufflevector(a, a, 0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12);
}

TUFF_INLINE F32 acrossQuad(F32 a) {
  return __builtin_shufflevector(a, a, 1, 1, 1, 1, 5, 5, 5, 5, 9, 9, 9, 9, 13, 13, 13, 13) - quadOrigin(a);
}

TUFF_INLINE F32 downQuad(F32 a) {
  return __builtin_shufflevector(a, a, 2, 2, 2, 2, 6, 6, 6, 6, 10, 10, 10, 10, 14, 14, 14, 14) - quadOrigin(a);
}

struct Derivatives {
  F32 across;
  F32 down;
};

TUFF_INLINE Derivatives derivativesOf(const TextureRequest& request, uint32_t axis) {
  if (request.operation == SampleOperation::Gradient)
    return {argument<F32>(request, kDuDx + axis), argument<F32>(request, kDuDy + axis)};
  const F32 coordinate = argument<F32>(request, kU + axis);
  return {acrossQuad(coordinate), downQuad(coordinate)};
}

// The squares of the scale factors, summed an axis at a time.
struct ScaleSquares {
  F32 across;
  F32 down;

  TUFF_INLINE ScaleSquares(const Derivatives& derivatives, uint32_t size)
      : across(derivatives.across * static_cast<float>(size)), down(derivatives.down * static_cast<float>(size)) {
    across *= across;
    down *= down;
  }

  TUFF_INLINE void add(const Derivatives& derivatives, uint32_t size) {
    const F32 x = derivatives.across * static_cast<float>(size);
    const F32 y = derivatives.down * static_cast<float>(size);
    across = fma(x, x, across);
    down = fma(y, y, down);
  }

  TUFF_INLINE F32 largest() const { return max(across, down); }
};

// log2(sqrt(square)) to within 1/2000, and exact for powers of two. It is finite for every input.
TUFF_INLINE F32 logOfRoot(F32 square) {
  const I32 bits = as<I32>(square);
  const F32 exponent = toFloat((bits >> 23 & 0xff) - 127);
  const F32 x = as<F32>((bits & 0x7fffff) | 0x3f800000) - 1;
  const F32 slope = fma(fma(F32(0.0796100F), x, F32(-0.2910425F)), x, F32(0.7114325F));
  return fma(slope, x, exponent * 0.5F);
}

// Adds the sampler's bias and the instruction's.
TUFF_INLINE F32 biased(F32 base, const Sampler& sampler, const TextureRequest& request) {
  if (request.operation == SampleOperation::ExplicitLod || !request.has(kLod)) return base + sampler.lodBias;
  return base +
         clamp(argument<F32>(request, kLod) + sampler.lodBias, F32(-kMaxSamplerLodBias), F32(kMaxSamplerLodBias));
}

TUFF_INLINE F32 clamped(F32 lod, const Sampler& sampler, const TextureRequest& request) {
  if (request.has(kMinLod)) lod = max(lod, argument<F32>(request, kMinLod));
  return clamp(lod, F32(sampler.minLod), F32(sampler.maxLod));
}

TUFF_INLINE F32 flatScaleSquare(const Texture& texture, const TextureRequest& request) {
  ScaleSquares squares(derivativesOf(request, 0), texture.levels[0].width);
  squares.add(derivativesOf(request, 1), texture.levels[0].height);
  return squares.largest();
}

// The clamped level of detail of a 2D texture without anisotropy.
TUFF_INLINE F32 flatLod(const Texture& texture, const Sampler& sampler, const TextureRequest& request) {
  const bool given = request.operation == SampleOperation::ExplicitLod;
  const F32 base = given ? argument<F32>(request, kLod) : logOfRoot(flatScaleSquare(texture, request));
  return clamped(biased(base, sampler, request), sampler, request);
}

// The lanes whose filter is linear.
TUFF_INLINE Mask linearLanes(const Sampler& sampler, F32 clampedLod) {
  return clampedLod > 0 ? Mask(-int32_t{sampler.linearMin}) : Mask(-int32_t{sampler.linearMag});
}

struct LevelChoice {
  I32 level;
  F32 weight;  // Of the next level, and zero where there is none.

  TUFF_INLINE bool blends(LaneBits lanes) const { return (bitsOf(weight != 0) & lanes) != 0; }
  TUFF_INLINE I32 nextLevel() const { return weight != 0 ? level + 1 : level; }
};

TUFF_INLINE LevelChoice chooseLevels(const ViewTexture& texture, const Sampler& sampler, F32 clampedLod) {
  const auto last = static_cast<float>(texture.levelCount - 1);
  const F32 lod = clamp(clampedLod, F32(texture.minLod), F32(last));
  // Vulkan lets a tie go either way, and Direct3D takes the coarser level.
  if (!sampler.linearMip) return {(convert<I32>(lod + lod) + 1) >> 1, F32(0)};
  const I32 fixed = roundToInt(lod * kFractionSteps);
  return {fixed >> kFractionBits, fractionOf(fixed)};
}

// The same choice from the square of the scale factor, where the instruction has no bias or clamp of its own. The
// level is in the float's exponent, so the texels can be on their way while the weight is worked out.
TUFF_INLINE LevelChoice chooseLevelsByScale(const ViewTexture& texture, const Sampler& sampler, F32 square) {
  const auto inView = [&](float limit) {
    return F32(std::min(std::max(limit, texture.lodSquares.lowest), texture.lodSquares.highest));
  };
  if (sampler.biasSquare != 1) square *= sampler.biasSquare;
  square = clamp(square, inView(sampler.lodSquares.lowest), inView(sampler.lodSquares.highest));
  constexpr int32_t kOne = std::bit_cast<int32_t>(1.0F);
  if (!sampler.linearMip) return {(as<I32>(square) - (kOne - (1 << 23))) >> 24, F32(0)};
  const I32 level = (as<I32>(square) - kOne) >> 24;
  const F32 rest = logOfRoot(as<F32>(as<I32>(square) - (level << 24)));
  return {level, toFloat(roundToInt(rest * kFractionSteps)) * (1.0F / kFractionSteps)};
}

}  // namespace tuff::simd
