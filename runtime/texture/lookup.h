// One sampling instruction on a texture of one shape: from its operands to a list of footprints.
#pragma once

#include "runtime/texture/cube.h"
#include "runtime/texture/footprint.h"
#include "runtime/texture/lod.h"
#include "runtime/texture/window.h"

namespace tuff::simd {

// Normalized, and on its face for a cube. An axis that the texture lacks is at the middle of its one texel.
using Position = std::array<F32, 3>;

// How much of the texture a pixel covers.
struct Scale {
  F32 square = 1;        // Of the scale factor of one probe.
  F32 probes = 1;        // How many isotropic samples an anisotropic one averages,
  Position majorAxis{};  // and the line that they lie on.
};

// The filter of a plain sampler, which is the same in every lane.
template <bool IsLinear>
struct OneFilter {
  bool isCompact;  // The batch is likely to fit into a window.

  TUFF_INLINE LaneBits linearLanes() const { return IsLinear ? kAllLanes : 0; }
  TUFF_INLINE bool isUnnormalized() const { return false; }
  TUFF_INLINE bool triesWindows() const { return IsLinear && isCompact; }
  TUFF_INLINE Span spanOf(F32 reduced, F32 scale) const {
    if (!IsLinear) return {nearestTexel(reduced, scale), F32(0)};
    const I32 position = linearPosition(reduced, scale);
    return {position >> kFractionBits, fractionOf(position)};
  }
};

// The filter of any sampler.
struct AnyFilter {
  LaneBits linear;
  bool unnormalized;

  TUFF_INLINE LaneBits linearLanes() const { return linear; }
  TUFF_INLINE bool isUnnormalized() const { return unnormalized; }
  TUFF_INLINE bool triesWindows() const { return false; }
  TUFF_INLINE Span spanOf(F32 reduced, F32 scale) const {
    return mixedSpan(reduced, unnormalized ? F32(1) : scale, maskOf(linear));
  }
};

// A place in one level, before it is wrapped.
struct Site {
  Level level;
  I32 slice;
  Span x;
  Span y;

  // A pass over the screen often samples the very centres of its texels.
  TUFF_INLINE bool hasWeights(LaneBits lanes) const { return (bitsOf(x.weight + y.weight != 0) & lanes) != 0; }
};

// All of it is inlined, so that it lives in registers.
template <TextureShape Shape>
class Lookup {
 public:
  static constexpr bool kIsCube = Shape == TextureShape::Cube;
  static constexpr bool kIsVolume = Shape == TextureShape::Volume;
  static constexpr uint32_t kDimensions = Shape == TextureShape::Line ? 1 : kIsVolume ? 3 : 2;
  static constexpr uint32_t kMaxFootprints = kMaxSamplerAnisotropy * (kIsVolume ? 4 : 2);

  TUFF_INLINE Lookup(const ViewTexture& texture, const Sampler& sampler, const TextureRequest& request)
      : texture_(texture), sampler_(sampler), request_(request), lanes_(request.lanes) {
#pragma unroll
    for (uint32_t axis = 0; axis < 3; ++axis)
      position_[axis] = axis < kDimensions ? argument<F32>(request, kU + axis) : F32(0.5F);
    if constexpr (kIsCube) {
      face_ = faceOf(direction());
      const FaceVector onFace = toFace(face_, direction());
      position_[0] = fma(onFace.s / onFace.major, F32(0.5F), F32(0.5F));
      position_[1] = fma(onFace.t / onFace.major, F32(0.5F), F32(0.5F));
      layer_ = layerOf(request, texture.levels[0].depth / kCubeFaces) * kCubeFaces + face_;
    } else if constexpr (!kIsVolume) {
      layer_ = layerOf(request, texture.levels[0].depth);
    }
  }

  TUFF_INLINE const Position& position() const { return position_; }

  TUFF_INLINE Scale scale(bool isAnisotropic) const {
    if (request_.operation == SampleOperation::ExplicitLod) return {};
    const TextureLevel& base = texture_.levels[0];
    const std::array<Derivatives, 3> changes = derivatives();
    ScaleSquares squares(changes[0], base.width);
    if (kDimensions > 1) squares.add(changes[1], base.height);
    if (kDimensions > 2) squares.add(changes[2], base.depth);
    if (!isAnisotropic) return {squares.largest()};

    // A footprint narrower than a texel counts as one texel wide: closer probes would read the same texels again.
    const F32 narrowest = max(min(squares.across, squares.down), F32(1));
    const F32 ratio = clamp(sqrt(squares.largest() / narrowest), F32(1), F32(sampler_.maxAnisotropy));
    // Rounding errors alone must not double the work on a surface that faces the viewer.
    constexpr float kSlack = 1.0F / 64;
    Scale scale{squares.largest() / (ratio * ratio), ceil(ratio - kSlack)};
#pragma unroll
    for (uint32_t axis = 0; axis < kDimensions; ++axis) {
      const F32 longer = squares.across > squares.down ? changes[axis].across : changes[axis].down;
      scale.majorAxis[axis] = scale.probes > 1 ? longer : F32(0);
    }
    return scale;
  }

  TUFF_INLINE F32 biasedLod(const Scale& scale) const {
    const bool isGiven = request_.operation == SampleOperation::ExplicitLod;
    return biased(isGiven ? argument<F32>(request_, kLod) : logOfRoot(scale.square), sampler_, request_);
  }

  TUFF_INLINE LevelChoice levelsAt(const Scale& scale) const {
    if (request_.has(kLod) || request_.has(kMinLod))
      return chooseLevels(texture_, sampler_, clamped(biasedLod(scale), sampler_, request_));
    return chooseLevelsByScale(texture_, sampler_, scale.square);
  }

  // Takes whole periods out of each coordinate.
  TUFF_INLINE Position reduced(Position position, const auto& filter) const {
    constexpr float kFarOutside = 2 * kMaxImageExtent;
#pragma unroll
    for (uint32_t axis = 0; axis < kDimensions; ++axis) {
      F32& coordinate = position[axis];
      if (filter.isUnnormalized()) {
        coordinate = clamp(coordinate, F32(-kFarOutside), F32(kFarOutside));
      } else if (kIsCube && sampler_.seamlessCubes) {
        coordinate = clamp(coordinate, F32(0), F32(0x1.fffffep-1F));
      } else {
        coordinate = reduce(sampler_.addressModes[axis], coordinate);
      }
    }
    return position;
  }

  TUFF_INLINE Level levelAt(I32 index) const { return levelOf(texture_, texture_.sampledLayout, index); }

  // A volume's site still needs its slice.
  TUFF_INLINE Site siteOf(const Position& reduced, const Level& level, const auto& filter) const {
    return {level, layer_, spanOf(0, reduced, level.width, filter), spanOf(1, reduced, level.height, filter)};
  }

  TUFF_INLINE Span spanOf(uint32_t axis, const Position& reduced, I32 size, const auto& filter) const {
    if (axis >= kDimensions) return {I32(0), F32(0)};
    Span span = filter.spanOf(reduced[axis], toFloat(size));
    if (!kIsCube && request_.has(TextureArgument(kOffsetU + axis))) [[unlikely]]
      span.first += texelOffset(request_, axis);
    return span;
  }

  // Appends a level's footprint, or a volume's two. The lanes whose share is zero need not be among `lanes`.
  TUFF_INLINE void placeLevel(Footprint*& next, const Position& reduced, const Level& level, F32 share, LaneBits lanes,
                              const auto& filter) const {
    Site site = siteOf(reduced, level, filter);
    const FootprintLanes how{lanes, filter.linearLanes(), 0, filter.isUnnormalized() || hasOffsets(request_)};
    if constexpr (!kIsVolume) {
      next->share = share;
      place(*next++, site, how, filter.triesWindows());
    } else {
      const I32 depth = sizeAt(texture_.levels[0].depth, level.index);
      const Axis z = wrapSpan(sampler_.addressModes[2], spanOf(2, reduced, depth, filter), depth, how.displaced);
      site.slice = z.texels[0];
      next->share = share * (1 - z.weight);
      place(*next++, site, {lanes, how.linear, z.border[0], how.displaced}, filter.triesWindows());
      if ((bitsOf(z.weight != 0) & lanes) == 0) return;
      site.slice = z.texels[1];
      next->share = share * z.weight;
      const bool repeatsFront = !next[-1].touchesEdge && texture_.copy == nullptr && (z.border[1] & lanes) == 0 &&
                                filter.triesWindows() &&
                                (!next[-1].isWindow() || (bitsOf(site.slice != site.slice[0]) & lanes) == 0);
      if (repeatsFront) {
        placeBehind(*next, next[-1], site, lanes);
      } else {
        place(*next, site, {lanes, how.linear, z.border[1], how.displaced}, filter.triesWindows());
      }
      ++next;
    }
  }

  // Appends the footprints of every probe in both levels.
  TUFF_INLINE void placeProbes(Footprint*& next, const Scale& scale, const LevelChoice& choice,
                               const auto& filter) const {
    const F32 inverse = 1 / scale.probes;
    const LaneBits blending = bitsOf(choice.weight != 0) & lanes_;
#pragma nounroll
    for (uint32_t index = 0; index < (blending != 0 ? 2 : 1); ++index) {
      const Level level = levelAt(index == 0 ? choice.level : choice.nextLevel());
      const F32 share = (index == 0 ? 1 - choice.weight : choice.weight) * inverse;
      LaneBits lanes = index == 0 ? lanes_ : blending;
      F32 middle = 0.5F;
      do {
        const F32 along = fma(middle, inverse, F32(-0.5F));
        Position probe = position_;
#pragma unroll
        for (uint32_t axis = 0; axis < kDimensions; ++axis)
          probe[axis] = fma(scale.majorAxis[axis], along, probe[axis]);
        placeLevel(next, reduced(probe, filter), level, maskOf(lanes) ? share : F32(0), lanes, filter);
        middle += 1;
        lanes &= bitsOf(scale.probes > middle);
      } while (lanes != 0);
    }
  }

  TUFF_INLINE void place(Footprint& footprint, const Site& site, const FootprintLanes& lanes, bool triesWindows) const {
    footprint.rightWeight = site.x.weight;
    footprint.bottomWeight = site.y.weight;
    if (!isInside(site, lanes) || !texture_.placesInside || !placeInside(footprint, site, lanes.all, triesWindows))
        [[unlikely]]
      placeAnywhere(texture_, sampler_, {lanes.all, lanes.linear, lanes.border, lanes.displaced}, footprint,
                    site.level.index, site.slice, site.x.first, site.y.first);
  }

 private:
  // Away from the edges, all address modes are alike. Returns whether every lane is there.
  TUFF_INLINE bool isInside(const Site& site, const FootprintLanes& lanes) const {
    const int32_t reach = lanes.linear != 0 ? 1 : 0;
    LaneBits outside = bitsOf(isOutside(site.x.first, site.level.width - reach)) | lanes.border;
    if (kDimensions > 1) outside |= bitsOf(isOutside(site.y.first, site.level.height - reach));
    return (outside & lanes.all) == 0;
  }

  // For a site that isInside(). Returns false where the texels are not at hand.
  TUFF_INLINE bool placeInside(Footprint& footprint, const Site& site, LaneBits lanes, bool triesWindows) const {
    const bool hasWeights = site.hasWeights(lanes);
    if (kDimensions > 1 && triesWindows && hasWeights && placeWindow(footprint, site, lanes)) return true;
    Level level = hasSlices() ? sliceOf(texture_.sampledLayout, site.level, site.slice) : site.level;
    if (kDimensions == 1) level.rowPitch = 0;
    footprint.kind = hasWeights ? Footprint::Kind::Pairs : Footprint::Kind::One;
    return addressTexels(texture_, lanes, level, site.slice, site.x.first, site.y.first, footprint);
  }

  TUFF_INLINE bool placeWindow(Footprint& footprint, const Site& site, LaneBits lanes) const {
    const uint32_t level = site.level.index[0];
    const uint32_t slice = hasSlices() ? site.slice[0] : 0;
    LaneBits apart = bitsOf(site.level.index != site.level.index[0]);
    if (hasSlices()) apart |= bitsOf(site.slice != site.slice[0]);
    const WindowPlaces window(site.x.first, site.y.first, lanes);
    const bool isSmall = window.fits(kSmallWindow, kSmallWindow, 1);
    if ((apart & lanes) != 0 || !(kHasLargeWindows ? window.fits(kLargeWindow, kLargeWindow, 1) : isSmall))
      return false;
    if (window.top() + (isSmall ? kSmallWindow : kLargeWindow) > texture_.levels[level].height) return false;
    footprint.offsets[0] = as<I32>(window.places);
    footprint.kind = isSmall ? Footprint::Kind::SmallWindow : Footprint::Kind::LargeWindow;
    return addressWindow(texture_, {window.origin, level, slice}, footprint);
  }

  // Makes the footprint of a volume's second slice from that of its first, which touches no edge.
  TUFF_INLINE void placeBehind(Footprint& footprint, const Footprint& front, const Site& site, LaneBits lanes) const {
    footprint.kind = front.kind;
    footprint.rightWeight = site.x.weight;
    footprint.bottomWeight = site.y.weight;
    if (!front.isWindow()) {
      const Level level = sliceOf(texture_.sampledLayout, site.level, site.slice);
      addressTexels(texture_, lanes, level, site.slice, site.x.first, site.y.first, footprint);
      return;
    }
    footprint.offsets[0] = front.offsets[0];
    addressWindow(texture_, {front.window.origin, front.window.level, static_cast<uint32_t>(site.slice[0])}, footprint);
  }

  TUFF_INLINE bool hasSlices() const { return kIsCube || kIsVolume || request_.has(kLayer); }

  TUFF_INLINE Direction direction() const {
    return {argument<F32>(request_, kU), argument<F32>(request_, kV), argument<F32>(request_, kW)};
  }

  TUFF_INLINE std::array<Derivatives, 3> derivatives() const {
    std::array<Derivatives, 3> result{};
#pragma unroll
    for (uint32_t axis = 0; axis < (kIsCube ? 3 : kDimensions); ++axis) result[axis] = derivativesOf(request_, axis);
    if (!kIsCube) return result;
    const FaceVector at = toFace(face_, direction());
    const FaceVector across = toFace(face_, {result[0].across, result[1].across, result[2].across});
    const FaceVector down = toFace(face_, {result[0].down, result[1].down, result[2].down});
    const F32 inverse = 1 / at.major;
    const auto projected = [&](F32 value, F32 change, F32 majorChange) {
      return fma(-value * inverse, majorChange, change) * (inverse * 0.5F);
    };
    return {{{projected(at.s, across.s, across.major), projected(at.s, down.s, down.major)},
             {projected(at.t, across.t, across.major), projected(at.t, down.t, down.major)}}};
  }

  const ViewTexture& texture_;
  const Sampler& sampler_;
  const TextureRequest& request_;
  LaneBits lanes_;
  Position position_;
  I32 face_ = 0;
  I32 layer_ = 0;  // Of a cube, that of the face.
};

}  // namespace tuff::simd
