// Reads and writes of texel buffers. The shader has already taken out the lanes that its robustness mode forbids.
#include "runtime/texture/texel_buffer.h"

#include <bit>
#include <cstring>

#include "base/arithmetic.h"
#include "base/residency.h"
#include "base/simd_rows.h"
#include "descriptors/records.h"
#include "runtime/image/texel_codec.h"

namespace tuff {
namespace simd {
namespace {

struct TexelAccess {
  std::byte* data;
  uint32_t bytes;  // Of a texel.
  LaneBits lanes;
  I32 offsets;  // Zero in the other lanes.
};

TUFF_INLINE TexelAccess locate(const TexelBufferRecord& record, const Format& format,
                               const TexelBufferRequest& request) {
  const auto lanes = static_cast<LaneBits>(request.lanes);
  const U32 indices = load<U32>(&request.index) & as<U32>(maskOf(lanes));
  return {record.address(), format.bytes, lanes, as<I32>(indices * U32(format.bytes))};
}

// Whether the lanes' texels follow each other in memory.
TUFF_INLINE bool isRun(const TexelAccess& access) {
  return access.lanes == kAllLanes && std::has_single_bit(access.bytes) &&
         all(access.offsets - kLaneIndex * static_cast<int32_t>(access.bytes) == access.offsets[0]);
}

[[gnu::noinline]] TexelWords copyTexels(const TexelAccess& access) {
  std::array<std::array<uint32_t, 4>, kLanes> texels{};
  forEachLane(access.lanes, [&](uint32_t lane) {
    std::memcpy(texels[lane].data(), access.data + access.offsets[lane], access.bytes);
  });
  return loadColumns([&](uint32_t lane) { return texels[lane].data(); });
}

// A texel buffer may end where its memory does, so nothing past its last texel is loaded.
template <bool kFindsRuns>
TUFF_INLINE TexelWords loadTexelWords(const TexelAccess& access, uint32_t texels) {
  if (kFindsRuns && isRun(access)) return loadRun(access.bytes, access.data + access.offsets[0]);
  const Mask lanes = maskOf(access.lanes);
  const U32 wordsEnd = as<U32>(access.offsets) + alignUp(access.bytes, 4);
  if (access.bytes % 4 != 0 && any(lanes && wordsEnd > texels * access.bytes)) [[unlikely]]
    return copyTexels(access);
  return gatherWords(access.bytes, access.data, access.offsets, lanes);
}

template <bool kFindsRuns>
void read(uint64_t addressAndFormat, uint64_t texels, TexelBufferRequest& request) {
  const TexelBufferRecord record{addressAndFormat};
  const Format& format = record.format();
  if (format.bytes == 0) {
    request.texel = {};
    return;
  }
  const TexelWords words = loadTexelWords<kFindsRuns>(locate(record, format, request), static_cast<uint32_t>(texels));
  store(request.texel.data(), decodeTexels(format, words));
}

LaneBits unboundLanes(const Residency& sparse, const TexelAccess& access) {
  LaneBits unbound = 0;
  forEachLane(access.lanes, [&](uint32_t lane) {
    if (!sparse.isBound(access.data + access.offsets[lane])) unbound |= 1U << lane;
  });
  return unbound;
}

void reportResidency(uint64_t addressAndFormat, uint64_t, TexelBufferRequest& request) {
  const TexelBufferRecord record{addressAndFormat};
  const Residency* sparse = Residency::at(record.address());
  const LaneBits unbound = sparse != nullptr ? unboundLanes(*sparse, locate(record, record.format(), request)) : 0;
  store(request.texel.data(), maskOf(unbound) & 1);
}

template <bool kFindsRuns>
void write(uint64_t addressAndFormat, uint64_t, TexelBufferRequest& request) {
  const TexelBufferRecord record{addressAndFormat};
  const Format& format = record.format();
  if (format.bytes == 0) return;
  TexelAccess access = locate(record, format, request);
  if (Residency* sparse = Residency::at(access.data)) {
    sparse->noteWrite();
    access.lanes &= ~unboundLanes(*sparse, access);
  }
  const TexelWords words = encodeTexels(format, load<Texels>(request.texel.data()));
  if (kFindsRuns && isRun(access)) return storeRun(access.bytes, access.data + access.offsets[0], words);
  scatterWords(access.bytes, access.data, access.offsets, access.lanes, words);
}

}  // namespace
}  // namespace simd

template <>
const TexelBufferKernels& kernelsFor<TexelBufferKernels, kThisCpu>() {
  static constexpr TexelBufferKernels kKernels{{simd::read<true>, simd::write<true>, simd::reportResidency},
                                               {simd::read<false>, simd::write<false>, simd::reportResidency}};
  return kKernels;
}

}  // namespace tuff
