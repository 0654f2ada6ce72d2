// The specification's sampling steps in full, for every shape of texture and every sampler.
#include "runtime/texture/cube.h"
#include "runtime/texture/filtering.h"
#include "runtime/texture/lod.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {
namespace {

// Normalized, and on its face for a cube. An axis that the texture lacks is at the middle of its one texel.
using Position = std::array<F32, 3>;

// One instruction on one texture.
class Lookup {
 public:
  Lookup(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request);

  Color sample();
  Color gather();
  Color queryLod();

 private:
  bool isSeamless() const { return texture_.shape == TextureShape::Cube && sampler_.seamlessCubes; }
  Direction direction() const {
    return {argument<F32>(request_, kU), argument<F32>(request_, kV), argument<F32>(request_, kW)};
  }

  std::array<Derivatives, 3> derivatives() const;
  F32 biasedLod();
  LevelChoice levelsAt(F32 clampedLod) const;
  Color sampleAnisotropic(const LevelChoice& choice) const;
  Color sampleLevels(const Position& position, const LevelChoice& choice) const;
  Color sampleLevel(const Position& position, I32 levelIndex) const;
  Color sampleSlice(const Position& position, const Level& level, I32 slice, LaneBits border) const;
  Span spanOf(uint32_t axis, F32 coordinate, I32 size) const;
  Axis axisOf(uint32_t axis, const Span& span, I32 size) const;
  void placeFootprint(Footprint& footprint, const Position& position, const Level& level, I32 slice) const;
  void crossCubeEdges(Footprint& footprint, const Level& level, I32 x, I32 y) const;

  const ViewTexture& texture_;
  const Sampler& sampler_;
  TextureRequest& request_;
  uint32_t dimensions_;
  std::array<VkSamplerAddressMode, 3> modes_;
  bool anyLinear_ = true;
  FlatRoutine* shortWay_ = nullptr;
  Position position_;
  I32 face_ = 0;
  I32 layer_;  // Of a cube, that of the face.
  Mask linear_ = -1;
  F32 scaleSquare_;     // Unless the level of detail is explicit.
  F32 probes_ = 1;      // How many isotropic samples an anisotropic one averages,
  Position majorAxis_;  // and the line that they lie on.
};

Lookup::Lookup(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request)
    : texture_(texture),
      sampler_(sampler),
      request_(request),
      dimensions_(texture.shape == TextureShape::Line     ? 1
                  : texture.shape == TextureShape::Volume ? 3
                                                          : 2) {
  for (uint32_t axis = 0; axis < 3; ++axis) {
    position_[axis] = axis < dimensions_ ? argument<F32>(request, kU + axis) : F32(0.5F);
    modes_[axis] =
        axis < dimensions_ && !isSeamless() ? sampler.addressModes[axis] : VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  }
  if (texture.shape != TextureShape::Cube) {
    layer_ = layerOf(request, texture.levels[0].depth);
    return;
  }
  face_ = faceOf(direction());
  const FaceVector onFace = toFace(face_, direction());
  position_[0] = fma(onFace.s / onFace.major, F32(0.5F), F32(0.5F));
  position_[1] = fma(onFace.t / onFace.major, F32(0.5F), F32(0.5F));
  layer_ = layerOf(request, texture.levels[0].depth / kCubeFaces) * kCubeFaces + face_;
}

Color Lookup::sample() {
  const F32 lod = clamped(biasedLod(), sampler_, request_);
  linear_ = linearLanes(sampler_, lod);
  anyLinear_ = (bitsOf(linear_) & request_.lanes) != 0;
  const bool oneFilter = !anyLinear_ || (bitsOf(~linear_) & request_.lanes) == 0;
  if (texture_.flat != nullptr && oneFilter && !sampler_.unnormalized &&
      sampler_.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE) {
    shortWay_ = anyLinear_ ? texture_.flat->linear : texture_.flat->nearest;
  }
  const LevelChoice choice = levelsAt(lod);
  const bool anisotropic = (bitsOf(probes_ > 1) & request_.lanes) != 0;
  return anisotropic ? sampleAnisotropic(choice) : sampleLevels(position_, choice);
}

Color Lookup::gather() {
  if (texture_.minLod >= 1) return {};
  Footprint footprint;
  placeFootprint(footprint, position_, levelOf(texture_, 0), layer_);
  const std::array<Color, 4> texels = readFootprint(texture_, footprint);
  const uint32_t component = request_.has(kReference) ? 0 : request_.gatherComponent % 4;
  const auto pick = [&](uint32_t corner) {
    return swizzled(texture_, normalized(texture_, texels[corner]))[component];
  };
  return {{pick(2), pick(3), pick(1), pick(0)}};
}

Color Lookup::queryLod() {
  const F32 lod = biasedLod();
  const LevelChoice choice = levelsAt(clamped(lod, sampler_, request_));
  return {{toFloat(choice.level) + choice.weight, lod}};
}

std::array<Derivatives, 3> Lookup::derivatives() const {
  std::array<Derivatives, 3> result{};
  const bool cube = texture_.shape == TextureShape::Cube;
  for (uint32_t axis = 0; axis < (cube ? 3 : dimensions_); ++axis) result[axis] = derivativesOf(request_, axis);
  if (!cube) return result;
  const FaceVector at = toFace(face_, direction());
  const FaceVector across = toFace(face_, {result[0].across, result[1].across, result[2].across});
  const FaceVector down = toFace(face_, {result[0].down, result[1].down, result[2].down});
  const F32 inverse = 1 / at.major;
  const auto projected = [&](F32 value, F32 change, F32 majorChange) {
    return (change - value * inverse * majorChange) * inverse * 0.5F;
  };
  return {{{projected(at.s, across.s, across.major), projected(at.s, down.s, down.major)},
           {projected(at.t, across.t, across.major), projected(at.t, down.t, down.major)}}};
}

// Also works out the anisotropy.
F32 Lookup::biasedLod() {
  if (request_.operation == SampleOperation::ExplicitLod)
    return biased(argument<F32>(request_, kLod), sampler_, request_);
  const TextureLevel& base = texture_.levels[0];
  const std::array<uint32_t, 3> sizes = {base.width, base.height, base.depth};
  const std::array<Derivatives, 3> changes = derivatives();
  ScaleSquares squares(changes[0], sizes[0]);
  for (uint32_t axis = 1; axis < dimensions_; ++axis) squares.add(changes[axis], sizes[axis]);
  scaleSquare_ = squares.largest();
  if (sampler_.maxAnisotropy == 1) return biased(logOfRoot(scaleSquare_), sampler_, request_);

  // A footprint narrower than a texel counts as one texel wide: closer probes would read the same texels again.
  const F32 narrowest = max(min(squares.across, squares.down), F32(1));
  const F32 ratio = clamp(sqrt(squares.largest() / narrowest), F32(1), F32(sampler_.maxAnisotropy));
  // Rounding errors alone must not double the work on a surface that faces the viewer.
  constexpr float kSlack = 1.0F / 64;
  probes_ = ceil(ratio - kSlack);
  for (uint32_t axis = 0; axis < 3; ++axis)
    majorAxis_[axis] = squares.across > squares.down ? changes[axis].across : changes[axis].down;
  scaleSquare_ /= ratio * ratio;
  return biased(logOfRoot(scaleSquare_), sampler_, request_);
}

// It rounds as sampleFlat() does, which hands a whole batch over when one lane needs it.
TUFF_INLINE LevelChoice Lookup::levelsAt(F32 clampedLod) const {
  if (request_.has(kLod) || request_.has(kMinLod)) return chooseLevels(texture_, sampler_, clampedLod);
  return chooseLevelsByScale(texture_, sampler_, scaleSquare_);
}

Color Lookup::sampleAnisotropic(const LevelChoice& choice) const {
  Color average{};
  for (uint32_t index = 0; index < kMaxSamplerAnisotropy; ++index) {
    const auto probe = static_cast<float>(index + 1);
    const Mask counts = probes_ >= probe;
    if ((bitsOf(counts) & request_.lanes) == 0) break;
    const F32 along = (probe - 0.5F) / probes_ - 0.5F;
    Position position = position_;
    for (uint32_t axis = 0; axis < dimensions_; ++axis) {
      position[axis] = along != 0 ? fma(majorAxis_[axis], along, position[axis]) : position[axis];
    }
    const Color color = sampleLevels(position, choice);
    average = index == 0 ? color : combine(sampler_.reduction, average, color, counts ? F32(1 / probe) : F32(0));
  }
  return average;
}

Color Lookup::sampleLevels(const Position& position, const LevelChoice& choice) const {
  if (shortWay_ != nullptr &&
      shortWay_(texture_, sampler_, request_, position[0], position[1], layer_, choice.level, choice.weight)) {
    return load<Color>(&request_.arguments[kTexel0]);
  }
  Color color = sampleLevel(position, choice.level);
  if (choice.blends(request_.lanes))
    color = combine(sampler_.reduction, color, sampleLevel(position, choice.nextLevel()), choice.weight);
  return swizzled(texture_, normalized(texture_, color));
}

Color Lookup::sampleLevel(const Position& position, I32 levelIndex) const {
  const Level level = levelOf(texture_, levelIndex);
  if (texture_.shape != TextureShape::Volume) return sampleSlice(position, level, layer_, 0);
  const I32 depth = sizeAt(texture_.levels[0].depth, levelIndex);
  const Axis z = axisOf(2, spanOf(2, position[2], depth), depth);
  const Color front = sampleSlice(position, level, z.texels[0], z.border[0]);
  if (!anyLinear_) return front;
  return combine(sampler_.reduction, front, sampleSlice(position, level, z.texels[1], z.border[1]), z.weight);
}

Color Lookup::sampleSlice(const Position& position, const Level& level, I32 slice, LaneBits border) const {
  Footprint footprint;
  placeFootprint(footprint, position, level, slice);
  for (LaneBits& lanes : footprint.border) lanes |= border;
  if (!anyLinear_) return readTexel(texture_, footprint.steps, footprint.taps[0], footprint.border[0]);
  if (sampler_.reduction != VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE) return filterByTexel(texture_, footprint);
  return texture_.filter(texture_, footprint);
}

TUFF_INLINE Span Lookup::spanOf(uint32_t axis, F32 coordinate, I32 size) const {
  constexpr float kFarOutside = 2 * kMaxImageExtent;
  Span span = sampler_.unnormalized ? mixedSpan(clamp(coordinate, F32(-kFarOutside), F32(kFarOutside)), 1, linear_)
                                    : mixedSpan(isSeamless() ? clamp(coordinate, F32(0), F32(0x1.fffffep-1F))
                                                             : reduce(modes_[axis], coordinate),
                                                toFloat(size), linear_);
  if (axis < dimensions_ && texture_.shape != TextureShape::Cube) span.first += texelOffset(request_, axis);
  return span;
}

TUFF_INLINE Axis Lookup::axisOf(uint32_t axis, const Span& span, I32 size) const {
  return wrapSpan(modes_[axis], span, size, sampler_.unnormalized || hasOffsets(request_));
}

void Lookup::placeFootprint(Footprint& footprint, const Position& position, const Level& level, I32 slice) const {
  const Span x = spanOf(0, position[0], level.width);
  const Span y = spanOf(1, position[1], level.height);
  place(footprint, texture_, sliceOf(texture_, level, slice), axisOf(0, x, level.width), axisOf(1, y, level.height));
  footprint.steps = stepsOf(sampler_, request_);
  if (!isSeamless()) return;
  const Mask onEdge = isOutside(x.first, level.width - 1) | isOutside(y.first, level.height - 1);
  if ((bitsOf(onEdge & linear_) & request_.lanes) != 0) crossCubeEdges(footprint, level, x.first, y.first);
}

void Lookup::crossCubeEdges(Footprint& footprint, const Level& level, I32 x, I32 y) const {
  for (int32_t corner = 0; corner < 4; ++corner) {
    const CubeTexel wanted{face_, x + corner % 2, y + corner / 2};
    const CubeTexel found = overTheEdge(wanted, level.width);
    footprint.taps[corner] =
        tapAt(*texture_.stored, sliceOf(texture_, level, layer_ - face_ + found.face), found.x, found.y);
    footprint.cubeCorner[corner] = bitsOf(isOutside(wanted.x, level.width) & isOutside(wanted.y, level.width));
  }
}

TUFF_INLINE LevelChoice chooseFlatLevels(const ViewTexture& texture, const Sampler& sampler,
                                         const TextureRequest& request) {
  if (texture.levelCount == 1) return {I32(0), F32(0)};
  if (request.has(kLod) || request.has(kMinLod))
    return chooseLevels(texture, sampler, flatLod(texture, sampler, request));
  return chooseLevelsByScale(texture, sampler, flatScaleSquare(texture, request));
}

}  // namespace

void sampleFlat(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  if (sampler == nullptr || !sampler->plain || request.operation >= SampleOperation::Gather)
    return sampleAny(base, sampler, request);
  const auto& texture = static_cast<const ViewTexture&>(base);
  const LevelChoice choice = chooseFlatLevels(texture, *sampler, request);
  FlatRoutine* const routine = sampler->linearMin ? texture.flat->linear : texture.flat->nearest;
  if (!routine(texture, *sampler, request, argument<F32>(request, kU), argument<F32>(request, kV),
               layerOf(request, texture.levels[0].depth), choice.level, choice.weight)) {
    sampleAny(base, sampler, request);
  }
}

void sampleAny(const Texture& texture, const Sampler* sampler, TextureRequest& request) {
  if (sampler == nullptr) return setResult(request, {});
  Lookup lookup(static_cast<const ViewTexture&>(texture), *sampler, request);
  switch (request.operation) {
    case SampleOperation::Gather: return setResult(request, lookup.gather());
    case SampleOperation::QueryLod: return setResult(request, lookup.queryLod());
    default: return setResult(request, lookup.sample());
  }
}

}  // namespace tuff::simd
