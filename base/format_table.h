// The one table of formats. It is a header so that routines for one format can read their row while they compile.
#pragma once

#include <iterator>

#include "base/format.h"

namespace tuff::format_table {

using enum Numeric;

inline constexpr VkImageAspectFlags kDepth = VK_IMAGE_ASPECT_DEPTH_BIT;
inline constexpr VkImageAspectFlags kStencil = VK_IMAGE_ASPECT_STENCIL_BIT;

inline constexpr Channels kR8{{{0, 8}}};
inline constexpr Channels kRg8{{{0, 8}, {8, 8}}};
inline constexpr Channels kRgb8{{{0, 8}, {8, 8}, {16, 8}}};
inline constexpr Channels kRgba8{{{0, 8}, {8, 8}, {16, 8}, {24, 8}}};
inline constexpr Channels kR16{{{0, 16}}};
inline constexpr Channels kRg16{{{0, 16}, {16, 16}}};
inline constexpr Channels kRgb16{{{0, 16}, {16, 16}, {32, 16}}};
inline constexpr Channels kRgba16{{{0, 16}, {16, 16}, {32, 16}, {48, 16}}};
inline constexpr Channels kR32{{{0, 32}}};
inline constexpr Channels kRg32{{{0, 32}, {32, 32}}};
inline constexpr Channels kRgb32{{{0, 32}, {32, 32}, {64, 32}}};
inline constexpr Channels kRgba32{{{0, 32}, {32, 32}, {64, 32}, {96, 32}}};
inline constexpr Channels kR64{{{0, 64}}};
inline constexpr Channels kRg64{{{0, 64}, {64, 64}}};
inline constexpr Channels kRgb64{{{0, 64}, {64, 64}, {128, 64}}};
inline constexpr Channels kRgba64{{{0, 64}, {64, 64}, {128, 64}, {192, 64}}};
inline constexpr Channels kBgr8{{{16, 8}, {8, 8}, {0, 8}}};
inline constexpr Channels kBgra8{{{16, 8}, {8, 8}, {0, 8}, {24, 8}}};
inline constexpr Channels kRgb10A2{{{0, 10}, {10, 10}, {20, 10}, {30, 2}}};
inline constexpr Channels kBgr10A2{{{20, 10}, {10, 10}, {0, 10}, {30, 2}}};

struct PlaneFormats {
  uint8_t bits;
  VkFormat oneChannel;
  VkFormat twoChannels;
};

inline constexpr PlaneFormats kPlanes8{8, VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_UNORM};
inline constexpr PlaneFormats kPlanes10{10, VK_FORMAT_R10X6_UNORM_PACK16, VK_FORMAT_R10X6G10X6_UNORM_2PACK16};
inline constexpr PlaneFormats kPlanes12{12, VK_FORMAT_R12X4_UNORM_PACK16, VK_FORMAT_R12X4G12X4_UNORM_2PACK16};
inline constexpr PlaneFormats kPlanes16{16, VK_FORMAT_R16_UNORM, VK_FORMAT_R16G16_UNORM};

constexpr Format depthStencil(VkFormat id, Numeric numeric, uint8_t bits, VkFormat depth) {
  return {.id = id,
          .numeric = numeric,
          .channels = {{{0, bits}}},
          .aspects = kDepth | kStencil,
          .planes = {depth, VK_FORMAT_S8_UINT}};
}

constexpr Format compressed(VkFormat id, Numeric numeric, uint8_t bytes, Channels decoded, Compression compression) {
  return {id, numeric, bytes, decoded, VK_IMAGE_ASPECT_COLOR_BIT, 4, 4, compression};
}

constexpr Format astc(VkFormat id, Numeric numeric, uint8_t width, uint8_t height) {
  return {id,     numeric,          16, numeric == Srgb ? kRgba8 : kRgba16, VK_IMAGE_ASPECT_COLOR_BIT, width,
          height, Compression::Astc};
}

// Two texels that share red and blue. The second one's green lies half a block after the first one's.
constexpr Format interleaved(VkFormat id, uint8_t bytes, Channels channels) {
  return {.id = id, .bytes = bytes, .channels = channels, .blockWidth = 2, .halfWidthChroma = true};
}

constexpr Format planar(VkFormat id, PlaneFormats formats, int planes, int subsampling) {
  const Channel channel{0, formats.bits};
  const VkFormat one = formats.oneChannel;
  return {.id = id,
          .channels = {channel, channel, channel},
          .planes = planes == 3 ? std::array{one, one, one} : std::array{one, formats.twoChannels, VK_FORMAT_UNDEFINED},
          .halfWidthChroma = subsampling != 444,
          .halfHeightChroma = subsampling == 420};
}

// In the order of the formats' values.
inline constexpr Format kRows[] = {
    {.aspects = 0},
    {VK_FORMAT_R4G4_UNORM_PACK8, Unorm, 1, {{{4, 4}, {0, 4}}}},
    {VK_FORMAT_R4G4B4A4_UNORM_PACK16, Unorm, 2, {{{12, 4}, {8, 4}, {4, 4}, {0, 4}}}},
    {VK_FORMAT_B4G4R4A4_UNORM_PACK16, Unorm, 2, {{{4, 4}, {8, 4}, {12, 4}, {0, 4}}}},
    {VK_FORMAT_R5G6B5_UNORM_PACK16, Unorm, 2, {{{11, 5}, {5, 6}, {0, 5}}}},
    {VK_FORMAT_B5G6R5_UNORM_PACK16, Unorm, 2, {{{0, 5}, {5, 6}, {11, 5}}}},
    {VK_FORMAT_R5G5B5A1_UNORM_PACK16, Unorm, 2, {{{11, 5}, {6, 5}, {1, 5}, {0, 1}}}},
    {VK_FORMAT_B5G5R5A1_UNORM_PACK16, Unorm, 2, {{{1, 5}, {6, 5}, {11, 5}, {0, 1}}}},
    {VK_FORMAT_A1R5G5B5_UNORM_PACK16, Unorm, 2, {{{10, 5}, {5, 5}, {0, 5}, {15, 1}}}},
    {VK_FORMAT_R8_UNORM, Unorm, 1, kR8},
    {VK_FORMAT_R8_SNORM, Snorm, 1, kR8},
    {VK_FORMAT_R8_USCALED, Uscaled, 1, kR8},
    {VK_FORMAT_R8_SSCALED, Sscaled, 1, kR8},
    {VK_FORMAT_R8_UINT, Uint, 1, kR8},
    {VK_FORMAT_R8_SINT, Sint, 1, kR8},
    {VK_FORMAT_R8_SRGB, Srgb, 1, kR8},
    {VK_FORMAT_R8G8_UNORM, Unorm, 2, kRg8},
    {VK_FORMAT_R8G8_SNORM, Snorm, 2, kRg8},
    {VK_FORMAT_R8G8_USCALED, Uscaled, 2, kRg8},
    {VK_FORMAT_R8G8_SSCALED, Sscaled, 2, kRg8},
    {VK_FORMAT_R8G8_UINT, Uint, 2, kRg8},
    {VK_FORMAT_R8G8_SINT, Sint, 2, kRg8},
    {VK_FORMAT_R8G8_SRGB, Srgb, 2, kRg8},
    {VK_FORMAT_R8G8B8_UNORM, Unorm, 3, kRgb8},
    {VK_FORMAT_R8G8B8_SNORM, Snorm, 3, kRgb8},
    {VK_FORMAT_R8G8B8_USCALED, Uscaled, 3, kRgb8},
    {VK_FORMAT_R8G8B8_SSCALED, Sscaled, 3, kRgb8},
    {VK_FORMAT_R8G8B8_UINT, Uint, 3, kRgb8},
    {VK_FORMAT_R8G8B8_SINT, Sint, 3, kRgb8},
    {VK_FORMAT_R8G8B8_SRGB, Srgb, 3, kRgb8},
    {VK_FORMAT_B8G8R8_UNORM, Unorm, 3, kBgr8},
    {VK_FORMAT_B8G8R8_SNORM, Snorm, 3, kBgr8},
    {VK_FORMAT_B8G8R8_USCALED, Uscaled, 3, kBgr8},
    {VK_FORMAT_B8G8R8_SSCALED, Sscaled, 3, kBgr8},
    {VK_FORMAT_B8G8R8_UINT, Uint, 3, kBgr8},
    {VK_FORMAT_B8G8R8_SINT, Sint, 3, kBgr8},
    {VK_FORMAT_B8G8R8_SRGB, Srgb, 3, kBgr8},
    {VK_FORMAT_R8G8B8A8_UNORM, Unorm, 4, kRgba8},
    {VK_FORMAT_R8G8B8A8_SNORM, Snorm, 4, kRgba8},
    {VK_FORMAT_R8G8B8A8_USCALED, Uscaled, 4, kRgba8},
    {VK_FORMAT_R8G8B8A8_SSCALED, Sscaled, 4, kRgba8},
    {VK_FORMAT_R8G8B8A8_UINT, Uint, 4, kRgba8},
    {VK_FORMAT_R8G8B8A8_SINT, Sint, 4, kRgba8},
    {VK_FORMAT_R8G8B8A8_SRGB, Srgb, 4, kRgba8},
    {VK_FORMAT_B8G8R8A8_UNORM, Unorm, 4, kBgra8},
    {VK_FORMAT_B8G8R8A8_SNORM, Snorm, 4, kBgra8},
    {VK_FORMAT_B8G8R8A8_USCALED, Uscaled, 4, kBgra8},
    {VK_FORMAT_B8G8R8A8_SSCALED, Sscaled, 4, kBgra8},
    {VK_FORMAT_B8G8R8A8_UINT, Uint, 4, kBgra8},
    {VK_FORMAT_B8G8R8A8_SINT, Sint, 4, kBgra8},
    {VK_FORMAT_B8G8R8A8_SRGB, Srgb, 4, kBgra8},
    {VK_FORMAT_A8B8G8R8_UNORM_PACK32, Unorm, 4, kRgba8},
    {VK_FORMAT_A8B8G8R8_SNORM_PACK32, Snorm, 4, kRgba8},
    {VK_FORMAT_A8B8G8R8_USCALED_PACK32, Uscaled, 4, kRgba8},
    {VK_FORMAT_A8B8G8R8_SSCALED_PACK32, Sscaled, 4, kRgba8},
    {VK_FORMAT_A8B8G8R8_UINT_PACK32, Uint, 4, kRgba8},
    {VK_FORMAT_A8B8G8R8_SINT_PACK32, Sint, 4, kRgba8},
    {VK_FORMAT_A8B8G8R8_SRGB_PACK32, Srgb, 4, kRgba8},
    {VK_FORMAT_A2R10G10B10_UNORM_PACK32, Unorm, 4, kBgr10A2},
    {VK_FORMAT_A2R10G10B10_SNORM_PACK32, Snorm, 4, kBgr10A2},
    {VK_FORMAT_A2R10G10B10_USCALED_PACK32, Uscaled, 4, kBgr10A2},
    {VK_FORMAT_A2R10G10B10_SSCALED_PACK32, Sscaled, 4, kBgr10A2},
    {VK_FORMAT_A2R10G10B10_UINT_PACK32, Uint, 4, kBgr10A2},
    {VK_FORMAT_A2R10G10B10_SINT_PACK32, Sint, 4, kBgr10A2},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, Unorm, 4, kRgb10A2},
    {VK_FORMAT_A2B10G10R10_SNORM_PACK32, Snorm, 4, kRgb10A2},
    {VK_FORMAT_A2B10G10R10_USCALED_PACK32, Uscaled, 4, kRgb10A2},
    {VK_FORMAT_A2B10G10R10_SSCALED_PACK32, Sscaled, 4, kRgb10A2},
    {VK_FORMAT_A2B10G10R10_UINT_PACK32, Uint, 4, kRgb10A2},
    {VK_FORMAT_A2B10G10R10_SINT_PACK32, Sint, 4, kRgb10A2},
    {VK_FORMAT_R16_UNORM, Unorm, 2, kR16},
    {VK_FORMAT_R16_SNORM, Snorm, 2, kR16},
    {VK_FORMAT_R16_USCALED, Uscaled, 2, kR16},
    {VK_FORMAT_R16_SSCALED, Sscaled, 2, kR16},
    {VK_FORMAT_R16_UINT, Uint, 2, kR16},
    {VK_FORMAT_R16_SINT, Sint, 2, kR16},
    {VK_FORMAT_R16_SFLOAT, Sfloat, 2, kR16},
    {VK_FORMAT_R16G16_UNORM, Unorm, 4, kRg16},
    {VK_FORMAT_R16G16_SNORM, Snorm, 4, kRg16},
    {VK_FORMAT_R16G16_USCALED, Uscaled, 4, kRg16},
    {VK_FORMAT_R16G16_SSCALED, Sscaled, 4, kRg16},
    {VK_FORMAT_R16G16_UINT, Uint, 4, kRg16},
    {VK_FORMAT_R16G16_SINT, Sint, 4, kRg16},
    {VK_FORMAT_R16G16_SFLOAT, Sfloat, 4, kRg16},
    {VK_FORMAT_R16G16B16_UNORM, Unorm, 6, kRgb16},
    {VK_FORMAT_R16G16B16_SNORM, Snorm, 6, kRgb16},
    {VK_FORMAT_R16G16B16_USCALED, Uscaled, 6, kRgb16},
    {VK_FORMAT_R16G16B16_SSCALED, Sscaled, 6, kRgb16},
    {VK_FORMAT_R16G16B16_UINT, Uint, 6, kRgb16},
    {VK_FORMAT_R16G16B16_SINT, Sint, 6, kRgb16},
    {VK_FORMAT_R16G16B16_SFLOAT, Sfloat, 6, kRgb16},
    {VK_FORMAT_R16G16B16A16_UNORM, Unorm, 8, kRgba16},
    {VK_FORMAT_R16G16B16A16_SNORM, Snorm, 8, kRgba16},
    {VK_FORMAT_R16G16B16A16_USCALED, Uscaled, 8, kRgba16},
    {VK_FORMAT_R16G16B16A16_SSCALED, Sscaled, 8, kRgba16},
    {VK_FORMAT_R16G16B16A16_UINT, Uint, 8, kRgba16},
    {VK_FORMAT_R16G16B16A16_SINT, Sint, 8, kRgba16},
    {VK_FORMAT_R16G16B16A16_SFLOAT, Sfloat, 8, kRgba16},
    {VK_FORMAT_R32_UINT, Uint, 4, kR32},
    {VK_FORMAT_R32_SINT, Sint, 4, kR32},
    {VK_FORMAT_R32_SFLOAT, Sfloat, 4, kR32},
    {VK_FORMAT_R32G32_UINT, Uint, 8, kRg32},
    {VK_FORMAT_R32G32_SINT, Sint, 8, kRg32},
    {VK_FORMAT_R32G32_SFLOAT, Sfloat, 8, kRg32},
    {VK_FORMAT_R32G32B32_UINT, Uint, 12, kRgb32},
    {VK_FORMAT_R32G32B32_SINT, Sint, 12, kRgb32},
    {VK_FORMAT_R32G32B32_SFLOAT, Sfloat, 12, kRgb32},
    {VK_FORMAT_R32G32B32A32_UINT, Uint, 16, kRgba32},
    {VK_FORMAT_R32G32B32A32_SINT, Sint, 16, kRgba32},
    {VK_FORMAT_R32G32B32A32_SFLOAT, Sfloat, 16, kRgba32},
    {VK_FORMAT_R64_UINT, Uint, 8, kR64},
    {VK_FORMAT_R64_SINT, Sint, 8, kR64},
    {VK_FORMAT_R64_SFLOAT, Sfloat, 8, kR64},
    {VK_FORMAT_R64G64_UINT, Uint, 16, kRg64},
    {VK_FORMAT_R64G64_SINT, Sint, 16, kRg64},
    {VK_FORMAT_R64G64_SFLOAT, Sfloat, 16, kRg64},
    {VK_FORMAT_R64G64B64_UINT, Uint, 24, kRgb64},
    {VK_FORMAT_R64G64B64_SINT, Sint, 24, kRgb64},
    {VK_FORMAT_R64G64B64_SFLOAT, Sfloat, 24, kRgb64},
    {VK_FORMAT_R64G64B64A64_UINT, Uint, 32, kRgba64},
    {VK_FORMAT_R64G64B64A64_SINT, Sint, 32, kRgba64},
    {VK_FORMAT_R64G64B64A64_SFLOAT, Sfloat, 32, kRgba64},
    {VK_FORMAT_B10G11R11_UFLOAT_PACK32, Ufloat, 4, {{{0, 11}, {11, 11}, {22, 10}}}},
    {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, SharedExponent, 4, {{{0, 9}, {9, 9}, {18, 9}}}},
    {VK_FORMAT_D16_UNORM, Unorm, 2, kR16, kDepth},
    {VK_FORMAT_X8_D24_UNORM_PACK32, Unorm, 4, {{{0, 24}}}, kDepth},
    {VK_FORMAT_D32_SFLOAT, Sfloat, 4, kR32, kDepth},
    {VK_FORMAT_S8_UINT, Uint, 1, kR8, kStencil},
    depthStencil(VK_FORMAT_D16_UNORM_S8_UINT, Unorm, 16, VK_FORMAT_D16_UNORM),
    depthStencil(VK_FORMAT_D24_UNORM_S8_UINT, Unorm, 24, VK_FORMAT_X8_D24_UNORM_PACK32),
    depthStencil(VK_FORMAT_D32_SFLOAT_S8_UINT, Sfloat, 32, VK_FORMAT_D32_SFLOAT),
    compressed(VK_FORMAT_BC1_RGB_UNORM_BLOCK, Unorm, 8, kRgb8, Compression::Bc1),
    compressed(VK_FORMAT_BC1_RGB_SRGB_BLOCK, Srgb, 8, kRgb8, Compression::Bc1),
    compressed(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, Unorm, 8, kRgba8, Compression::Bc1Alpha),
    compressed(VK_FORMAT_BC1_RGBA_SRGB_BLOCK, Srgb, 8, kRgba8, Compression::Bc1Alpha),
    compressed(VK_FORMAT_BC2_UNORM_BLOCK, Unorm, 16, kRgba8, Compression::Bc2),
    compressed(VK_FORMAT_BC2_SRGB_BLOCK, Srgb, 16, kRgba8, Compression::Bc2),
    compressed(VK_FORMAT_BC3_UNORM_BLOCK, Unorm, 16, kRgba8, Compression::Bc3),
    compressed(VK_FORMAT_BC3_SRGB_BLOCK, Srgb, 16, kRgba8, Compression::Bc3),
    compressed(VK_FORMAT_BC4_UNORM_BLOCK, Unorm, 8, kR16, Compression::Bc4),
    compressed(VK_FORMAT_BC4_SNORM_BLOCK, Snorm, 8, kR16, Compression::Bc4),
    compressed(VK_FORMAT_BC5_UNORM_BLOCK, Unorm, 16, kRg16, Compression::Bc5),
    compressed(VK_FORMAT_BC5_SNORM_BLOCK, Snorm, 16, kRg16, Compression::Bc5),
    compressed(VK_FORMAT_BC6H_UFLOAT_BLOCK, Ufloat, 16, kRgb16, Compression::Bc6h),
    compressed(VK_FORMAT_BC6H_SFLOAT_BLOCK, Sfloat, 16, kRgb16, Compression::Bc6h),
    compressed(VK_FORMAT_BC7_UNORM_BLOCK, Unorm, 16, kRgba8, Compression::Bc7),
    compressed(VK_FORMAT_BC7_SRGB_BLOCK, Srgb, 16, kRgba8, Compression::Bc7),
    compressed(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, Unorm, 8, kRgb8, Compression::Etc2),
    compressed(VK_FORMAT_ETC2_R8G8B8_SRGB_BLOCK, Srgb, 8, kRgb8, Compression::Etc2),
    compressed(VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, Unorm, 8, kRgba8, Compression::Etc2Alpha1),
    compressed(VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK, Srgb, 8, kRgba8, Compression::Etc2Alpha1),
    compressed(VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, Unorm, 16, kRgba8, Compression::Etc2Alpha8),
    compressed(VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK, Srgb, 16, kRgba8, Compression::Etc2Alpha8),
    compressed(VK_FORMAT_EAC_R11_UNORM_BLOCK, Unorm, 8, kR16, Compression::EacR),
    compressed(VK_FORMAT_EAC_R11_SNORM_BLOCK, Snorm, 8, kR16, Compression::EacR),
    compressed(VK_FORMAT_EAC_R11G11_UNORM_BLOCK, Unorm, 16, kRg16, Compression::EacRg),
    compressed(VK_FORMAT_EAC_R11G11_SNORM_BLOCK, Snorm, 16, kRg16, Compression::EacRg),
    astc(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, Unorm, 4, 4),
    astc(VK_FORMAT_ASTC_4x4_SRGB_BLOCK, Srgb, 4, 4),
    astc(VK_FORMAT_ASTC_5x4_UNORM_BLOCK, Unorm, 5, 4),
    astc(VK_FORMAT_ASTC_5x4_SRGB_BLOCK, Srgb, 5, 4),
    astc(VK_FORMAT_ASTC_5x5_UNORM_BLOCK, Unorm, 5, 5),
    astc(VK_FORMAT_ASTC_5x5_SRGB_BLOCK, Srgb, 5, 5),
    astc(VK_FORMAT_ASTC_6x5_UNORM_BLOCK, Unorm, 6, 5),
    astc(VK_FORMAT_ASTC_6x5_SRGB_BLOCK, Srgb, 6, 5),
    astc(VK_FORMAT_ASTC_6x6_UNORM_BLOCK, Unorm, 6, 6),
    astc(VK_FORMAT_ASTC_6x6_SRGB_BLOCK, Srgb, 6, 6),
    astc(VK_FORMAT_ASTC_8x5_UNORM_BLOCK, Unorm, 8, 5),
    astc(VK_FORMAT_ASTC_8x5_SRGB_BLOCK, Srgb, 8, 5),
    astc(VK_FORMAT_ASTC_8x6_UNORM_BLOCK, Unorm, 8, 6),
    astc(VK_FORMAT_ASTC_8x6_SRGB_BLOCK, Srgb, 8, 6),
    astc(VK_FORMAT_ASTC_8x8_UNORM_BLOCK, Unorm, 8, 8),
    astc(VK_FORMAT_ASTC_8x8_SRGB_BLOCK, Srgb, 8, 8),
    astc(VK_FORMAT_ASTC_10x5_UNORM_BLOCK, Unorm, 10, 5),
    astc(VK_FORMAT_ASTC_10x5_SRGB_BLOCK, Srgb, 10, 5),
    astc(VK_FORMAT_ASTC_10x6_UNORM_BLOCK, Unorm, 10, 6),
    astc(VK_FORMAT_ASTC_10x6_SRGB_BLOCK, Srgb, 10, 6),
    astc(VK_FORMAT_ASTC_10x8_UNORM_BLOCK, Unorm, 10, 8),
    astc(VK_FORMAT_ASTC_10x8_SRGB_BLOCK, Srgb, 10, 8),
    astc(VK_FORMAT_ASTC_10x10_UNORM_BLOCK, Unorm, 10, 10),
    astc(VK_FORMAT_ASTC_10x10_SRGB_BLOCK, Srgb, 10, 10),
    astc(VK_FORMAT_ASTC_12x10_UNORM_BLOCK, Unorm, 12, 10),
    astc(VK_FORMAT_ASTC_12x10_SRGB_BLOCK, Srgb, 12, 10),
    astc(VK_FORMAT_ASTC_12x12_UNORM_BLOCK, Unorm, 12, 12),
    astc(VK_FORMAT_ASTC_12x12_SRGB_BLOCK, Srgb, 12, 12),
    astc(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, Sfloat, 4, 4),
    astc(VK_FORMAT_ASTC_5x4_SFLOAT_BLOCK, Sfloat, 5, 4),
    astc(VK_FORMAT_ASTC_5x5_SFLOAT_BLOCK, Sfloat, 5, 5),
    astc(VK_FORMAT_ASTC_6x5_SFLOAT_BLOCK, Sfloat, 6, 5),
    astc(VK_FORMAT_ASTC_6x6_SFLOAT_BLOCK, Sfloat, 6, 6),
    astc(VK_FORMAT_ASTC_8x5_SFLOAT_BLOCK, Sfloat, 8, 5),
    astc(VK_FORMAT_ASTC_8x6_SFLOAT_BLOCK, Sfloat, 8, 6),
    astc(VK_FORMAT_ASTC_8x8_SFLOAT_BLOCK, Sfloat, 8, 8),
    astc(VK_FORMAT_ASTC_10x5_SFLOAT_BLOCK, Sfloat, 10, 5),
    astc(VK_FORMAT_ASTC_10x6_SFLOAT_BLOCK, Sfloat, 10, 6),
    astc(VK_FORMAT_ASTC_10x8_SFLOAT_BLOCK, Sfloat, 10, 8),
    astc(VK_FORMAT_ASTC_10x10_SFLOAT_BLOCK, Sfloat, 10, 10),
    astc(VK_FORMAT_ASTC_12x10_SFLOAT_BLOCK, Sfloat, 12, 10),
    astc(VK_FORMAT_ASTC_12x12_SFLOAT_BLOCK, Sfloat, 12, 12),
    interleaved(VK_FORMAT_G8B8G8R8_422_UNORM, 4, {{{24, 8}, {0, 8}, {8, 8}}}),
    interleaved(VK_FORMAT_B8G8R8G8_422_UNORM, 4, {{{16, 8}, {8, 8}, {0, 8}}}),
    planar(VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, kPlanes8, 3, 420),
    planar(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, kPlanes8, 2, 420),
    planar(VK_FORMAT_G8_B8_R8_3PLANE_422_UNORM, kPlanes8, 3, 422),
    planar(VK_FORMAT_G8_B8R8_2PLANE_422_UNORM, kPlanes8, 2, 422),
    planar(VK_FORMAT_G8_B8_R8_3PLANE_444_UNORM, kPlanes8, 3, 444),
    {VK_FORMAT_R10X6_UNORM_PACK16, Unorm, 2, {{{6, 10}}}},
    {VK_FORMAT_R10X6G10X6_UNORM_2PACK16, Unorm, 4, {{{6, 10}, {22, 10}}}},
    {VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16, Unorm, 8, {{{6, 10}, {22, 10}, {38, 10}, {54, 10}}}},
    interleaved(VK_FORMAT_G10X6B10X6G10X6R10X6_422_UNORM_4PACK16, 8, {{{54, 10}, {6, 10}, {22, 10}}}),
    interleaved(VK_FORMAT_B10X6G10X6R10X6G10X6_422_UNORM_4PACK16, 8, {{{38, 10}, {22, 10}, {6, 10}}}),
    planar(VK_FORMAT_G10X6_B10X6_R10X6_3PLANE_420_UNORM_3PACK16, kPlanes10, 3, 420),
    planar(VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, kPlanes10, 2, 420),
    planar(VK_FORMAT_G10X6_B10X6_R10X6_3PLANE_422_UNORM_3PACK16, kPlanes10, 3, 422),
    planar(VK_FORMAT_G10X6_B10X6R10X6_2PLANE_422_UNORM_3PACK16, kPlanes10, 2, 422),
    planar(VK_FORMAT_G10X6_B10X6_R10X6_3PLANE_444_UNORM_3PACK16, kPlanes10, 3, 444),
    {VK_FORMAT_R12X4_UNORM_PACK16, Unorm, 2, {{{4, 12}}}},
    {VK_FORMAT_R12X4G12X4_UNORM_2PACK16, Unorm, 4, {{{4, 12}, {20, 12}}}},
    {VK_FORMAT_R12X4G12X4B12X4A12X4_UNORM_4PACK16, Unorm, 8, {{{4, 12}, {20, 12}, {36, 12}, {52, 12}}}},
    interleaved(VK_FORMAT_G12X4B12X4G12X4R12X4_422_UNORM_4PACK16, 8, {{{52, 12}, {4, 12}, {20, 12}}}),
    interleaved(VK_FORMAT_B12X4G12X4R12X4G12X4_422_UNORM_4PACK16, 8, {{{36, 12}, {20, 12}, {4, 12}}}),
    planar(VK_FORMAT_G12X4_B12X4_R12X4_3PLANE_420_UNORM_3PACK16, kPlanes12, 3, 420),
    planar(VK_FORMAT_G12X4_B12X4R12X4_2PLANE_420_UNORM_3PACK16, kPlanes12, 2, 420),
    planar(VK_FORMAT_G12X4_B12X4_R12X4_3PLANE_422_UNORM_3PACK16, kPlanes12, 3, 422),
    planar(VK_FORMAT_G12X4_B12X4R12X4_2PLANE_422_UNORM_3PACK16, kPlanes12, 2, 422),
    planar(VK_FORMAT_G12X4_B12X4_R12X4_3PLANE_444_UNORM_3PACK16, kPlanes12, 3, 444),
    interleaved(VK_FORMAT_G16B16G16R16_422_UNORM, 8, {{{48, 16}, {0, 16}, {16, 16}}}),
    interleaved(VK_FORMAT_B16G16R16G16_422_UNORM, 8, {{{32, 16}, {16, 16}, {0, 16}}}),
    planar(VK_FORMAT_G16_B16_R16_3PLANE_420_UNORM, kPlanes16, 3, 420),
    planar(VK_FORMAT_G16_B16R16_2PLANE_420_UNORM, kPlanes16, 2, 420),
    planar(VK_FORMAT_G16_B16_R16_3PLANE_422_UNORM, kPlanes16, 3, 422),
    planar(VK_FORMAT_G16_B16R16_2PLANE_422_UNORM, kPlanes16, 2, 422),
    planar(VK_FORMAT_G16_B16_R16_3PLANE_444_UNORM, kPlanes16, 3, 444),
    planar(VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, kPlanes8, 2, 444),
    planar(VK_FORMAT_G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16, kPlanes10, 2, 444),
    planar(VK_FORMAT_G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16, kPlanes12, 2, 444),
    planar(VK_FORMAT_G16_B16R16_2PLANE_444_UNORM, kPlanes16, 2, 444),
    {VK_FORMAT_A4R4G4B4_UNORM_PACK16, Unorm, 2, {{{8, 4}, {4, 4}, {0, 4}, {12, 4}}}},
    {VK_FORMAT_A4B4G4R4_UNORM_PACK16, Unorm, 2, {{{0, 4}, {4, 4}, {8, 4}, {12, 4}}}},
    {VK_FORMAT_A1B5G5R5_UNORM_PACK16, Unorm, 2, {{{0, 5}, {5, 5}, {10, 5}, {15, 1}}}},
    {VK_FORMAT_A8_UNORM, Unorm, 1, {{{}, {}, {}, {0, 8}}}},
};

// The formats of Vulkan 1.0 are numbered from zero without a gap.
inline constexpr size_t kDenseRows = VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 1;

constexpr const Format& find(VkFormat id) {
  if (static_cast<size_t>(id) < kDenseRows) return kRows[id];
  for (size_t row = kDenseRows; row < std::size(kRows); ++row) {
    if (kRows[row].id == id) return kRows[row];
  }
  return kRows[0];
}

}  // namespace tuff::format_table
