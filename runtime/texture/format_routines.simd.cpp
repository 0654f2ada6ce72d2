// Fetches and bilinear filters: one pair for any format, and instances for the common ones, which give the same bits.
#include "runtime/compression/block_cache.h"
#include "runtime/image/texel_codec.h"
#include "runtime/texture/filtering.h"

namespace tuff::simd {
namespace {

template <VkFormat Id>
Color fetch(const ViewTexture& texture, const Tap& tap, LaneBits lanes) {
  const uint32_t bytes = rowOf<Id>(texture.unpacked).bytes;
  const TexelWords words = lanes == kAllLanes ? loadWords(bytes, texture.data, tap.offset)
                                              : gatherWords(bytes, texture.data, tap.offset, maskOf(lanes));
  return colorOf(decodeTexels<Id>(texture.unpacked, words));
}

Color fetchCompressed(const ViewTexture& texture, const Tap& tap, LaneBits lanes) {
  alignas(64) std::array<uint64_t, kLanes> texels{};
  readCompressedTexels(*texture.format, texture.data, as<Slot>(tap.offset), as<Slot>(tap.inBlock), lanes, texels);
  return colorOf(decodeTexels(texture.unpacked, loadRun(8, reinterpret_cast<const std::byte*>(texels.data()))));
}

// The left and the right texel of one row of a footprint. They are nearly always neighbours, and so take one load.
template <uint32_t Bytes>
TUFF_INLINE std::array<TexelWords, 2> loadRow(const std::byte* base, const Tap& left, const Tap& right,
                                              F32 rightWeight) {
  const TexelWords both = loadWords(2 * Bytes, base, left.offset);
  std::array<TexelWords, 2> row = {both, both};
  if constexpr (Bytes < 4) {
    row[1][0] >>= 8 * Bytes;
  } else {
    row[1] = {both[Bytes / 4], both[3]};
  }
  const Mask apart = (right.offset != left.offset + static_cast<int32_t>(Bytes)) & (rightWeight != 0);
  if (any(apart)) [[unlikely]] {
    row[1] = loadWords(Bytes, base, right.offset);
  }
  return row;
}

template <VkFormat Id>
Color filter(const ViewTexture& texture, const Footprint& footprint) {
  constexpr const Format& kRow = kFormat<Id>;
  if (footprint.replacesTexels()) return filterByTexel(texture, footprint);
  const F32 right = footprint.rightWeight;
  const auto top = loadRow<kRow.bytes>(texture.data, footprint.taps[0], footprint.taps[1], right);
  const auto bottom = loadRow<kRow.bytes>(texture.data, footprint.taps[2], footprint.taps[3], right);
  Color color;
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    const auto decode = [&](const TexelWords& words)
                            __attribute__((always_inline)) { return as<F32>(decodeChannel(kRow, channel, words)); };
    std::array<F32, 4> texels = {decode(top[0]), decode(top[1]), decode(bottom[0]), decode(bottom[1])};
    if constexpr (!kRow.hasChannel(1)) {
      if (channel == 0 && footprint.steps.reference != nullptr) compareDepths(texture, footprint.steps, texels);
    }
    const auto mix = [](F32 first, F32 second, F32 weight) {
      return kRow.isFloat() ? lerp(first, second, weight) : fma(second - first, weight, first);
    };
    color[channel] = !kRow.hasChannel(channel) ? texels[0]
                                               : mix(mix(texels[0], texels[1], right), mix(texels[2], texels[3], right),
                                                     footprint.bottomWeight);
  }
  return color;
}

struct FormatRoutines {
  const Format* format;
  ViewTexture::Fetch* fetch;
  ViewTexture::Filter* filter;
};

template <VkFormat Id>
constexpr FormatRoutines kRoutines = {&kFormat<Id>, fetch<Id>, filter<Id>};

// The scaled formats stand for Unorm ones: see ViewTexture::filtersCodes. Depths match the colours of the same bits.
constexpr FormatRoutines kCommonFormats[] = {
    kRoutines<VK_FORMAT_R8G8B8A8_USCALED>,
    kRoutines<VK_FORMAT_B8G8R8A8_USCALED>,
    kRoutines<VK_FORMAT_R8G8B8A8_SRGB>,
    kRoutines<VK_FORMAT_B8G8R8A8_SRGB>,
    kRoutines<VK_FORMAT_R8_USCALED>,
    kRoutines<VK_FORMAT_R8G8_USCALED>,
    kRoutines<VK_FORMAT_A2B10G10R10_UNORM_PACK32>,
    kRoutines<VK_FORMAT_B10G11R11_UFLOAT_PACK32>,
    kRoutines<VK_FORMAT_R16_UNORM>,
    kRoutines<VK_FORMAT_R16_SFLOAT>,
    kRoutines<VK_FORMAT_R16G16_SFLOAT>,
    kRoutines<VK_FORMAT_R16G16B16A16_SFLOAT>,
    kRoutines<VK_FORMAT_X8_D24_UNORM_PACK32>,
    kRoutines<VK_FORMAT_R32_SFLOAT>,
};

}  // namespace

void pickFormatRoutines(ViewTexture& texture) {
  const Format& own = texture.unpacked;
  texture.fetch = texture.format->isCompressed() ? fetchCompressed : fetch<kAnyFormat>;
  texture.filter = filterByTexel;
  if (texture.format->isCompressed()) return;
  for (const FormatRoutines& routines : kCommonFormats) {
    const Format& common = *routines.format;
    if (common.numeric != own.numeric || common.bytes != own.bytes || common.channels != own.channels) continue;
    texture.fetch = routines.fetch;
    texture.filter = routines.filter;
  }
}

}  // namespace tuff::simd
