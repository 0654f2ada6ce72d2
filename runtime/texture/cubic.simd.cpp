#include "runtime/texture/cubic.h"

namespace tuff::simd {
namespace {

TUFF_INLINE std::array<F32, 4> cubicWeights(F32 fraction) {
  const F32 rest = 1 - fraction;
  const F32 outer = -0.5F * fraction * rest;
  return {outer * rest, fma(outer, fma(fraction, F32(3), F32(-2)), rest),
          fma(outer, fma(rest, F32(3), F32(-2)), fraction), outer * fraction};
}

Color filterSlice(const ViewTexture& texture, const TexelSteps& steps, const Site& site, I32 slice,
                  FootprintLanes lanes) {
  std::array<std::array<Color, 4>, 4> texels;
  for (int32_t quarter = 0; quarter < 4; ++quarter) {
    const int32_t left = quarter % 2 * 2;
    const int32_t top = quarter / 2 * 2;
    Footprint footprint;
    footprint.rightWeight = footprint.bottomWeight = 0;
    placeAnywhere(texture, *steps.sampler, lanes, footprint, site.level.index, slice, site.x.first + (left - 1),
                  site.y.first + (top - 1));
    const std::array<Color, 4> four = readFootprint(texture, steps, footprint);
    for (int32_t corner = 0; corner < 4; ++corner) texels[top + corner / 2][left + corner % 2] = four[corner];
  }
  std::array<Color, 4> rows;
  for (uint32_t row = 0; row < 4; ++row) rows[row] = reduceFour(steps.sampler->reduction, texels[row], site.x.weight);
  return reduceFour(steps.sampler->reduction, rows, site.y.weight);
}

}  // namespace

// The second of the four texels along an axis always has weight, so each reduction starts with it.
Color reduceFour(VkSamplerReductionMode reduction, const std::array<Color, 4>& texels, F32 fraction) {
  const std::array<F32, 4> weights = cubicWeights(fraction);
  Color color = texels[1];
  for (const uint32_t index : {0, 2, 3}) color = reduceWith(reduction, color, texels[1], texels[index], weights[index]);
  return color;
}

Color filterCubic(const ViewTexture& texture, const TexelSteps& steps, const Site& site, const Span& z,
                  LaneBits lanes) {
  if (texture.shape != TextureShape::Volume)
    return filterSlice(texture, steps, site, site.slice, {lanes, kAllLanes, 0, true});
  const VkSamplerAddressMode mode = steps.sampler->addressModes[2];
  const I32 depth = sizeAt(texture.levels[0].depth, site.level.index);
  std::array<Color, 4> slices;
  for (int32_t index = 0; index < 4; ++index) {
    const I32 slice = z.first + (index - 1);
    slices[index] = filterSlice(texture, steps, site, wrap(mode, slice, depth),
                                {lanes, kAllLanes, borderLanes(mode, slice, depth), true});
  }
  return reduceFour(steps.sampler->reduction, slices, z.weight);
}

}  // namespace tuff::simd
