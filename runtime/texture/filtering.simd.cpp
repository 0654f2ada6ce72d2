// The general filter, which follows the row of any format.
#include "runtime/texture/filtering.h"

#include <algorithm>

#include "runtime/texture/bilinear.h"
#include "runtime/texture/compressed_texels.h"

namespace tuff::simd {
namespace {

using Kind = Footprint::Kind;

TUFF_INLINE void setWords(TexelWords& words, const TexelWords& loaded, uint32_t bytes) {
#pragma unroll
  for (uint32_t word = 0; word < divideRoundingUp(bytes, 4); ++word) words[word] = loaded[word];
}

// `Bytes` is a power of two. A texel that is smaller is loaded as one of that size.
template <uint32_t Bytes>
void loadTexels(const ViewTexture& texture, const Footprint& footprint, FootprintWords& words) {
  const std::byte* data = texture.sampledLayout.data;
  const int32_t bytes = texture.unpacked.bytes;
  for (uint32_t left = 0; left < 4; left += 2) {
    const I32& offsets = footprint.offsets[left];
    const bool isPair = footprint.kind == Kind::Pairs || all(footprint.offsets[left + 1] == offsets + bytes);
    if (isPair && bytes == Bytes) {
      const TexelPairs pairs = loadPairs<Bytes>(data, offsets);
      setWords(words[left], pairs.left, Bytes);
      setWords(words[left + 1], pairs.right, Bytes);
    } else {
      setWords(words[left], loadWords(Bytes, data, offsets), Bytes);
      setWords(words[left + 1], loadWords(Bytes, data, isPair ? offsets + bytes : footprint.offsets[left + 1]), Bytes);
    }
  }
}

Footprint pairsOfWindow(const ViewTexture& texture, const Footprint& window) {
  const I32 places = window.offsets[0];
  const auto pitch = static_cast<int32_t>(window.windowPitch);
  Footprint pairs;
  pairs.kind = Kind::Pairs;
  pairs.offsets[0] =
      (places >> 16) * pitch + (places & 0xffff) * int32_t{texture.unpacked.bytes} + I32(window.windowOffset);
  pairs.offsets[2] = pairs.offsets[0] + pitch;
  return pairs;
}

template <uint32_t Bytes>
void loadBlocks(const ViewTexture& texture, const Footprint& footprint, FootprintWords& words) {
  std::array<Tap, 4> taps;
  for (int32_t corner = 0; corner < 4; ++corner)
    taps[corner] = {footprint.offsets[corner], footprint.inTiles >> 8 * corner};
  const FootprintWords loaded = loadCompressed<4, (Bytes > 4)>(texture, taps.data(), kAllLanes);
  for (uint32_t corner = 0; corner < 4; ++corner) setWords(words[corner], loaded[corner], Bytes);
}

void replaceBorderWords(const ViewTexture& texture, const Footprint& footprint, FootprintWords& words) {
  const auto& border = texture.borderWords[static_cast<uint32_t>(footprint.standardBorder)];
  for (uint32_t word = 0; word < divideRoundingUp<uint32_t>(texture.unpacked.bytes, 4); ++word) {
#pragma unroll
    for (uint32_t corner = 0; corner < 4; ++corner)
      words[corner][word] = maskOf(footprint.border[corner]) ? U32(border[word]) : words[corner][word];
  }
}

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

TUFF_INLINE void averageCubeCorners(std::array<F32, 4>& texels, const std::array<LaneBits, 4>& lanes) {
#pragma unroll
  for (uint32_t corner = 0; corner < 4; ++corner) {
    // As differences, so that three equal texels give exactly their value.
    const F32 own = texels[corner ^ 3];
    const F32 average = own + ((texels[corner ^ 1] - own) + (texels[corner ^ 2] - own)) / 3;
    texels[corner] = maskOf(lanes[corner]) ? average : texels[corner];
  }
}

// One channel of each of the four texels.
std::array<F32, 4> readChannel(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint,
                               const FootprintWords& words, uint32_t channel) {
  const Format format = texture.unpacked;  // A copy, so that its switch is taken once for the four.
  std::array<F32, 4> texels;
#pragma unroll
  for (uint32_t corner = 0; corner < 4; ++corner)
    texels[corner] = as<F32>(decodeChannel(format, channel, words[corner]));
  const bool isApart = footprint.kind == Kind::Apart;
  if (isApart && format.hasChannel(channel) && as<uint64_t>(footprint.border) != 0) {
    const F32 border = borderChannel(texture, *steps.sampler, channel);
#pragma unroll
    for (uint32_t corner = 0; corner < 4; ++corner)
      texels[corner] = maskOf(footprint.border[corner]) ? border : texels[corner];
  }
  if (channel == 0 && steps.reference != nullptr) compareDepths(texture, steps, texels);
  if (isApart && as<uint64_t>(footprint.cubeCorner) != 0 && !format.isInteger())
    averageCubeCorners(texels, footprint.cubeCorner);
  return texels;
}

TUFF_INLINE F32 extremeOf(VkSamplerReductionMode reduction, F32 first, F32 second, F32 weight) {
  const F32 extreme = reduction == VK_SAMPLER_REDUCTION_MODE_MIN ? min(first, second) : max(first, second);
  return weight != 0 ? extreme : first;
}

TUFF_INLINE F32 combine(VkSamplerReductionMode reduction, F32 first, F32 second, F32 weight) {
  if (reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE) return lerp(first, second, weight);
  return extremeOf(reduction, first, second, weight);
}

VkSamplerReductionMode reductionOf(const TexelSteps& steps) {
  return steps.sampler != nullptr ? steps.sampler->reduction : VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
}

// In the units of readFootprint().
Color filterFootprint(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint) {
  const Format& format = texture.unpacked;
  Color color;
  if (footprint.kind == Kind::One) {
    color = colorOf(decodeTexels(format, loadWords(format.bytes, texture.sampledLayout.data, footprint.offsets[0])));
    if (steps.reference != nullptr) color[0] = comparedDepth(texture, steps, color[0]);
    return color;
  }
  FootprintWords words;
  loadFootprint(texture, footprint, words);
  const VkSamplerReductionMode reduction = reductionOf(steps);
  for (uint32_t channel = 0; channel < 4; ++channel) {
    const std::array<F32, 4> texels = readChannel(texture, steps, footprint, words, channel);
    color[channel] = combine(reduction, combine(reduction, texels[0], texels[1], footprint.rightWeight),
                             combine(reduction, texels[2], texels[3], footprint.rightWeight), footprint.bottomWeight);
  }
  return color;
}

}  // namespace

void loadFootprint(const ViewTexture& texture, const Footprint& footprint, FootprintWords& words) {
  if (footprint.isWindow()) return loadFootprint(texture, pairsOfWindow(texture, footprint), words);
  const bool isApart = footprint.kind == Kind::Apart;
  const uint32_t bytes = texture.unpacked.bytes;
  if (texture.fetchesEachTexel) {
    for (uint32_t corner = 0; corner < 4; ++corner)
      words[corner][0] = as<U32>(texture.fetch(texture, {footprint.offsets[corner]}, kAllLanes)[0]);
  } else if (isApart && footprint.inBlocks) {
    (bytes > 4 ? loadBlocks<8> : loadBlocks<4>)(texture, footprint, words);
  } else {
    constexpr std::array kLoaders{loadTexels<1>, loadTexels<2>, loadTexels<4>, loadTexels<8>, loadTexels<16>};
    kLoaders[std::bit_width(bytes - 1)](texture, footprint, words);
  }
  if (isApart && as<uint64_t>(footprint.border) != 0 && footprint.standardBorder != StandardBorder::None)
    replaceBorderWords(texture, footprint, words);
}

std::array<Color, 4> readFootprint(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint) {
  FootprintWords words;
  loadFootprint(texture, footprint, words);
  std::array<Color, 4> texels;
  for (uint32_t channel = 0; channel < 4; ++channel) {
    const std::array<F32, 4> values = readChannel(texture, steps, footprint, words, channel);
    for (uint32_t corner = 0; corner < 4; ++corner) texels[corner][channel] = values[corner];
  }
  return texels;
}

Color reduceWith(VkSamplerReductionMode reduction, const Color& sofar, const Color& first, const Color& color,
                 F32 share) {
  Color result;
  for (uint32_t channel = 0; channel < 4; ++channel) {
    result[channel] = reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE
                          ? addShare(sofar[channel], first[channel], color[channel], share)
                          : extremeOf(reduction, sofar[channel], color[channel], share);
  }
  return result;
}

void filterByTexel(const ViewTexture& texture, TexelSteps steps, std::span<const Footprint> footprints, Color& result) {
  const Color first = filterFootprint(texture, steps, footprints[0]);
  Color color = first;
  for (const Footprint& footprint : footprints.subspan(1))
    color = reduceWith(reductionOf(steps), color, first, filterFootprint(texture, steps, footprint), footprint.share);
  result = normalized(texture, color);
}

Color gatherFootprint(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint,
                      uint32_t component) {
  const uint32_t channel = texture.swizzle[component];
  if (channel >= ViewTexture::kZero) {
    const F32 constant = as<F32>(U32(channel == ViewTexture::kOne ? oneOf(texture.unpacked) : 0));
    return {{constant, constant, constant, constant}};
  }
  FootprintWords words;
  loadFootprint(texture, footprint, words);
  std::array<F32, 4> texels = readChannel(texture, steps, footprint, words, channel);
  if (texture.filtersCodes && texture.unpacked.hasChannel(channel)) {
    for (F32& texel : texels) texel = normalize(texel, 255);
  }
  return {{texels[2], texels[3], texels[1], texels[0]}};
}

}  // namespace tuff::simd
