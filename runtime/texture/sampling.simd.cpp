// The specification's sampling steps, for every shape of texture and every sampler.
//
// Placement is one long chain of dependent steps, and the loads of the filter wait for its end. So a shader may begin
// several samples before it finishes the first, and the CPU then works on one while it waits for another.
#include "runtime/texture/cubic.h"
#include "runtime/texture/filtering.h"
#include "runtime/texture/lookup.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {
namespace {

TUFF_INLINE void filterInto(const ViewTexture& texture, const Sampler& sampler, std::span<const Footprint> footprints,
                            ViewTexture::Filter* filter, TextureRequest& request) {
  auto& result = reinterpret_cast<Color&>(request.arguments[kTexel0]);
  if (!texture.swizzled) [[likely]]
    return filter(texture, stepsOf(sampler, request), footprints, result);
  filter(texture, stepsOf(sampler, request), footprints, result);
  if (texture.onlyHidesAlpha()) return hideAlpha(texture.unpacked, request);
  result = swizzled(texture, result);
}

template <TextureShape Shape>
[[gnu::noinline]] void gather(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request) {
  if (texture.minLod >= 1) return setResult(request, {});
  const Lookup<Shape> lookup(texture, sampler, request);
  const AnyFilter filter{kAllLanes, sampler.unnormalized};
  Site site = lookup.siteOf(lookup.reduced(lookup.position(), filter), lookup.levelAt(0), filter);
  site.x.weight = site.y.weight = 0.5F;  // It needs all four texels.
  Footprint footprint;
  lookup.place(footprint, site, {request.lanes, kAllLanes, 0, sampler.unnormalized || hasOffsets(request)}, false);
  if (request.lanes == 0) return;
  const uint32_t component = request.has(kReference) ? 0 : request.gatherComponent % 4;
  setResult(request, gatherFootprint(texture, stepsOf(sampler, request), footprint, component));
}

// Replaces the result in `lanes`.
template <TextureShape Shape>
[[gnu::noinline]] void sampleCubic(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request,
                                   const LevelChoice& choice, LaneBits lanes) {
  const Lookup<Shape> lookup(texture, sampler, request);
  const AnyFilter filter{kAllLanes, sampler.unnormalized};
  const Position reduced = lookup.reduced(lookup.position(), filter);
  const auto filterLevel = [&](I32 index) {
    const Span z = lookup.spanOf(2, reduced, sizeAt(texture.levels[0].depth, index), filter);
    return filterCubic(texture, stepsOf(sampler, request), lookup.siteOf(reduced, lookup.levelAt(index), filter), z,
                       lanes);
  };
  Color color = filterLevel(choice.level);
  if (choice.blends(lanes))
    color = reduceWith(sampler.reduction, color, color, filterLevel(choice.nextLevel()), choice.weight);
  color = swizzled(texture, normalized(texture, color));
  for (uint32_t channel = 0; channel < 4; ++channel)
    color[channel] = maskOf(lanes) ? color[channel] : argument<F32>(request, kTexel0 + channel);
  setResult(request, color);
}

// Any sampler, or a query of the level of detail.
template <TextureShape Shape>
[[gnu::noinline]] void sampleInFull(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request) {
  const Lookup<Shape> lookup(texture, sampler, request);
  const Scale scale = lookup.scale(sampler.maxAnisotropy > 1);
  const F32 lod = lookup.biasedLod(scale);
  const LevelChoice choice = lookup.levelsAt(scale);
  if (request.operation == SampleOperation::QueryLod)
    return setResult(request, {{toFloat(choice.level) + choice.weight, lod}});

  const LaneBits minified = bitsOf(clamped(lod, sampler, request) > 0);
  const auto lanesOf = [&](bool magnifying, bool minifying) {
    return static_cast<LaneBits>(((magnifying ? ~minified : 0) | (minifying ? minified : 0)) & request.lanes);
  };
  const LaneBits cubic = lanesOf(sampler.cubicMag, sampler.cubicMin);
  if (cubic != request.lanes) {
    std::array<Footprint, Lookup<Shape>::kMaxFootprints> footprints;
    Footprint* end = footprints.data();
    lookup.placeProbes(end, scale, choice,
                       AnyFilter{lanesOf(sampler.linearMag, sampler.linearMin), sampler.unnormalized});
    const bool averages = sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
    filterInto(texture, sampler, {footprints.data(), end}, averages ? texture.filter : filterByTexel, request);
  }
  if (cubic != 0) sampleCubic<Shape>(texture, sampler, request, choice, cubic);
}

template <TextureShape Shape>
[[gnu::noinline]] void placeAnisotropic(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request,
                                        const Scale& scale, PlacedSample& placed) {
  const Lookup<Shape> lookup(texture, sampler, request);
  constexpr float kProbesThatFit = Lookup<Shape>::kIsVolume ? 1 : 2;
  const bool fits = (bitsOf(scale.probes > kProbesThatFit) & request.lanes) == 0;
  std::array<Footprint, Lookup<Shape>::kMaxFootprints> many;
  Footprint* const start = fits ? placed.footprints.data() : many.data();
  Footprint* end = start;
  lookup.placeProbes(end, scale, lookup.levelsAt(scale), OneFilter<true>{false});
  if (fits) {
    placed.count = end - start;
  } else {
    filterInto(texture, sampler, {start, end}, texture.filter, request);
  }
}

template <TextureShape Shape, bool IsLinear>
[[gnu::noinline]] void placePlain(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request,
                                  PlacedSample& placed) {
  const Lookup<Shape> lookup(texture, sampler, request);
  const LaneBits lanes = request.lanes;
  OneFilter<IsLinear> filter{texture.readsWindows};
  Footprint* end = placed.footprints.data();
  const bool isAnisotropic = IsLinear && sampler.maxAnisotropy > 1;
  if (texture.levelCount == 1 && !isAnisotropic) {
    lookup.placeLevel(end, lookup.reduced(lookup.position(), filter), lookup.levelAt(0), 1, lanes, filter);
  } else {
    const Scale scale = lookup.scale(isAnisotropic);
    if (isAnisotropic && (bitsOf(scale.probes > 1) & lanes) != 0)
      return placeAnisotropic<Shape>(texture, sampler, request, {scale.square, scale.probes, scale.majorAxis}, placed);
    const LevelChoice choice = lookup.levelsAt(scale);
    const bool blends = choice.blends(lanes);
    // A texture that is minified hardly ever fits into a small window.
    filter.isCompact &= kHasLargeWindows || !blends;
    const Position reduced = lookup.reduced(lookup.position(), filter);
    lookup.placeLevel(end, reduced, lookup.levelAt(choice.level), 1 - choice.weight, lanes, filter);
    // The next level does not wait for the weight.
    const I32 next = min(choice.level + 1, I32(texture.levelCount - 1));
    if (blends) lookup.placeLevel(end, reduced, lookup.levelAt(next), choice.weight, lanes, filter);
  }
  placed.count = end - placed.footprints.data();
}

template <TextureShape Shape>
TUFF_INLINE void place(const ViewTexture& texture, const Sampler* sampler, TextureRequest& request,
                       PlacedSample& placed) {
  placed.count = 0;
  if (sampler == nullptr) return setResult(request, {});
  if (sampler->plain && request.operation < SampleOperation::Gather) [[likely]] {
    if (sampler->linearMin) return placePlain<Shape, true>(texture, *sampler, request, placed);
    return placePlain<Shape, false>(texture, *sampler, request, placed);
  }
  if (request.operation == SampleOperation::Gather) return gather<Shape>(texture, *sampler, request);
  sampleInFull<Shape>(texture, *sampler, request);
}

TUFF_INLINE void finishPlaced(const ViewTexture& texture, const Sampler* sampler, TextureRequest& request,
                              const PlacedSample& placed) {
  if (placed.count != 0)
    filterInto(texture, *sampler, {placed.footprints.data(), placed.count}, texture.filter, request);
}

TUFF_INLINE PlacedSample& placedOf(TextureRequest& request) {
  return reinterpret_cast<PlacedSample&>(reinterpret_cast<SplitRequest&>(request).between);
}

// A material's textures mostly have one size and are sampled at one place, so only their addresses differ. Returns
// false where the sample needs a placement of its own.
[[gnu::noinline]] bool placeLike(const ViewTexture& texture, const Sampler* sampler, TextureRequest& request) {
  const auto& split = reinterpret_cast<const SplitRequest&>(request);
  if (split.alike->beginSample != texture.beginSample) return false;
  const auto& other = static_cast<const ViewTexture&>(*split.alike);
  const PlacedSample& model =
      placedOf(*reinterpret_cast<TextureRequest*>(reinterpret_cast<std::byte*>(&request) + split.toAlike));
  if (model.count == 0 || other.placement != texture.placement || texture.placement == 0) return false;
  if (sampler == nullptr || sampler->placement != split.alikeSampler->placement) return false;
  PlacedSample& placed = placedOf(request);
  for (uint32_t index = 0; index < model.count; ++index) {
    const Footprint& from = model.footprints[index];
    Footprint& to = placed.footprints[index];
    if (from.touchesEdge) return false;
    to.kind = from.kind;
    to.rightWeight = from.rightWeight;
    to.bottomWeight = from.bottomWeight;
    to.share = from.share;
    if (from.isWindow()) {
      to.offsets[0] = from.offsets[0];
      if (!addressWindow(texture, from.window, to)) return false;
      continue;
    }
    const I32 texels = from.offsets[Footprint::kTexels];
    const I32 planes = from.offsets[Footprint::kPlanes];
    const TexelLayout& layout = texture.sampledLayout;
    const Level level = sliceOf(layout, levelOf(texture, layout, planes & 15), planes >> 4);
    if (!addressTexels(texture, from.lanes, level, planes >> 4, texels & 0xffff, texels >> 16, to)) return false;
  }
  placed.count = model.count;
  return true;
}

template <TextureShape Shape>
void sample(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  PlacedSample placed;
  place<Shape>(texture, sampler, request, placed);
  finishPlaced(texture, sampler, request, placed);
}

template <TextureShape Shape>
void beginSample(const Texture& texture, const Sampler* sampler, TextureRequest& request) {
  const auto& view = static_cast<const ViewTexture&>(texture);
  const bool hasAlike = Shape != TextureShape::Line && reinterpret_cast<const SplitRequest&>(request).alike != nullptr;
  if (!hasAlike || !placeLike(view, sampler, request)) place<Shape>(view, sampler, request, placedOf(request));
}

void finishSample(const Texture& texture, const Sampler* sampler, TextureRequest& request) {
  finishPlaced(static_cast<const ViewTexture&>(texture), sampler, request, placedOf(request));
}

template <TextureShape Shape>
void sampleSeries(const Texture& base, const Sampler* sampler, TextureRequest& first) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const std::span requests(&first, first.seriesLength);
  std::array<PlacedSample, kSamplesInFlight> placed;
  for (size_t start = 0; start < requests.size(); start += placed.size()) {
    const size_t count = std::min(placed.size(), requests.size() - start);
#pragma nounroll
    for (size_t i = 0; i < count; ++i) place<Shape>(texture, sampler, requests[start + i], placed[i]);
#pragma nounroll
    for (size_t i = 0; i < count; ++i) finishPlaced(texture, sampler, requests[start + i], placed[i]);
  }
}

template <TextureShape Shape>
constexpr SamplingRoutines kRoutines{sample<Shape>, beginSample<Shape>, finishSample, sampleSeries<Shape>};

}  // namespace

const SamplingRoutines& samplingRoutinesOf(TextureShape shape) {
  switch (shape) {
    case TextureShape::Line: return kRoutines<TextureShape::Line>;
    case TextureShape::Cube: return kRoutines<TextureShape::Cube>;
    case TextureShape::Volume: return kRoutines<TextureShape::Volume>;
    default: return kRoutines<TextureShape::Flat>;
  }
}

}  // namespace tuff::simd
