// Fetches from the first level of a 2D or 3D texture in a common format, and samples one that has no other level.
//
// Passes over the screen, shadow maps and fog read such textures many times for each pixel. With no level to choose,
// each half of a sample is a loop over a whole series, and so short that the CPU works on several of its rounds at
// once. Whatever is not that plain goes on to the general routine, which gives the same bits.
#include "runtime/texture/common_formats.h"
#include "runtime/texture/inside_filter.h"
#include "runtime/texture/lookup.h"
#include "runtime/texture/routines.h"

namespace tuff::simd {

// A sample between its halves.
struct PlacedTap {
  enum class Way : uint8_t {
    General,
    Filtered,  // In a volume, the share is that of the next slice.
    // In the rest each lane has one texel. The first offsets number them in a window, or are their own.
    Block,    // The window is that of a block of pixels,
    TwoRows,  // of a workgroup that is eight wide,
    OneRow,   // or of a wider one, where the texels are in the lanes' order.
    Scattered,
  };

  Footprint footprint;
  Way way;
};

static_assert(sizeof(PlacedTap) <= sizeof(SplitRequest::between));

namespace {

using Way = PlacedTap::Way;

[[gnu::noinline]] void swizzleResult(const ViewTexture& texture, TextureRequest& request) {
  setResult(request, swizzled(texture, load<Color>(&request.arguments[kTexel0])));
}

template <VkFormat Id>
TUFF_INLINE void finishWith(const ViewTexture& texture, TextureRequest& request, const Color& color) {
  setResult(request, normalizedCodes<Id>(color));
  if (!texture.swizzled) return;
  if (texture.onlyHidesAlpha()) return hideAlpha(kFormat<Id>, request);
  swizzleResult(texture, request);
}

// Places one texel for each of `lanes`, which is inside the level.
TUFF_INLINE Way placeSingleTexels(const TextureLevel& level, uint32_t bytes, bool readsWindows, I32 x, I32 y, I32 slice,
                                  LaneBits lanes, Footprint& footprint) {
  if (readsWindows && (bitsOf(slice != slice[0]) & lanes) == 0) {
    const WindowPlaces window(x, y, lanes);
    const I32 places = as<I32>(window.places);
    footprint.windowOffset = slice[0] * level.slicePitch + window.top() * level.rowPitch + window.left() * bytes;
    if (window.fits(4, 4, 0) && window.top() + 4 <= level.height) {
      footprint.offsets[0] = cornersInWindow<4>(places)[0];
      return Way::Block;
    }
    if (window.fits(8, 2, 0) && window.top() + 2 <= level.height) {
      footprint.offsets[0] = cornersInWindow<8>(places)[0];
      return Way::TwoRows;
    }
    if (lanes == kAllLanes && all(places == kLaneIndex)) return Way::OneRow;
  }
  const U32 offsets = as<U32>(slice) * level.slicePitch + as<U32>(y) * level.rowPitch + as<U32>(x) * bytes;
  footprint.offsets[0] = maskOf(lanes) ? as<I32>(offsets) : I32(0);
  return Way::Scattered;
}

// Deals out a window of sixteen texels that is `Width` wide.
template <uint32_t Bytes, uint32_t Width>
TUFF_INLINE TexelWords pickFromWindow(const ViewTexture& texture, const Footprint& footprint) {
  const std::byte* window = texture.data + footprint.windowOffset;
  const size_t pitch = texture.levels[0].rowPitch;
  if (texture.prefetches) {
#pragma unroll
    for (uint32_t row = 0; row < kLanes / Width; ++row) __builtin_prefetch(window + (kSmallWindow + row) * pitch);
  }
  TexelWords words = loadWindowTexels<Bytes, Width>(window, pitch);
#pragma unroll
  for (uint32_t word = 0; word < divideRoundingUp(Bytes, 4); ++word)
    words[word] = as<U32>(lookup(as<I32>(words[word]), footprint.offsets[0]));
  return words;
}

// The lanes that take no part get anything.
template <uint32_t Bytes>
TUFF_INLINE TexelWords loadSingleTexels(const ViewTexture& texture, Way way, const Footprint& footprint) {
  if constexpr (Bytes <= kLargestWindowedTexel) {
    if (way == Way::Block) [[likely]]
      return pickFromWindow<Bytes, 4>(texture, footprint);
    if (way == Way::TwoRows) return pickFromWindow<Bytes, 8>(texture, footprint);
    if (way == Way::OneRow) return loadRun(Bytes, texture.data + footprint.windowOffset);
  }
  return loadWords(Bytes, texture.data, footprint.offsets[0]);
}

template <VkFormat Id>
void fetchFirstLevel(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const LaneBits lanes = request.lanes;
  if (request.has(kLod) && (bitsOf(argument<I32>(request, kLod) != 0) & lanes) != 0)
    return readImage(base, sampler, request);
  constexpr uint32_t kBytes = kFormat<Id>.bytes;
  Footprint footprint;
  const Way way = placeSingleTexels(texture.levels[0], kBytes, kBytes <= kLargestWindowedTexel && texture.readsWindows,
                                    argument<I32>(request, kU), argument<I32>(request, kV), argument<I32>(request, kW),
                                    lanes, footprint);
  TexelWords words = loadSingleTexels<kBytes>(texture, way, footprint);
  for (U32& word : words) word = maskOf(lanes) ? word : U32(0);
  finishWith<Id>(texture, request, colorOf(decodeTexels<Id>(kFormat<Id>, words)));
}

using Requests = std::span<TextureRequest>;

// What all the samples of a series have in common. It is a copy, so that it stays in registers.
template <bool IsVolume, bool IsLinear>
class TapPlacer {
 public:
  TUFF_INLINE TapPlacer(const ViewTexture& texture, const Sampler& sampler, const TextureRequest& first)
      : level_(texture.levels[0]),
        modes_(sampler.addressModes),
        bytes_(texture.unpacked.bytes),
        lanes_(first.lanes),
        hasOffsets_(hasOffsets(first)),
        readsWindows_(texture.readsWindows) {}

  TUFF_INLINE Way place(const TextureRequest& request, Footprint& footprint) const {
    const Span x = spanOf(request, 0, level_.width);
    const Span y = spanOf(request, 1, level_.height);
    const Span z = IsVolume ? spanOf(request, 2, level_.depth) : Span{layerOf(request, level_.depth), F32(0)};
    Mask outside = isOutside(x.first, I32(level_.width - kReach)) | isOutside(y.first, I32(level_.height - kReach));
    if (IsVolume) outside |= isOutside(z.first, I32(level_.depth - kReach));
    if (anyOfOurs(outside)) [[unlikely]]
      return Way::General;
    if (!IsLinear || (!IsVolume && !anyOfOurs(x.weight + y.weight != 0)))
      return placeSingleTexels(level_, bytes_, readsWindows_, x.first, y.first, z.first, lanes_, footprint);
    footprint.rightWeight = x.weight;
    footprint.bottomWeight = y.weight;
    if (IsVolume) footprint.share = z.weight;
    if (!readsWindows_ || !placeWindow(x.first, y.first, z.first, footprint))
      placePairs(x.first, y.first, z.first, footprint);
    return Way::Filtered;
  }

 private:
  static constexpr uint32_t kReach = IsLinear ? 1 : 0;

  TUFF_INLINE bool anyOfOurs(Mask mask) const { return (bitsOf(mask) & lanes_) != 0; }

  TUFF_INLINE Span spanOf(const TextureRequest& request, uint32_t axis, uint32_t size) const {
    const F32 reduced = reduce(modes_[axis], argument<F32>(request, kU + axis));
    Span span = OneFilter<IsLinear>{}.spanOf(reduced, F32(static_cast<float>(size)));
    if (hasOffsets_) span.first += texelOffset(request, axis);
    return span;
  }

  TUFF_INLINE bool placeWindow(I32 x, I32 y, I32 slice, Footprint& footprint) const {
    const WindowPlaces window(x, y, lanes_);
    const bool isSmall = window.fits(kSmallWindow, kSmallWindow, 1);
    if (!(kHasLargeWindows ? window.fits(kLargeWindow, kLargeWindow, 1) : isSmall) || anyOfOurs(slice != slice[0]) ||
        window.top() + (isSmall ? kSmallWindow : kLargeWindow) > level_.height)
      return false;
    footprint.offsets[0] = as<I32>(window.places);
    footprint.windowOffset = slice[0] * level_.slicePitch + window.top() * level_.rowPitch + window.left() * bytes_;
    footprint.windowPitch = level_.rowPitch;
    footprint.kind = isSmall ? Footprint::Kind::SmallWindow : Footprint::Kind::LargeWindow;
    return true;
  }

  TUFF_INLINE void placePairs(I32 x, I32 y, I32 slice, Footprint& footprint) const {
    const U32 top = as<U32>(slice) * level_.slicePitch + as<U32>(y) * level_.rowPitch + as<U32>(x) * bytes_;
    footprint.offsets[0] = maskOf(lanes_) ? as<I32>(top) : I32(0);
    footprint.offsets[2] = maskOf(lanes_) ? as<I32>(top + level_.rowPitch) : I32(0);
    footprint.kind = Footprint::Kind::Pairs;
  }

  const TextureLevel level_;
  const std::array<VkSamplerAddressMode, 3> modes_;
  const uint32_t bytes_;
  const LaneBits lanes_;
  const bool hasOffsets_;
  const bool readsWindows_;
};

template <bool IsVolume, bool IsLinear>
[[gnu::noinline]] void placePlainTaps(const ViewTexture& texture, const Sampler& sampler, Requests requests,
                                      PlacedTap* tap) {
  const TapPlacer<IsVolume, IsLinear> placer(texture, sampler, requests[0]);
#pragma nounroll
  for (const TextureRequest& request : requests) {
    tap->way = placer.place(request, tap->footprint);
    ++tap;
  }
}

TUFF_INLINE bool isPlain(const Sampler* sampler, const TextureRequest& request) {
  return sampler != nullptr && sampler->plain && sampler->maxAnisotropy == 1 &&
         request.operation < SampleOperation::Gather && request.lanes != 0;
}

template <bool IsVolume>
TUFF_INLINE void placeTaps(const ViewTexture& texture, const Sampler& sampler, Requests requests, PlacedTap* taps) {
  if (sampler.linearMin) return placePlainTaps<IsVolume, true>(texture, sampler, requests, taps);
  placePlainTaps<IsVolume, false>(texture, sampler, requests, taps);
}

template <VkFormat Id>
TUFF_INLINE Color filterTap(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint) {
  const std::byte* data = texture.data;
  Color front;
  for (;; data += texture.levels[0].slicePitch) {
    const Color color = filterInside<Id>(texture, data, steps, footprint);
    if (texture.shape != TextureShape::Volume) return color;
    if (data != texture.data) return withShare<Id>(front, front, color, footprint.share);
    front = color;
  }
}

template <VkFormat Id>
void finishTaps(const ViewTexture& texture, const Sampler* sampler, Requests requests, const PlacedTap* tap) {
#pragma nounroll
  for (TextureRequest& request : requests) {
    const Footprint& footprint = tap->footprint;
    const Way way = tap++->way;
    if (way == Way::Filtered) {
      finishWith<Id>(texture, request, filterTap<Id>(texture, stepsOf(*sampler, request), footprint));
    } else if (way != Way::General) [[likely]] {
      const TexelWords words = loadSingleTexels<kFormat<Id>.bytes>(texture, way, footprint);
      finishWith<Id>(texture, request, colorOfTexel<Id>(texture, stepsOf(*sampler, request), words));
    } else {
      samplingRoutinesOf(texture.shape).sample(texture, sampler, request);
    }
  }
}

template <bool IsVolume>
TUFF_INLINE void sampleTaps(const Texture& base, const Sampler* sampler, Requests requests) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  std::array<PlacedTap, kSeriesRequests> taps;
  placeTaps<IsVolume>(texture, *sampler, requests, taps.data());
  texture.finishTaps(texture, sampler, requests, taps.data());
}

template <bool IsVolume>
void sample(const Texture& texture, const Sampler* sampler, TextureRequest& request) {
  if (!isPlain(sampler, request)) return samplingRoutinesOf(texture.shape).sample(texture, sampler, request);
  sampleTaps<IsVolume>(texture, sampler, {&request, 1});
}

template <bool IsVolume>
void sampleSeries(const Texture& texture, const Sampler* sampler, TextureRequest& first) {
  if (!isPlain(sampler, first)) return samplingRoutinesOf(texture.shape).series(texture, sampler, first);
  sampleTaps<IsVolume>(texture, sampler, {&first, first.seriesLength});
}

TUFF_INLINE PlacedTap& tapOf(TextureRequest& request) {
  return reinterpret_cast<PlacedTap&>(reinterpret_cast<SplitRequest&>(request).between);
}

template <bool IsVolume>
void beginSample(const Texture& texture, const Sampler* sampler, TextureRequest& request) {
  tapOf(request).way = Way::General;
  if (isPlain(sampler, request))
    placeTaps<IsVolume>(static_cast<const ViewTexture&>(texture), *sampler, {&request, 1}, &tapOf(request));
}

void finishSample(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  texture.finishTaps(texture, sampler, {&request, 1}, &tapOf(request));
}

template <bool IsVolume>
void setSamplingRoutines(Texture& texture) {
  texture.sample = sample<IsVolume>;
  texture.beginSample = beginSample<IsVolume>;
  texture.finishSample = finishSample;
  texture.sampleSeries = sampleSeries<IsVolume>;
}

}  // namespace

void pickFirstLevelRoutines(ViewTexture& texture) {
  const bool isVolume = texture.shape == TextureShape::Volume;
  const bool isOrdinary = (isVolume || texture.shape == TextureShape::Flat) && texture.sampleCount == 1 &&
                          texture.minLod < 1 && texture.read == readImage && !texture.stored->isCompressed();
  if (!isOrdinary || !texture.placesInside || !texture.switches.isOn(RendererOptimization::FirstLevels)) return;
  withCommonFormat(texture, [&]<VkFormat Id> {
    texture.read = fetchFirstLevel<Id>;
    texture.finishTaps = finishTaps<Id>;
    if (texture.levelCount == 1) (isVolume ? setSamplingRoutines<true> : setSamplingRoutines<false>)(texture);
  });
}

}  // namespace tuff::simd
