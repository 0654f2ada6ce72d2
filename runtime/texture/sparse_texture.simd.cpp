// Residency codes, and writes that leave unbound texels zero. Reads and samples of a sparse texture need nothing here.
#include "runtime/texture/sparse_texture.h"

#include "base/residency.h"
#include "runtime/texture/filtering.h"
#include "runtime/texture/routines.h"

namespace tuff {
namespace simd {
namespace {

// Of the lanes of a read or a write.
LaneBits unboundLanes(const ViewTexture& texture, const TextureRequest& request) {
  if (texture.sparse->isComplete()) return 0;
  const Format& format = *texture.stored;
  LaneBits unbound = 0;
  forEachLane(request.lanes, [&](uint32_t lane) {
    const auto given = [&](TextureArgument which) {
      return request.has(which) ? request.arguments[which].lanes[lane] : 0;
    };
    const TextureLevel& level = texture.levels[std::min(given(kLod), kMaxImageLevels - 1)];
    const uint64_t offset = level.offset + uint64_t{given(kU) / format.blockWidth} * format.bytes +
                            uint64_t{given(kV) / format.blockHeight} * level.rowPitch +
                            uint64_t{given(kW)} * level.slicePitch + uint64_t{given(kSample)} * level.samplePitch;
    if (!texture.sparse->isBound(texture.data + offset)) unbound |= 1U << lane;
  });
  return unbound;
}

// Stands for a fetch: red is 1 where the texel is unbound.
Color fetchUnbound(const ViewTexture& texture, const Tap& tap, LaneBits) {
  LaneBits unbound = 0;
  for (uint32_t lane = 0; lane < kLanes; ++lane)
    unbound |= (texture.sparse->isBound(texture.data + tap.offset[lane]) ? 0U : 1U) << lane;
  return {{maskOf(unbound) ? F32(1) : F32(0)}};
}

// The same texels in the same places, with whether each is unbound for its value. Y'CbCr is judged by its luma.
ViewTexture unboundTexelsOf(const ViewTexture& texture) {
  ViewTexture flags = texture;
  flags.fetch = fetchUnbound;
  flags.filter = filterByTexel;
  flags.fetchesEachTexel = true;
  flags.placesInside = false;
  flags.copy = nullptr;
  flags.unpacked = kFormat<VK_FORMAT_R32_SFLOAT>;
  flags.filtersCodes = false;
  flags.swizzled = false;
  flags.swizzle = {0, 1, 2, 3};
  if (texture.stored->halfWidthChroma)
    flags.stored = &formatOf(texture.stored->bytes == 4 ? VK_FORMAT_R16_UNORM : VK_FORMAT_R32_SFLOAT);
  return flags;
}

TUFF_INLINE void setCode(TextureRequest& request, TextureArgument which, Mask unbound) {
  store(&request.arguments[which], unbound & 1);
}

// The maximum over a footprint leaves out the texels of no weight, as the filter does.
void reportSampleResidency(const ViewTexture& texture, const Sampler& sampler, TextureRequest& request) {
  Sampler maximum = sampler;
  maximum.reduction = VK_SAMPLER_REDUCTION_MODE_MAX;
  maximum.plain = false;
  maximum.border = {};
  maximum.standardBorder = StandardBorder::None;
  request.given &= ~(1U << kReference);
  request.gatherComponent = 0;
  samplingRoutinesOf(texture.shape).sample(unboundTexelsOf(texture), &maximum, request);

  const auto isUnbound = [&](TextureArgument which) { return argument<F32>(request, which) != 0; };
  if (request.operation != SampleOperation::Gather) return setCode(request, kTexel0, isUnbound(kTexel0));
  setCode(request, kTexel0, isUnbound(kTexel0) | isUnbound(kTexel1) | isUnbound(kTexel2) | isUnbound(kTexel3));
  setCode(request, kTexel3, isUnbound(kTexel3));
}

void reportResidency(const Texture& base, const Sampler* sampler, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  if (texture.sparse->isComplete()) return reportResident(texture, sampler, request);
  if (sampler != nullptr) return reportSampleResidency(texture, *sampler, request);
  setCode(request, kTexel0, maskOf(unboundLanes(texture, request)));
  setCode(request, kTexel3, 0);
}

void writeWhereBound(const Texture& base, const Sampler*, TextureRequest& request) {
  const auto& texture = static_cast<const ViewTexture&>(base);
  texture.sparse->noteWrite();
  request.lanes &= ~unboundLanes(texture, request);
  texture.writeBound(texture, nullptr, request);
}

void heedResidency(ViewTexture& texture) {
  texture.sparse = Residency::at(texture.data);
  if (texture.sparse == nullptr) return;
  texture.residency = reportResidency;
  texture.writeBound = texture.write;
  texture.write = writeWhereBound;
}

}  // namespace
}  // namespace simd

template <>
const SparseTextureKernels& kernelsFor<SparseTextureKernels, kThisCpu>() {
  static constexpr SparseTextureKernels kKernels{simd::heedResidency};
  return kKernels;
}

}  // namespace tuff
