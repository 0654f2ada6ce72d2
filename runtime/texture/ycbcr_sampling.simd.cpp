// Sampling through a Y'CbCr conversion. A subsampled or multi-planar image has one level, and its sampler clamps to the
// edge.
#include "runtime/texture/filtering.h"
#include "runtime/texture/lod.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {
namespace {

constexpr VkSamplerAddressMode kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;

// `texels` counts those of the full resolution.
Axis axisOf(const ViewTexture& texture, const YcbcrChannel& channel, uint32_t axis, F32 texels, Mask linear) {
  uint32_t size = axis == 0 ? texture.levels[0].width : texture.levels[0].height;
  if (channel.halved[axis]) {
    size = divideRoundingUp(size, 2);
    texels = (texture.ycbcr.cosited[axis] && texture.ycbcr.linearChroma ? texels + 0.5F : texels) * 0.5F;
  }
  return wrapSpan(kClamp, mixedSpan(texels, 1, linear), I32(size), false);
}

// Each channel is filtered at its own resolution, which is the implicit reconstruction of chroma.
F32 sampleChannel(const ViewTexture& texture, const YcbcrChannel& channel, const std::array<F32, 2>& position,
                  I32 layer, Mask linear) {
  if (channel.data == nullptr) return 1;
  if (channel.halved[0]) linear = -int32_t{texture.ycbcr.linearChroma};
  const Axis x = axisOf(texture, channel, 0, position[0], linear);
  const Axis y = axisOf(texture, channel, 1, position[1], linear);
  const auto read = [&](uint32_t column, uint32_t row) {
    const I32 offsets = layer * I32(channel.layerPitch) + y.texels[row] * I32(channel.rowPitch) +
                        x.texels[column] * I32(channel.texelPitch);
    return toFloat(as<I32>(LaneLoader(channel.data, offsets).words() >> U32(channel.channel.shift) &
                           lowBits(channel.channel.bits)));
  };
  F32 code = read(0, 0);
  if (any(linear)) code = lerp(lerp(code, read(1, 0), x.weight), lerp(read(0, 1), read(1, 1), x.weight), y.weight);
  return normalize(code, lowBits(channel.channel.bits));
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
