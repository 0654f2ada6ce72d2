// Reads and writes of single texels, and the choice of a texture's routines.
#include "runtime/texture/texture_kernels.h"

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
  const Level level = sliceOf(texture, levelOf(texture, wantedLevel & active & I32(kLanes - 1)), coordinate(kW));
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

void readImage(const Texture& base, const Sampler*, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const Access access = locate(texture, request);
  finish(texture, request, texture.fetch(texture, access.tap, access.lanes));
}

// A texel buffer may end where its memory does, so nothing past a texel's last word is loaded.
void readBuffer(const Texture& base, const Sampler*, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const Access access = locate(texture, request);
  const Format& format = *texture.stored;
  const TexelWords words = isRun(texture, access)
                               ? loadRun(format.bytes, texture.data + access.tap.offset[0])
                               : gatherWords(format.bytes, texture.data, access.tap.offset, maskOf(access.lanes));
  setResult(request, colorOf(decodeTexels(format, words)));
}

void write(const Texture& base, const Sampler*, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const Access access = locate(texture, request);
  const Format& format = *texture.stored;
  const TexelWords words = encodeTexels(format, load<Texels>(&request.arguments[kTexel0]));
  if (isRun(texture, access)) return storeRun(format.bytes, texture.data + access.tap.offset[0], words);
  scatterWords(format.bytes, texture.data, access.tap.offset, access.lanes, words);
}

void pickRoutines(ViewTexture& texture, bool convertsYcbcr) {
  const bool isBuffer = texture.levels[0].rowPitch == 0;
  texture.read = isBuffer ? readBuffer : readImage;
  texture.write = write;
  pickFormatRoutines(texture);
  const bool flat = texture.shape == ViewTexture::Shape::Flat && texture.flat != nullptr;
  texture.sample = convertsYcbcr ? sampleYcbcr : flat ? sampleFlat : sampleAny;
}

}  // namespace
}  // namespace simd

template <>
const TextureKernels& kernelsFor<TextureKernels, kThisCpu>() {
  static constexpr TextureKernels kKernels{simd::pickRoutines};
  return kKernels;
}

}  // namespace tuff
