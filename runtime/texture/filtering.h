// From footprints to a filtered colour.
#pragma once

#include <array>
#include <span>

#include "base/simd.h"
#include "runtime/texture/footprint.h"
#include "runtime/texture/request.h"
#include "runtime/texture/sampler.h"

namespace tuff::simd {

// What happens to each texel between its read and the filter.
struct TexelSteps {
  const Sampler* sampler;  // Null in a blit.
  const Slot* reference;   // For a depth comparison; otherwise null.
};

TUFF_INLINE TexelSteps stepsOf(const Sampler& sampler, const TextureRequest& request) {
  return {&sampler, request.has(kReference) ? &request.arguments[kReference] : nullptr};
}

// A texel of no weight does not count, even when it is infinite or NaN.
TUFF_INLINE F32 lerp(F32 first, F32 second, F32 weight) {
  return weight != 0 ? fma(second - first, weight, first) : first;
}

TUFF_INLINE Color lerp(const Color& first, const Color& second, F32 weight) {
  return {{lerp(first[0], second[0], weight), lerp(first[1], second[1], weight), lerp(first[2], second[2], weight),
           lerp(first[3], second[3], weight)}};
}

// Adds a value to a weighted average that started as `first`. Equal values then give exactly their value.
TUFF_INLINE F32 addShare(F32 average, F32 first, F32 value, F32 share) {
  return share != 0 ? fma(value - first, share, average) : average;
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

// Takes `color` into a reduction that started as `first`.
Color reduceWith(VkSamplerReductionMode reduction, const Color& sofar, const Color& first, const Color& color,
                 F32 share);

// The bits of a footprint's texels, with those of a standard border. Only the words that a texel has are written.
using FootprintWords = std::array<TexelWords, 4>;
void loadFootprint(const ViewTexture& texture, const Footprint& footprint, FootprintWords& words);

// A footprint's texels, with any border and after any depth comparison, in the units that are filtered.
std::array<Color, 4> readFootprint(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint);

// For any format, and any reduction.
ViewTexture::Filter filterByTexel;

// One component of each texel, in the order of a gather.
Color gatherFootprint(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint,
                      uint32_t component);

// Sets the routines that know the format.
void pickFormatRoutines(ViewTexture& texture);

}  // namespace tuff::simd
