// Sampling through a Y'CbCr conversion, with implicit chroma reconstruction: each channel is filtered at its own
// resolution. Such an image has one level, and its sampler clamps to the edge.
#include "runtime/texture/filtering.h"
#include "runtime/texture/lod.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {
namespace {

struct Site {
  std::array<F32, 2> position;  // Normalized.
  I32 layer;
  Mask linear;
};

Axis axisOf(const ViewTexture& texture, const YcbcrChannel& channel, uint32_t axis, F32 coordinate, Mask linear) {
  constexpr VkSamplerAddressMode kMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  uint32_t size = axis == 0 ? texture.levels[0].width : texture.levels[0].height;
  F32 texels = reduce(kMode, coordinate) * static_cast<float>(size);
  if (channel.halved[axis]) {
    size = divideRoundingUp(size, 2);
    texels = (texture.ycbcr.cosited[axis] && texture.ycbcr.linearChroma ? texels + 0.5F : texels) * 0.5F;
  }
  return wrapSpan(kMode, mixedSpan(texels, 1, linear), I32(size), false);
}

F32 sampleChannel(const ViewTexture& texture, const YcbcrChannel& channel, const Site& site) {
  if (channel.data == nullptr) return 1;
  const Mask linear = channel.halved[0] ? Mask(-int32_t{texture.ycbcr.linearChroma}) : site.linear;
  const Axis x = axisOf(texture, channel, 0, site.position[0], linear);
  const Axis y = axisOf(texture, channel, 1, site.position[1], linear);
  const auto read = [&](uint32_t column, uint32_t row) {
    const I32 offsets = site.layer * I32(channel.layerPitch) + y.texels[row] * I32(channel.rowPitch) +
                        x.texels[column] * I32(channel.texelPitch);
    return toFloat(as<I32>(LaneLoader(channel.data, offsets).words() >> U32(channel.channel.shift) &
                           lowBits(channel.channel.bits)));
  };
  F32 code = read(0, 0);
  if (any(linear)) code = lerp(lerp(code, read(1, 0), x.weight), lerp(read(0, 1), read(1, 1), x.weight), y.weight);
  return normalize(code, lowBits(channel.channel.bits));
}

}  // namespace

void sampleYcbcr(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  if (request.operation == SampleOperation::QueryLod) return sampleAny(base, sampler, request);
  const auto& texture = static_cast<const ViewTexture&>(base);
  const Site site{{argument<F32>(request, kU), argument<F32>(request, kV)},
                  layerOf(request, texture.levels[0].depth),
                  linearLanes(*sampler, flatLod(texture, *sampler, request))};
  Color stored;
  for (uint32_t index = 0; index < 4; ++index)
    stored[index] = sampleChannel(texture, texture.ycbcr.channels[index], site);
  const Color ycbcr = swizzled(texture, stored);
  Color rgb = ycbcr;
  for (uint32_t row = 0; row < 3; ++row) {
    const std::array<float, 4>& weights = texture.ycbcr.toRgb[row];
    rgb[row] = fma(ycbcr[0], weights[0], fma(ycbcr[1], weights[1], fma(ycbcr[2], weights[2], weights[3])));
  }
  setResult(request, rgb);
}

}  // namespace tuff::simd
