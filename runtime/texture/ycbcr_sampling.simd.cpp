// Sampling through a Y'CbCr conversion. A subsampled or multi-planar image has one level, and its sampler clamps to the
// edge.
#include "runtime/texture/filtering.h"
#include "runtime/texture/lod.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {
namespace {

constexpr VkSamplerAddressMode kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;

uint32_t sizeOf(const ViewTexture& texture, uint32_t axis, bool halved) {
  return divideRoundingUp(axis == 0 ? texture.levels[0].width : texture.levels[0].height, halved ? 2 : 1);
}

// `texels` counts those of the full resolution.
Axis axisOf(const ViewTexture& texture, uint32_t axis, bool halved, F32 texels, Mask linear) {
  if (halved) texels = (texture.ycbcr.cosited[axis] && texture.ycbcr.linearChroma ? texels + 0.5F : texels) * 0.5F;
  return wrapSpan(kClamp, mixedSpan(texels, 1, linear), I32(sizeOf(texture, axis, halved)), false);
}

F32 filterAxes(const Axis& x, const Axis& y, Mask linear, const auto& read) {
  const F32 first = read(x.texels[0], y.texels[0]);
  if (!any(linear)) return first;
  return lerp(lerp(first, read(x.texels[1], y.texels[0]), x.weight),
              lerp(read(x.texels[0], y.texels[1]), read(x.texels[1], y.texels[1]), x.weight), y.weight);
}

// Filters a channel at its own resolution, which is the implicit reconstruction of chroma.
F32 filterCodes(const ViewTexture& texture, const YcbcrChannel& channel, const std::array<F32, 2>& position, I32 layer,
                Mask linear) {
  if (channel.halved[0]) linear = -int32_t{texture.ycbcr.linearChroma};
  const auto read = [&](I32 x, I32 y) {
    const I32 offsets = layer * I32(channel.layerPitch) + y * I32(channel.rowPitch) + x * I32(channel.texelPitch);
    return toFloat(as<I32>(LaneLoader(channel.data, offsets).words() >> U32(channel.channel.shift) &
                           lowBits(channel.channel.bits)));
  };
  return filterAxes(axisOf(texture, 0, channel.halved[0], position[0], linear),
                    axisOf(texture, 1, channel.halved[1], position[1], linear), linear, read);
}

// Explicit reconstruction is the implicit one at the centre of each texel that the sampler's filter reads.
F32 filterReconstructed(const ViewTexture& texture, const YcbcrChannel& channel, const std::array<F32, 2>& position,
                        I32 layer, Mask linear) {
  const auto reconstruct = [&](I32 x, I32 y) {
    return filterCodes(texture, channel, {toFloat(x) + 0.5F, toFloat(y) + 0.5F}, layer, linear);
  };
  return filterAxes(axisOf(texture, 0, false, position[0], linear), axisOf(texture, 1, false, position[1], linear),
                    linear, reconstruct);
}

F32 sampleChannel(const ViewTexture& texture, const YcbcrChannel& channel, const std::array<F32, 2>& position,
                  I32 layer, Mask linear) {
  if (channel.data == nullptr) return 1;
  const auto filter = channel.halved[0] && texture.ycbcr.isExplicit ? filterReconstructed : filterCodes;
  return normalize(filter(texture, channel, position, layer, linear), lowBits(channel.channel.bits));
}

Color sampleChannels(const ViewTexture& texture, const Sampler& sampler, const TextureRequest& request) {
  const TextureLevel& level = texture.levels[0];
  const std::array<F32, 2> position = {reduce(kClamp, argument<F32>(request, kU)) * static_cast<float>(level.width),
                                       reduce(kClamp, argument<F32>(request, kV)) * static_cast<float>(level.height)};
  const Mask linear = linearLanes(sampler, flatLod(texture, sampler, request));
  const I32 layer = layerOf(request, level.depth);
  Color stored;
  for (uint32_t index = 0; index < 4; ++index)
    stored[index] = sampleChannel(texture, texture.ycbcr.channels[index], position, layer, linear);
  return swizzled(texture, stored);
}

}  // namespace

void sampleYcbcr(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  Texture::Routine* const sampleTexels = samplingRoutinesOf(base.shape).sample;
  if (sampler == nullptr || request.operation == SampleOperation::QueryLod) return sampleTexels(base, sampler, request);
  const auto& texture = static_cast<const ViewTexture&>(base);
  if (texture.ycbcr.fullResolution) {
    sampleTexels(base, sampler, request);
  } else {
    setResult(request, sampleChannels(texture, *sampler, request));
  }
  const auto ycbcr = load<Color>(&request.arguments[kTexel0]);
  for (uint32_t row = 0; row < 3; ++row) {
    const std::array<float, 4>& weights = texture.ycbcr.toRgb[row];
    store(&request.arguments[kTexel0 + row],
          fma(ycbcr[0], weights[0], fma(ycbcr[1], weights[1], fma(ycbcr[2], weights[2], weights[3]))));
  }
}

}  // namespace tuff::simd
