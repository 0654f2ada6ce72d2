// Sampling through a Y'CbCr conversion. A subsampled or multi-planar image has one level, and its sampler clamps to the
// edge.
#include "runtime/texture/filtering.h"
#include "runtime/texture/lod.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {
namespace {

constexpr VkSamplerAddressMode kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;

I32 sizeOf(const ViewTexture& texture, const YcbcrChannel& channel, uint32_t axis) {
  const uint32_t size = axis == 0 ? texture.levels[0].width : texture.levels[0].height;
  return I32(channel.halved[axis] ? divideRoundingUp(size, 2) : size);
}

// The channel's code between the texels of two spans, which are at its own resolution.
F32 filterCodes(const ViewTexture& texture, const YcbcrChannel& channel, const std::array<Span, 2>& spans, I32 layer) {
  const Axis x = wrapSpan(kClamp, spans[0], sizeOf(texture, channel, 0), false);
  const Axis y = wrapSpan(kClamp, spans[1], sizeOf(texture, channel, 1), false);
  const auto read = [&](uint32_t column, uint32_t row) {
    const I32 offsets = layer * I32(channel.layerPitch) + y.texels[row] * I32(channel.rowPitch) +
                        x.texels[column] * I32(channel.texelPitch);
    return toFloat(as<I32>(LaneLoader(channel.data, offsets).words() >> U32(channel.channel.shift) &
                           lowBits(channel.channel.bits)));
  };
  if (!any(x.weight + y.weight != 0)) return read(0, 0);
  return lerp(lerp(read(0, 0), read(1, 0), x.weight), lerp(read(0, 1), read(1, 1), x.weight), y.weight);
}

// Filters each channel at its own resolution. `position` counts the texels of the full one.
F32 reconstructImplicitly(const ViewTexture& texture, const YcbcrChannel& channel, std::array<F32, 2> position,
                          I32 layer, Mask linear) {
  const YcbcrState& state = texture.ycbcr;
  if (channel.halved[0]) linear = -int32_t{state.linearChroma};
  for (uint32_t axis = 0; axis < 2; ++axis) {
    if (channel.halved[axis])
      position[axis] = (position[axis] + (state.cosited[axis] && state.linearChroma ? 0.5F : 0)) * 0.5F;
  }
  return filterCodes(texture, channel, {mixedSpan(position[0], 1, linear), mixedSpan(position[1], 1, linear)}, layer);
}

// The chroma samples that make one texel of the full resolution.
Span chromaOfTexel(const YcbcrState& state, const YcbcrChannel& channel, uint32_t axis, I32 texel) {
  if (!channel.halved[axis]) return {texel, F32(0)};
  if (!state.linearChroma) return {texel >> 1, F32(0)};
  const I32 quarters = 2 * texel - (state.cosited[axis] ? 0 : 1);
  const F32 weight = toFloat(quarters & 3) * 0.25F;
  // For cosited 4:2:2 and midpoint 4:2:0, the CTS gives each sample the weight that the specification gives the other.
  const bool isExchanged = state.cosited[axis] != channel.halved[1];
  return {quarters >> 2, isExchanged ? 1 - weight : weight};
}

// Makes the chroma of each texel of the luma's footprint, and filters those.
F32 reconstructExplicitly(const ViewTexture& texture, const YcbcrChannel& channel, const std::array<F32, 2>& position,
                          I32 layer, Mask linear) {
  const Span x = mixedSpan(position[0], 1, linear);
  const Span y = mixedSpan(position[1], 1, linear);
  const auto texel = [&](int32_t column, int32_t row) {
    return filterCodes(texture, channel,
                       {chromaOfTexel(texture.ycbcr, channel, 0, x.first + column),
                        chromaOfTexel(texture.ycbcr, channel, 1, y.first + row)},
                       layer);
  };
  if (!any(linear)) return texel(0, 0);
  return lerp(lerp(texel(0, 0), texel(1, 0), x.weight), lerp(texel(0, 1), texel(1, 1), x.weight), y.weight);
}

F32 sampleChannel(const ViewTexture& texture, const YcbcrChannel& channel, const std::array<F32, 2>& position,
                  I32 layer, Mask linear) {
  if (channel.data == nullptr) return 1;
  const bool isExplicit = texture.ycbcr.reconstructsExplicitly && channel.halved[0];
  const F32 code = isExplicit ? reconstructExplicitly(texture, channel, position, layer, linear)
                              : reconstructImplicitly(texture, channel, position, layer, linear);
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
