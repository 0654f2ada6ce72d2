// Reads and writes of single texels, and the choice of a texture's routines.
#include "runtime/texture/texture_kernels.h"

#include "runtime/texture/filtering.h"
#include "runtime/texture/routines.h"

namespace tuff {
namespace simd {
namespace {

struct Access {
  Tap tap;
  LaneBits lanes;  // Those that take part and are inside the view.
};

TUFF_INLINE Access locate(const ViewTexture& texture, const TextureRequest& request) {
  const auto coordinate = [&](uint32_t axis) {
    return as<I32>(argument<U32>(request, kU + axis) + as<U32>(texelOffset(request, axis)));
  };
  const I32 wantedLevel = request.has(kLod) ? argument<I32>(request, kLod) : I32(0);
  Mask outside = isOutside(wantedLevel, I32(texture.levelCount)) | (wantedLevel < static_cast<int32_t>(texture.minLod));
  const Level level = levelOf(texture, outside ? I32(0) : wantedLevel);
  const uint32_t baseDepth = texture.levels[0].depth;
  const I32 depth = texture.shape == ViewTexture::Shape::Volume ? sizeAt(baseDepth, level.index) : I32(baseDepth);
  const I32 x = coordinate(0);
  const I32 y = coordinate(1);
  const I32 z = coordinate(2);
  const I32 sample = request.has(kSample) ? argument<I32>(request, kSample) : I32(0);
  outside |= isOutside(x, level.width) | isOutside(y, level.height) | isOutside(z, depth) |
             isOutside(sample, I32(texture.sampleCount));

  // Zeroed first, so that no product overflows.
  Tap tap = tapAt(*texture.stored, sliceOf(texture, level, z & ~outside), x & ~outside, y & ~outside);
  tap.offset += (sample & ~outside) * I32(texture.levels[0].samplePitch);
  // sizeAt() gives an empty texel buffer one texel.
  return {tap, static_cast<LaneBits>(texture.levels[0].width == 0 ? 0 : request.lanes & ~bitsOf(outside))};
}

// Whether the lanes' texels follow each other in memory.
TUFF_INLINE bool isRun(const Access& access, int32_t bytes) {
  return access.lanes == kAllLanes && std::has_single_bit(static_cast<uint32_t>(bytes)) &&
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
  const TexelWords words = isRun(access, format.bytes)
                               ? loadRun(format.bytes, texture.data + access.tap.offset[0])
                               : gatherWords(format.bytes, texture.data, access.tap.offset, maskOf(access.lanes));
  setResult(request, colorOf(decodeTexels(format, words)));
}

void write(const Texture& base, const Sampler*, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  const Access access = locate(texture, request);
  const Format& format = *texture.stored;
  const TexelWords words = encodeTexels(format, load<Texels>(&request.arguments[kTexel0]));
  if (isRun(access, format.bytes)) return storeRun(format.bytes, texture.data + access.tap.offset[0], words);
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
