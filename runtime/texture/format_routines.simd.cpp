// The routines that know the format: a set for any format, and quicker ones for the common formats. All give the same
// bits.
#include <span>

#include "runtime/image/texel_codec.h"
#include "runtime/texture/common_formats.h"
#include "runtime/texture/compressed_texels.h"
#include "runtime/texture/filtering.h"
#include "runtime/texture/inside_filter.h"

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

template <VkFormat Id>
TUFF_INLINE Color filterOne(const ViewTexture& texture, const TexelSteps& steps, const Footprint& footprint) {
  constexpr const Format& kRow = kFormat<Id>;
  if (footprint.kind == Kind::One) {
    const std::byte* data = texture.sampledLayout.data;
    if (texture.prefetches) prefetchNextBlock(data, footprint.offsets[0]);
    return colorOfTexel<Id>(texture, steps, loadWords(kRow.bytes, data, footprint.offsets[0]));
  }
  if (footprint.kind != Kind::Apart) [[likely]]
    return filterInside<Id>(texture, texture.sampledLayout.data, steps, footprint);
  FootprintWords words;
  loadFootprint(texture, footprint, words);
  return blend<Id>(texture, steps, {words[0], words[1]}, {words[2], words[3]},
                   {footprint.rightWeight, footprint.bottomWeight});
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

  withCommonFormat(texture, [&]<VkFormat Id> {
    if (!compressed) texture.fetch = fetch<Id>;
    texture.filter = filter<Id>;
    texture.readsWindows =
        kFormat<Id>.bytes <= kLargestWindowedTexel && texture.switches.isOn(RendererOptimization::TexelWindows);
    encodeBorders(texture);
  });
}

}  // namespace tuff::simd
