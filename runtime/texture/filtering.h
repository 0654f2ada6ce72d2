// From the places of texels to a filtered colour.
#pragma once

#include <array>

#include "base/simd.h"
#include "runtime/texture/addressing.h"
#include "runtime/texture/request.h"
#include "runtime/texture/sampler.h"

namespace tuff::simd {

// What happens to each texel between its read and the filter.
struct TexelSteps {
  const Sampler* sampler;
  const Slot* reference;  // For a depth comparison; otherwise null.
};

TUFF_INLINE TexelSteps stepsOf(const Sampler& sampler, const TextureRequest& request) {
  return {&sampler, request.has(kReference) ? &request.arguments[kReference] : nullptr};
}

// The 2x2 texels of a linear filter: top left, top right, bottom left, bottom right.
struct Footprint {
  std::array<Tap, 4> taps;
  F32 rightWeight;
  F32 bottomWeight;
  std::array<LaneBits, 4> border;      // The lanes that take the border colour.
  std::array<LaneBits, 4> cubeCorner;  // The lanes where no texel exists, since only three faces meet.
  TexelSteps steps;

  TUFF_INLINE bool replacesTexels() const { return (as<uint64_t>(border) | as<uint64_t>(cubeCorner)) != 0; }
};

TUFF_INLINE void place(Footprint& footprint, const ViewTexture& texture, const Level& level, const Axis& x,
                       const Axis& y) {
  const Format format = *texture.stored;  // A copy, which the stores below cannot be taken to change.
  const bool compressed = format.isCompressed();
#pragma unroll
  for (uint32_t corner = 0; corner < 4; ++corner) {
    const Tap tap = tapAt(format, level, x.texels[corner % 2], y.texels[corner / 2]);
    footprint.taps[corner].offset = tap.offset;
    if (compressed) footprint.taps[corner].inTile = tap.inTile;
    footprint.border[corner] = x.border[corner % 2] | y.border[corner / 2];
  }
  footprint.cubeCorner = {};
  footprint.rightWeight = x.weight;
  footprint.bottomWeight = y.weight;
}

// A texel of no weight does not count, even when it is infinite or NaN.
TUFF_INLINE F32 lerp(F32 first, F32 second, F32 weight) {
  return weight != 0 ? fma(second - first, weight, first) : first;
}

TUFF_INLINE Color lerp(const Color& first, const Color& second, F32 weight) {
  return {{lerp(first[0], second[0], weight), lerp(first[1], second[1], weight), lerp(first[2], second[2], weight),
           lerp(first[3], second[3], weight)}};
}

// Replaces each depth with 1 where the comparison passes, and with 0 elsewhere.
template <size_t Count>
TUFF_INLINE void compareDepths(const ViewTexture& texture, const TexelSteps& steps, std::array<F32, Count>& depths) {
  F32 reference = load<F32>(steps.reference);
  if (texture.unpacked.numeric == Numeric::Unorm) reference = saturate(reference);
  const auto each = [&depths](auto passes) {
#pragma unroll
    for (F32& depth : depths) depth = passes(depth) ? F32(1) : F32(0);
  };
  switch (steps.sampler->compareOp) {
    case VK_COMPARE_OP_NEVER: return each([](F32) { return Mask(0); });
    case VK_COMPARE_OP_LESS: return each([&](F32 depth) { return reference < depth; });
    case VK_COMPARE_OP_EQUAL: return each([&](F32 depth) { return reference == depth; });
    case VK_COMPARE_OP_LESS_OR_EQUAL: return each([&](F32 depth) { return reference <= depth; });
    case VK_COMPARE_OP_GREATER: return each([&](F32 depth) { return reference > depth; });
    case VK_COMPARE_OP_NOT_EQUAL: return each([&](F32 depth) { return reference != depth; });
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return each([&](F32 depth) { return reference >= depth; });
    default: return each([](F32) { return Mask(-1); });
  }
}

TUFF_INLINE F32 comparedDepth(const ViewTexture& texture, const TexelSteps& steps, F32 depth) {
  std::array<F32, 1> depths = {depth};
  compareDepths(texture, steps, depths);
  return depths[0];
}

// Weighs two colours as the reduction mode says.
Color combine(VkSamplerReductionMode reduction, const Color& first, const Color& second, F32 weight);

// One texel, or the border colour in the lanes of `border`, after any depth comparison.
Color readTexel(const ViewTexture& texture, const TexelSteps& steps, const Tap& tap, LaneBits border);

std::array<Color, 4> readFootprint(const ViewTexture& texture, const Footprint& footprint);

// Filters any format, with any reduction.
Color filterByTexel(const ViewTexture& texture, const Footprint& footprint);

// Sets the routines that know the format.
void pickFormatRoutines(ViewTexture& texture);

}  // namespace tuff::simd
