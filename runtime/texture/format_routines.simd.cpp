// The routines that know the format: a set for any format, and quicker ones for the common formats. All give the same
// bits.
#include <span>

#include "runtime/image/texel_codec.h"
#include "runtime/texture/bilinear.h"
#include "runtime/texture/compressed_texels.h"
#include "runtime/texture/filtering.h"
#include "runtime/texture/window.h"

namespace tuff::simd {
namespace {

using Kind = Footprint::Kind;

template <VkFormat Id>
Color fetch(const ViewTexture& texture, const Tap& tap, LaneBits lanes) {
  const uint32_t bytes = rowOf<Id>(texture.unpacked).bytes;
  const TexelWords words = lanes == kAllLanes ? loadWords(bytes, texture.data, tap.offset)
                                              : gatherWords(bytes, texture.data, tap.offset, maskOf(lanes));
  return colorOf(decodeTexels<Id>(texture.unpacked, words));
}

Color fetchCompressed(const ViewTexture& texture, const Tap& tap, LaneBits lanes) {
  TexelWords words = loadCompressed<1, true>(texture, &tap, lanes)[0];
  for (U32& word : words) word &= as<U32>(maskOf(lanes));
  return colorOf(decodeTexels(texture.unpacked, words));
}

// A batch is usually a block of pixels, and the block below and to the right of it is soon to come.
TUFF_INLINE void prefetchNextBlock(const std::byte* data, const I32& offsets) {
  const LaneLoader row(data, offsets);
  const ptrdiff_t twoPixels = row.address(12) - row.address(0);
  for (const uint32_t diagonal : {0, 3, 12, 15}) __builtin_prefetch(row.address(diagonal) + 2 * twoPixels);
}

template <uint32_t Bytes>
TUFF_INLINE void prefetchNextWindow(const std::byte* window, const Footprint& footprint) {
  const auto places = reinterpret_cast<const std::array<int16_t, 2>*>(&footprint.offsets[0]);
  const ptrdiff_t pitch = footprint.windowPitch;
  const ptrdiff_t threePixels =
      (places[15][0] - places[0][0]) * ptrdiff_t{Bytes} + (places[15][1] - places[0][1]) * pitch;
  const std::byte* row = window + 2 * threePixels + kSmallWindow * Bytes;
#pragma unroll
  for (int32_t index = 0; index < kLargeWindow; ++index) __builtin_prefetch(row + index * pitch);
}

// Sixteen texels are fewer to decode than four for each lane.
template <VkFormat Id>
TUFF_INLINE Color filterSmallWindow(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint) {
  const std::byte* window = texture.sampledLayout.data + footprint.windowOffset;
  const Texels texels =
      decodeTexels<Id>(kFormat<Id>, loadWindowTexels<kFormat<Id>.bytes, kSmallWindow>(window, footprint.windowPitch));
  const std::array<I32, 4> corners = cornersInWindow<kSmallWindow>(footprint.offsets[0]);
  return blendValues<Id>(texture, steps, {footprint.rightWeight, footprint.bottomWeight},
                         [&](uint32_t channel, uint32_t corner) __attribute__((always_inline)) {
                           return as<F32>(lookup(as<I32>(texels[channel]), corners[corner]));
                         });
}

template <uint32_t Bytes>
TUFF_INLINE FootprintWords loadInside(const ViewTexture& texture, const Footprint& footprint) {
  const std::byte* data = texture.sampledLayout.data;
  if constexpr (kHasLargeWindows && Bytes <= kLargestWindowedTexel) {
    if (footprint.kind == Kind::LargeWindow) {
      if (texture.prefetches) prefetchNextWindow<Bytes>(data + footprint.windowOffset, footprint);
      return pickFromLargeWindow<Bytes>(data + footprint.windowOffset, footprint.windowPitch, footprint.offsets[0]);
    }
  }
  if (texture.prefetches) {
    prefetchNextBlock(data, footprint.offsets[0]);
    prefetchNextBlock(data, footprint.offsets[2]);
  }
  const TexelPairs top = loadPairs<Bytes>(data, footprint.offsets[0]);
  const TexelPairs bottom = loadPairs<Bytes>(data, footprint.offsets[2]);
  return {top.left, top.right, bottom.left, bottom.right};
}

template <VkFormat Id>
TUFF_INLINE Color filterOne(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint) {
  constexpr const Format& kRow = kFormat<Id>;
  if constexpr (kRow.bytes <= kLargestWindowedTexel) {
    if (footprint.kind == Kind::SmallWindow) return filterSmallWindow<Id>(texture, steps, footprint);
  }
  if (footprint.kind == Kind::One) {
    const std::byte* data = texture.sampledLayout.data;
    if (texture.prefetches) prefetchNextBlock(data, footprint.offsets[0]);
    Color color = colorOf(decodeTexels<Id>(kRow, loadWords(kRow.bytes, data, footprint.offsets[0])));
    if (!kRow.hasChannel(1) && steps.reference != nullptr) color[0] = comparedDepth(texture, steps, color[0]);
    return color;
  }
  FootprintWords words;
  if (footprint.kind != Kind::Apart) [[likely]] {
    words = loadInside<kRow.bytes>(texture, footprint);
    if constexpr (kRow.numeric == Numeric::Uscaled && kRow.bytes == 4)
      return blendBytes<Id>({words[0], words[1]}, {words[2], words[3]},
                            {footprint.rightWeight, footprint.bottomWeight});
  } else {
    FootprintWords loaded;
    loadFootprint(texture, footprint, loaded);
#pragma unroll
    for (uint32_t word = 0; word < divideRoundingUp<uint32_t>(kRow.bytes, 4); ++word) {
#pragma unroll
      for (uint32_t corner = 0; corner < 4; ++corner) words[corner][word] = loaded[corner][word];
    }
  }
  return blend<Id>(texture, steps, {words[0], words[1]}, {words[2], words[3]},
                   {footprint.rightWeight, footprint.bottomWeight});
}

template <VkFormat Id>
TUFF_INLINE Color withShare(const Color& average, const Color& first, Color color, F32 share) {
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    if (!kFormat<Id>.hasChannel(channel)) continue;
    color[channel] = kFormat<Id>.isFloat() ? addShare(average[channel], first[channel], color[channel], share)
                                           : fma(color[channel] - first[channel], share, average[channel]);
  }
  return color;
}

template <VkFormat Id>
TUFF_INLINE Color normalizedCodes(Color color) {
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) {
    if (kFormat<Id>.numeric == Numeric::Uscaled && kFormat<Id>.hasChannel(channel))
      color[channel] = normalize(color[channel], 255);
  }
  return color;
}

// An assignment of the whole would go through the stack.
TUFF_INLINE void setChannels(Color& destination, const Color& color) {
#pragma unroll
  for (uint32_t channel = 0; channel < 4; ++channel) destination[channel] = color[channel];
}

template <VkFormat Id>
void filter(const ViewTexture& texture, TexelSteps steps, std::span<const Footprint> footprints, Color& result) {
  Color first;
  // The filter needs every register, so `first` is kept in memory, and the average in `result`.
  asm("" : : "r"(&first));
  const Footprint* const last = &footprints.back();
  for (const Footprint* footprint = footprints.data();; ++footprint) {
    if (footprint->kind == Kind::Apart && footprint->hasComputedTexels()) [[unlikely]]
      return filterByTexel(texture, steps, footprints, result);
    Color color = filterOne<Id>(texture, steps, *footprint);
    if (footprint != footprints.data()) {
      color = withShare<Id>(result, first, color, footprint->share);
    } else if (footprint != last) {
      setChannels(first, color);
    }
    if (footprint == last) return setChannels(result, normalizedCodes<Id>(color));
    setChannels(result, color);
  }
}

struct FormatRoutines {
  const Format* format;
  ViewTexture::Fetch* fetch;
  ViewTexture::Filter* filter;
};

template <VkFormat Id>
constexpr FormatRoutines kRoutines = {&kFormat<Id>, fetch<Id>, filter<Id>};

// The scaled formats stand for Unorm ones: see ViewTexture::filtersCodes. Depths match the colours of the same bits.
template <Cpu Target>
std::span<const FormatRoutines> commonFormats() {
  // Without AVX2 the instances are five times the size, which is not worth it for so rare a CPU.
  if constexpr (Target == Cpu::Baseline) {
    return {};
  } else {
    static constexpr FormatRoutines kAll[] = {
        kRoutines<VK_FORMAT_R8G8B8A8_USCALED>,
        kRoutines<VK_FORMAT_B8G8R8A8_USCALED>,
        kRoutines<VK_FORMAT_R8G8B8A8_SRGB>,
        kRoutines<VK_FORMAT_B8G8R8A8_SRGB>,
        kRoutines<VK_FORMAT_R8G8B8A8_SNORM>,
        kRoutines<VK_FORMAT_R8_USCALED>,
        kRoutines<VK_FORMAT_R8G8_USCALED>,
        kRoutines<VK_FORMAT_R8G8_SNORM>,
        kRoutines<VK_FORMAT_R5G6B5_UNORM_PACK16>,
        kRoutines<VK_FORMAT_A2B10G10R10_UNORM_PACK32>,
        kRoutines<VK_FORMAT_B10G11R11_UFLOAT_PACK32>,
        kRoutines<VK_FORMAT_E5B9G9R9_UFLOAT_PACK32>,
        kRoutines<VK_FORMAT_R16_UNORM>,
        kRoutines<VK_FORMAT_R16G16_UNORM>,
        kRoutines<VK_FORMAT_R16G16_SNORM>,
        kRoutines<VK_FORMAT_R16G16B16A16_UNORM>,
        kRoutines<VK_FORMAT_R16_SFLOAT>,
        kRoutines<VK_FORMAT_R16G16_SFLOAT>,
        kRoutines<VK_FORMAT_R16G16B16A16_SFLOAT>,
        kRoutines<VK_FORMAT_X8_D24_UNORM_PACK32>,
        kRoutines<VK_FORMAT_R32_SFLOAT>,
        kRoutines<VK_FORMAT_R32G32_SFLOAT>,
        kRoutines<VK_FORMAT_R32G32B32A32_SFLOAT>,
    };
    return kAll;
  }
}

// Blocks of three channels decode to texels of four, with an alpha of 1.
Format withDecodedAlpha(const ViewTexture& texture) {
  Format format = texture.unpacked;
  const Channel blue = format.channels[2];
  if (texture.stored->isCompressed() && blue.bits != 0)
    format.channels[3] = {static_cast<uint8_t>(blue.shift + blue.bits), blue.bits};
  return format;
}

void encodeBorders(ViewTexture& texture) {
  Format format = withDecodedAlpha(texture);
  if (texture.filtersCodes) format.numeric = Numeric::Unorm;
  const auto encode = [&](StandardBorder border, float grey, float alpha) {
    const Color color{{F32(grey), F32(grey), F32(grey), F32(texture.unpacked.hasChannel(3) ? alpha : 1)}};
    const TexelWords words = encodeTexels(format, texelsOf(color));
    texture.borderWords[static_cast<uint32_t>(border)] = {words[0][0], words[1][0], words[2][0], words[3][0]};
  };
  encode(StandardBorder::TransparentBlack, 0, 0);
  encode(StandardBorder::OpaqueBlack, 0, 1);
  encode(StandardBorder::OpaqueWhite, 1, 1);
}

}  // namespace

void pickFormatRoutines(ViewTexture& texture) {
  const bool compressed = texture.stored->isCompressed();
  texture.fetch = compressed ? fetchCompressed : fetch<kAnyFormat>;
  texture.filter = filterByTexel;
  if (!texture.switches.isOn(RendererOptimization::TextureFilters)) return;

  const Format own = withDecodedAlpha(texture);
  for (const FormatRoutines& routines : commonFormats<kThisCpu>()) {
    const Format& common = *routines.format;
    if (common.numeric != own.numeric || common.channels != own.channels || common.bytes != own.bytes) continue;
    if (!compressed) texture.fetch = routines.fetch;
    texture.filter = routines.filter;
    texture.readsWindows =
        common.bytes <= kLargestWindowedTexel && texture.switches.isOn(RendererOptimization::TexelWindows);
    encodeBorders(texture);
  }
}

}  // namespace tuff::simd
