// What the driver knows of a VkFormat. The rows are in base/format_table.h.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/vulkan.h"

namespace tuff {

// What a channel's bits mean. In an sRGB format, alpha is Unorm.
enum class Numeric : uint8_t { Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Srgb, Sfloat, Ufloat, SharedExponent };

enum class Compression : uint8_t {
  None,
  Bc1,
  Bc1Alpha,
  Bc2,
  Bc3,
  Bc4,
  Bc5,
  Bc6h,
  Bc7,
  Etc2,
  Etc2Alpha1,
  Etc2Alpha8,
  EacR,
  EacRg,
  Astc,
};

// A channel's place in a little-endian texel. One with no bits is absent.
struct Channel {
  uint8_t shift = 0;
  uint8_t bits = 0;

  bool operator==(const Channel&) const = default;
};

// Red, green, blue and alpha. A depth or a stencil value is red.
using Channels = std::array<Channel, 4>;

inline constexpr uint32_t kMaxPlanes = 3;

struct Format {
  VkFormat id = VK_FORMAT_UNDEFINED;
  Numeric numeric = Numeric::Unorm;
  uint8_t bytes = 0;  // Of a texel block. Zero where the planes have formats of their own.
  // Of a compressed format, those of the texels that it decodes to. Of a multi-planar one, only the bits count.
  Channels channels{};
  VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT;  // Colour, or depth and stencil; never a plane's.
  uint8_t blockWidth = 1;
  uint8_t blockHeight = 1;
  Compression compression = Compression::None;
  // Those of a multi-planar format, or depth and then stencil. Empty where the format is its own one plane.
  std::array<VkFormat, kMaxPlanes> planes{};
  bool halfWidthChroma = false;
  bool halfHeightChroma = false;

  constexpr bool isColor() const { return (aspects & VK_IMAGE_ASPECT_COLOR_BIT) != 0; }
  constexpr bool hasDepth() const { return (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0; }
  constexpr bool hasStencil() const { return (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0; }
  constexpr bool hasChannel(uint32_t channel) const { return channels[channel].bits != 0; }
  constexpr bool isInteger() const { return numeric == Numeric::Uint || numeric == Numeric::Sint; }
  constexpr bool isFloat() const { return numeric >= Numeric::Sfloat; }
  constexpr bool isCompressed() const { return compression != Compression::None; }
  constexpr bool isMultiPlanar() const { return isColor() && planeCount() > 1; }
  // Whether it can be sampled only through a Y'CbCr conversion.
  constexpr bool isYcbcr() const { return isMultiPlanar() || halfWidthChroma; }

  constexpr uint32_t planeCount() const {
    return planes[2] != VK_FORMAT_UNDEFINED ? 3 : planes[1] != VK_FORMAT_UNDEFINED ? 2 : 1;
  }

  // The plane that holds one aspect.
  constexpr uint32_t planeOf(VkImageAspectFlags aspect) const {
    if (aspect == VK_IMAGE_ASPECT_PLANE_2_BIT) return 2;
    return aspect == VK_IMAGE_ASPECT_PLANE_1_BIT || (aspect == VK_IMAGE_ASPECT_STENCIL_BIT && hasDepth()) ? 1 : 0;
  }

  const Format& planeFormat(uint32_t plane) const;
  const Format& aspectFormat(VkImageAspectFlags aspect) const { return planeFormat(planeOf(aspect)); }
};

// A format that has no row gives that of VK_FORMAT_UNDEFINED, which has no aspects and no features.
const Format& formatOf(VkFormat id);

// Every row but that of VK_FORMAT_UNDEFINED.
std::span<const Format> allFormats();

// What an image can do, which is the same for linear and optimal tiling.
VkFormatFeatureFlags2 imageFeatures(const Format& format);

VkFormatFeatureFlags2 bufferFeatures(const Format& format);

}  // namespace tuff
