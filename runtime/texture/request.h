// Takes the operands out of a TextureRequest, and puts the result in.
#pragma once

#include <array>

#include "base/simd.h"
#include "runtime/image/texel_codec.h"
#include "runtime/texture/view_texture.h"

namespace tuff::simd {

// Red, green, blue and alpha. Those of an integer format are only ever moved, so their bits survive as floats.
struct Color : std::array<F32, 4> {};

TUFF_INLINE Color colorOf(const Texels& texels) {
  return {{as<F32>(texels[0]), as<F32>(texels[1]), as<F32>(texels[2]), as<F32>(texels[3])}};
}

TUFF_INLINE Texels texelsOf(const Color& color) {
  return {as<U32>(color[0]), as<U32>(color[1]), as<U32>(color[2]), as<U32>(color[3])};
}

template <class V>
TUFF_INLINE V argument(const TextureRequest& request, uint32_t which) {
  return load<V>(&request.arguments[which]);
}

TUFF_INLINE bool hasOffsets(const TextureRequest& request) { return (request.given >> kOffsetU & 7) != 0; }

// The offset along one axis, which is held to a range that the arithmetic on it cannot overflow.
TUFF_INLINE I32 texelOffset(const TextureRequest& request, uint32_t axis) {
  constexpr int32_t kLimit = 64;
  if (!request.has(TextureArgument(kOffsetU + axis))) return 0;
  return clamp(argument<I32>(request, kOffsetU + axis), I32(-kLimit), I32(kLimit));
}

// The layer of an array that a sampling instruction asks for.
TUFF_INLINE I32 layerOf(const TextureRequest& request, uint32_t layers) {
  if (!request.has(kLayer)) return 0;
  return roundToInt(clamp(argument<F32>(request, kLayer), F32(0), F32(static_cast<float>(layers - 1))));
}

// Turns what ViewTexture::fetch gives into the format's values.
TUFF_INLINE Color normalized(const ViewTexture& texture, const Color& color) {
  if (!texture.filtersCodes) return color;
  const F32 alpha = texture.unpacked.hasChannel(3) ? normalize(color[3], 255) : color[3];
  return {{normalize(color[0], 255), normalize(color[1], 255), normalize(color[2], 255), alpha}};
}

TUFF_INLINE Color swizzled(const ViewTexture& texture, const Color& color) {
  if (!texture.swizzled) return color;
  const std::array<F32, 6> sources = {color[0], color[1], color[2],
                                      color[3], F32(0),   as<F32>(U32(oneOf(texture.unpacked)))};
  const std::array<uint8_t, 4>& from = texture.swizzle;
  return {{sources[from[0]], sources[from[1]], sources[from[2]], sources[from[3]]}};
}

TUFF_INLINE void setResult(TextureRequest& request, const Color& color) {
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) store(&request.arguments[kTexel0 + channel], color[channel]);
}

TUFF_INLINE void hideAlpha(const Format& format, TextureRequest& request) {
  store(&request.arguments[kTexel0 + 3], U32(oneOf(format)));
}

TUFF_INLINE void finish(const ViewTexture& texture, TextureRequest& request, const Color& color) {
  setResult(request, swizzled(texture, normalized(texture, color)));
}

}  // namespace tuff::simd
