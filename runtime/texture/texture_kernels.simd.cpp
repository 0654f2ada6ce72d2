// Reads and writes of single texels, and the choice of a texture's routines.
#include "runtime/texture/texture_kernels.h"

#include "base/simd_rows.h"
#include "runtime/texture/filtering.h"
#include "runtime/texture/routines.h"

namespace tuff {
namespace simd {
namespace {

struct Access {
  Tap tap;
  LaneBits lanes;
};

// The shader has already taken out of the request the lanes that its robustness mode forbids.
TUFF_INLINE Access locate(const ViewTexture& texture, const TextureRequest& request) {
  const I32 wantedLevel = request.has(kLod) ? argument<I32>(request, kLod) : I32(0);
  LaneBits lanes = request.lanes;
  if (texture.minLod >= 1) lanes &= bitsOf(wantedLevel >= static_cast<int32_t>(texture.minLod));
  // Zero in the other lanes, so that no product overflows.
  const Mask active = maskOf(lanes);
  const auto coordinate = [&](TextureArgument which) { return argument<I32>(request, which) & active; };
  const TexelLayout& layout = texture.storedLayout;
  const Level level = sliceOf(layout, levelOf(texture, layout, wantedLevel & active & I32(kLanes - 1)), coordinate(kW));
  Tap tap = tapAt(*texture.stored, level, coordinate(kU), coordinate(kV));
  if (request.has(kSample)) tap.offset += coordinate(kSample) * I32(texture.levels[0].samplePitch);
  return {tap, lanes};
}

// Whether the lanes' texels follow each other in memory.
TUFF_INLINE bool isRun(const ViewTexture& texture, const Access& access) {
  const int32_t bytes = texture.stored->bytes;
  return access.lanes == kAllLanes && texture.switches.isOn(RendererOptimization::TexelRuns) &&
         std::has_single_bit(static_cast<uint32_t>(bytes)) &&
         all(access.tap.offset - kLaneIndex * bytes == access.tap.offset[0]);
}

void write(const Texture& base, const Sampler*, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const Access access = locate(texture, request);
  const Format& format = *texture.stored;
  const TexelWords words = encodeTexels(format, load<Texels>(&request.arguments[kTexel0]));
  if (isRun(texture, access)) return storeRun(format.bytes, texture.data + access.tap.offset[0], words);
  scatterWords(format.bytes, texture.data, access.tap.offset, access.lanes, words);
}

uint64_t placementOf(const ViewTexture& texture) {
  static_assert(kMaxImageExtent <= 1 << 14 && kMaxImageLevels < 1 << 4);
  if (!texture.placesInside || texture.minLod != 0) return 0;
  const TextureLevel& first = texture.levels[0];
  const uint64_t size = (first.width - 1) | (first.height - 1) << 14 | uint64_t{first.depth - 1} << 28;
  return size << 5 | texture.levelCount << 1 | uint64_t{texture.readsWindows};
}

void pickRoutines(ViewTexture& texture, bool convertsYcbcr) {
  // What the view's format does not allow gives zero, since a shader may take it for another.
  const bool isSubsampled = texture.stored->halfWidthChroma;
  texture.read = isSubsampled ? kNullTexture.read : readImage;
  texture.write = isSubsampled || texture.stored->isCompressed() ? kNullTexture.write : write;
  pickFormatRoutines(texture);
  const SamplingRoutines& sampling = samplingRoutinesOf(texture.shape);
  texture.sample = convertsYcbcr ? sampleYcbcr : sampling.sample;
  const bool splits = texture.sample == sampling.sample;
  texture.beginSample = splits ? sampling.begin : kNullTexture.beginSample;
  texture.finishSample = splits ? sampling.finish : texture.sample;
  texture.sampleSeries = splits ? sampling.series : sampleInTurn;
  texture.placement = placementOf(texture);
  if (!convertsYcbcr) pickFirstLevelRoutines(texture);
}

}  // namespace

void readImage(const Texture& base, const Sampler*, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const Access access = locate(texture, request);
  finish(texture, request, texture.fetch(texture, access.tap, access.lanes));
}

}  // namespace simd

template <>
const TextureKernels& kernelsFor<TextureKernels, kThisCpu>() {
  static constexpr TextureKernels kKernels{simd::pickRoutines};
  return kKernels;
}

}  // namespace tuff
