// The routines that know the format: a set for any format, and quicker ones for the common formats.
#include <span>

#include "runtime/image/texel_codec.h"
#include "runtime/texture/bilinear.h"
#include "runtime/texture/compressed_texels.h"
#include "runtime/texture/filtering.h"
#include "runtime/texture/flat_sampling.h"
#include "runtime/texture/routines.h"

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
  TexelWords words = loadCompressed<1, true>(texture, &tap, lanes)[0];
  for (U32& word : words) word &= as<U32>(maskOf(lanes));
  return colorOf(decodeTexels(texture.unpacked, words));
}

// `Id` is what the blocks decode to, in one word.
template <VkFormat Id>
Color filterCompressed(const ViewTexture& texture, const Footprint& footprint) {
  if (footprint.replacesTexels()) return filterByTexel(texture, footprint);
  const std::array<TexelWords, 4> texels = loadCompressed<4, false>(texture, footprint.taps.data(), kAllLanes);
  return blend<Id>(texture, footprint.steps, {texels[0], texels[1]}, {texels[2], texels[3]},
                   {footprint.rightWeight, footprint.bottomWeight});
}

template <VkFormat Id>
Color filter(const ViewTexture& texture, const Footprint& footprint) {
  if (footprint.replacesTexels()) return filterByTexel(texture, footprint);
  const std::array<Tap, 4>& taps = footprint.taps;
  constexpr int32_t kBytes = kFormat<Id>.bytes;
  const Mask apart = (taps[1].offset != taps[0].offset + kBytes) | (taps[3].offset != taps[2].offset + kBytes);
  const BilinearWeights weights{footprint.rightWeight, footprint.bottomWeight};
  if (any(apart & (weights.right != 0))) [[unlikely]] {
    return filterByTexel(texture, footprint);
  }
  return blend<Id>(texture, footprint.steps, loadPairs<Id>(texture.data, taps[0].offset),
                   loadPairs<Id>(texture.data, taps[2].offset), weights);
}

struct FormatRoutines {
  const Format* format;
  ViewTexture::Fetch* fetch;
  ViewTexture::Filter* filter;
  FlatRoutines flat;
};

template <VkFormat Id>
constexpr FormatRoutines kRoutines = {
    &kFormat<Id>, fetch<Id>, filter<Id>, {sampleFlatLevels<Id, false>, sampleFlatLevels<Id, true>}};

template <VkFormat Id>
constexpr FormatRoutines kBlockRoutines = {&kFormat<Id>, fetchCompressed, filterCompressed<Id>};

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
    return kAll;
  }
}

constexpr FormatRoutines kCommonBlockFormats[] = {
    kBlockRoutines<VK_FORMAT_R8G8B8_USCALED>, kBlockRoutines<VK_FORMAT_R8G8B8A8_USCALED>,
    kBlockRoutines<VK_FORMAT_R8G8B8_SRGB>,    kBlockRoutines<VK_FORMAT_R8G8B8A8_SRGB>,
    kBlockRoutines<VK_FORMAT_R16_UNORM>,      kBlockRoutines<VK_FORMAT_R16G16_UNORM>,
};

}  // namespace

void pickFormatRoutines(ViewTexture& texture) {
  const Format& own = texture.unpacked;
  const bool compressed = texture.stored->isCompressed();
  const bool hasPlanes = texture.shape == TextureShape::Flat || texture.shape == TextureShape::Cube;
  texture.fetch = compressed ? fetchCompressed : fetch<kAnyFormat>;
  texture.filter = filterByTexel;
  if (!texture.switches.isOn(RendererOptimization::TextureFilters)) return;

  for (const FormatRoutines& routines : compressed ? kCommonBlockFormats : commonFormats<kThisCpu>()) {
    const Format& common = *routines.format;
    if (common.numeric != own.numeric || common.channels != own.channels) continue;
    texture.fetch = routines.fetch;
    texture.filter = routines.filter;
    if (hasPlanes && !compressed) texture.flat = &routines.flat;
  }
}

}  // namespace tuff::simd
