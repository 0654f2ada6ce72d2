// The formats that have texture routines of their own.
#pragma once

#include <array>
#include <utility>

#include "runtime/image/texel_codec.h"
#include "runtime/texture/view_texture.h"

namespace tuff::simd {

// The scaled formats stand for Unorm ones: see ViewTexture::filtersCodes. Depths match the colours of the same bits.
inline constexpr std::array kCommonFormats{
    VK_FORMAT_R8G8B8A8_USCALED,
    VK_FORMAT_B8G8R8A8_USCALED,
    VK_FORMAT_R8G8B8A8_SRGB,
    VK_FORMAT_B8G8R8A8_SRGB,
    VK_FORMAT_R8G8B8A8_SNORM,
    VK_FORMAT_R8_USCALED,
    VK_FORMAT_R8G8_USCALED,
    VK_FORMAT_R8G8_SNORM,
    VK_FORMAT_R5G6B5_UNORM_PACK16,
    VK_FORMAT_A2B10G10R10_UNORM_PACK32,
    VK_FORMAT_B10G11R11_UFLOAT_PACK32,
    VK_FORMAT_E5B9G9R9_UFLOAT_PACK32,
    VK_FORMAT_R16_UNORM,
    VK_FORMAT_R16G16_UNORM,
    VK_FORMAT_R16G16_SNORM,
    VK_FORMAT_R16G16B16A16_UNORM,
    VK_FORMAT_R16_SFLOAT,
    VK_FORMAT_R16G16_SFLOAT,
    VK_FORMAT_R16G16B16A16_SFLOAT,
    VK_FORMAT_X8_D24_UNORM_PACK32,
    VK_FORMAT_R32_SFLOAT,
    VK_FORMAT_R32G32_SFLOAT,
    VK_FORMAT_R32G32B32A32_SFLOAT,
};

// Blocks of three channels decode to texels of four, with an alpha of 1.
inline Format withDecodedAlpha(const ViewTexture& texture) {
  Format format = texture.unpacked;
  const Channel blue = format.channels[2];
  if (texture.stored->isCompressed() && blue.bits != 0)
    format.channels[3] = {static_cast<uint8_t>(blue.shift + blue.bits), blue.bits};
  return format;
}

// Calls visit.operator()<Id>() if the texture's texels are those of a common format.
template <class Visit>
void withCommonFormat(const ViewTexture& texture, const Visit& visit) {
  // Without AVX2 the instances are five times the size, so that rare CPU has only the first.
  constexpr size_t kCount = kThisCpu == Cpu::Baseline ? 1 : kCommonFormats.size();
  const auto tryOne = [&visit, own = withDecodedAlpha(texture)]<VkFormat Id> {
    const Format& common = kFormat<Id>;
    if (common.numeric == own.numeric && common.channels == own.channels && common.bytes == own.bytes)
      visit.template operator()<Id>();
  };
  [&]<size_t... Index>(std::index_sequence<Index...>) {
    (tryOne.template operator()<kCommonFormats[Index]>(), ...);
  }(std::make_index_sequence<kCount>());
}

}  // namespace tuff::simd
