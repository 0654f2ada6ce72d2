// The general filter, which takes a texel at a time.
#include "runtime/texture/filtering.h"

#include <algorithm>

namespace tuff::simd {
namespace {

// A channel of the border colour, in the units that the texture's texels are fetched in.
float borderChannel(const ViewTexture& texture, const Sampler& sampler, uint32_t channel) {
  const auto value = as<float>(sampler.border[channel]);
  switch (texture.stored->numeric) {
    case Numeric::Unorm:
    case Numeric::Srgb: return std::clamp(value, 0.0F, 1.0F) * (texture.filtersCodes ? 255.0F : 1.0F);
    case Numeric::Snorm: return std::clamp(value, -1.0F, 1.0F);
    default: return value;
  }
}

void averageCubeCorners(std::array<Color, 4>& texels, const std::array<LaneBits, 4>& lanes) {
  for (uint32_t corner = 0; corner < 4; ++corner) {
    if (lanes[corner] == 0) continue;
    for (uint32_t channel = 0; channel < 4; ++channel) {
      // As differences, so that three equal texels give exactly their value.
      const F32 own = texels[corner ^ 3][channel];
      const F32 average = own + ((texels[corner ^ 1][channel] - own) + (texels[corner ^ 2][channel] - own)) / 3;
      texels[corner][channel] = maskOf(lanes[corner]) ? average : texels[corner][channel];
    }
  }
}

}  // namespace

Color combine(VkSamplerReductionMode reduction, const Color& first, const Color& second, F32 weight) {
  if (reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE) return lerp(first, second, weight);
  Color result;
  for (uint32_t channel = 0; channel < 4; ++channel) {
    const F32 extreme = reduction == VK_SAMPLER_REDUCTION_MODE_MIN ? min(first[channel], second[channel])
                                                                   : max(first[channel], second[channel]);
    result[channel] = weight != 0 ? extreme : first[channel];
  }
  return result;
}

Color readTexel(const ViewTexture& texture, const TexelSteps& steps, const Tap& tap, LaneBits border) {
  Color texel = texture.fetch(texture, tap, kAllLanes);
  for (uint32_t channel = 0; border != 0 && channel < 4; ++channel) {
    if (!texture.unpacked.hasChannel(channel)) continue;
    texel[channel] = maskOf(border) ? F32(borderChannel(texture, *steps.sampler, channel)) : texel[channel];
  }
  if (steps.reference != nullptr) texel[0] = comparedDepth(texture, steps, texel[0]);
  return texel;
}

std::array<Color, 4> readFootprint(const ViewTexture& texture, const Footprint& footprint) {
  const auto read = [&](uint32_t corner) {
    return readTexel(texture, footprint.steps, footprint.taps[corner], footprint.border[corner]);
  };
  std::array<Color, 4> texels = {read(0), read(1), read(2), read(3)};
  if (!texture.unpacked.isInteger()) averageCubeCorners(texels, footprint.cubeCorner);
  return texels;
}

Color filterByTexel(const ViewTexture& texture, const Footprint& footprint) {
  const Sampler* sampler = footprint.steps.sampler;
  const VkSamplerReductionMode reduction =
      sampler != nullptr ? sampler->reduction : VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
  const std::array<Color, 4> texels = readFootprint(texture, footprint);
  return combine(reduction, combine(reduction, texels[0], texels[1], footprint.rightWeight),
                 combine(reduction, texels[2], texels[3], footprint.rightWeight), footprint.bottomWeight);
}

}  // namespace tuff::simd
