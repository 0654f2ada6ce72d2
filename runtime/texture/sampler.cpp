#include "runtime/texture/sampler.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/cpu.h"

namespace tuff {
namespace {

StandardBorder standardBorderOf(VkBorderColor color) {
  switch (color) {
    case VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK: return StandardBorder::TransparentBlack;
    case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK: return StandardBorder::OpaqueBlack;
    case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE: return StandardBorder::OpaqueWhite;
    default: return StandardBorder::None;
  }
}

std::array<uint32_t, 4> channelsOf(VkBorderColor color) {
  constexpr auto kOne = std::bit_cast<uint32_t>(1.0F);
  switch (color) {
    case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK: return {0, 0, 0, kOne};
    case VK_BORDER_COLOR_INT_OPAQUE_BLACK: return {0, 0, 0, 1};
    case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE: return {kOne, kOne, kOne, kOne};
    case VK_BORDER_COLOR_INT_OPAQUE_WHITE: return {1, 1, 1, 1};
    default: return {};
  }
}

}  // namespace

float squareAtLod(float lod) {
  constexpr float kLimit = 60;
  return std::exp2(2 * std::max(-kLimit, std::min(kLimit, lod)));
}

Sampler::Sampler(const VkSamplerCreateInfo& info)
    : linearMag(info.magFilter == VK_FILTER_LINEAR),
      linearMin(info.minFilter == VK_FILTER_LINEAR),
      linearMip(info.mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR),
      cubicMag(info.magFilter == VK_FILTER_CUBIC_EXT),
      cubicMin(info.minFilter == VK_FILTER_CUBIC_EXT),
      unnormalized(info.unnormalizedCoordinates != VK_FALSE),
      seamlessCubes((info.flags & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) == 0),
      standardBorder(standardBorderOf(info.borderColor)),
      addressModes{info.addressModeU, info.addressModeV, info.addressModeW},
      compareOp(info.compareEnable != VK_FALSE ? info.compareOp : VK_COMPARE_OP_ALWAYS),
      lodBias(info.mipLodBias),
      minLod(info.minLod),
      maxLod(info.maxLod),
      biasSquare(squareAtLod(info.mipLodBias)),
      lodSquares{squareAtLod(info.minLod), squareAtLod(info.maxLod)},
      maxAnisotropy(1),
      border(channelsOf(info.borderColor)) {
  // Averaging several taps would blur a texture whose filters ask for sharp texels.
  if (info.anisotropyEnable != VK_FALSE && (linearMin || linearMag) && info.maxAnisotropy > 1) {
    maxAnisotropy = std::min<float>(info.maxAnisotropy, kMaxSamplerAnisotropy);
  }
  const bool customBorder =
      info.borderColor == VK_BORDER_COLOR_FLOAT_CUSTOM_EXT || info.borderColor == VK_BORDER_COLOR_INT_CUSTOM_EXT;
  for (const auto* next = static_cast<const VkBaseInStructure*>(info.pNext); next != nullptr; next = next->pNext) {
    if (next->sType == VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO) {
      reduction = reinterpret_cast<const VkSamplerReductionModeCreateInfo*>(next)->reductionMode;
    } else if (next->sType == VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT && customBorder) {
      std::copy_n(reinterpret_cast<const VkSamplerCustomBorderColorCreateInfoEXT*>(next)->customBorderColor.uint32, 4,
                  border.begin());
    }
  }
  plain = !unnormalized && reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE &&
          info.minFilter == info.magFilter && !cubicMin;
  uint32_t modes = uint32_t{plain} | uint32_t{linearMin} << 1 | uint32_t{linearMip} << 2 | uint32_t{seamlessCubes} << 3;
  for (const VkSamplerAddressMode mode : addressModes) modes = modes << 4 | mode;
  placement = std::bit_cast<decltype(placement)>(std::array{0.0F, lodBias, minLod, maxLod, maxAnisotropy});
  placement[0] = modes;
}

}  // namespace tuff
