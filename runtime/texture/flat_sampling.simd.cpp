#include "runtime/texture/filtering.h"
#include "runtime/texture/lod.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {
namespace {

class FlatLookup {
 public:
  TUFF_INLINE FlatLookup(const ViewTexture& texture, const Sampler& sampler, const TextureRequest& request)
      : texture_(texture),
        sampler_(sampler),
        request_(request),
        u_(reduce(sampler.addressModes[0], argument<F32>(request, kU))),
        v_(reduce(sampler.addressModes[1], argument<F32>(request, kV))) {}

  TUFF_INLINE void placeLinear(Footprint& footprint, I32 levelIndex) const {
    const Level level = layerAt(levelIndex);
    place(footprint, texture_, level, linearAxis(0, u_, level.width), linearAxis(1, v_, level.height));
    footprint.steps = stepsOf(sampler_, request_);
  }

  TUFF_INLINE Color nearest(I32 levelIndex) const {
    const Level level = layerAt(levelIndex);
    const Axis x = axis(0, {nearestTexel(u_, toFloat(level.width))}, level.width);
    const Axis y = axis(1, {nearestTexel(v_, toFloat(level.height))}, level.height);
    return readTexel(texture_, stepsOf(sampler_, request_), tapAt(texture_, level, x.texels[0], y.texels[0]),
                     x.border[0] | y.border[0]);
  }

 private:
  TUFF_INLINE Level layerAt(I32 levelIndex) const {
    const Level level = levelOf(texture_, levelIndex);
    return request_.has(kLayer) ? sliceOf(texture_, level, layerOf(request_, texture_.levels[0].depth)) : level;
  }

  TUFF_INLINE Axis axis(uint32_t index, Span span, I32 size) const {
    const bool displaced = hasOffsets(request_);
    if (displaced) span.first += texelOffset(request_, index);
    return wrapSpan(sampler_.addressModes[index], span, size, displaced);
  }

  TUFF_INLINE Axis linearAxis(uint32_t index, F32 coordinate, I32 size) const {
    return axis(index, linearSpan(coordinate, toFloat(size)), size);
  }

  const ViewTexture& texture_;
  const Sampler& sampler_;
  const TextureRequest& request_;
  F32 u_;
  F32 v_;
};

TUFF_INLINE Color sampleLinear(const ViewTexture& texture, const FlatLookup& lookup, const LevelChoice& choice,
                               LaneBits lanes) {
  Footprint fine;
  lookup.placeLinear(fine, choice.level);
  if (!choice.blends(lanes)) return texture.filter(texture, fine);
  Footprint coarse;
  lookup.placeLinear(coarse, choice.nextLevel());
  return lerp(texture.filter(texture, fine), texture.filter(texture, coarse), choice.weight);
}

}  // namespace

void sampleFlat(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  if (!sampler->plain || request.operation >= SampleOperation::Gather) return sampleAny(base, sampler, request);
  const auto& texture = static_cast<const ViewTexture&>(base);
  LevelChoice choice{I32(0), F32(0)};
  if (texture.levelCount > 1)
    choice = chooseLevels(texture, *sampler, clamped(flatLod(texture, *sampler, request), *sampler, request));
  const FlatLookup lookup(texture, *sampler, request);
  if (sampler->linearMin) return finish(texture, request, sampleLinear(texture, lookup, choice, request.lanes));
  const Color fine = lookup.nearest(choice.level);
  finish(texture, request,
         choice.blends(request.lanes) ? lerp(fine, lookup.nearest(choice.nextLevel()), choice.weight) : fine);
}

}  // namespace tuff::simd
