#include "base/format.h"

#include <bit>

#include "base/format_table.h"
#include "base/vulkan_maintenance.h"

namespace tuff {
namespace {

constexpr VkFormatFeatureFlags2 kCopies = VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT |
                                          VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT;
constexpr VkFormatFeatureFlags2 kReads = VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;
constexpr VkFormatFeatureFlags2 kFilters =
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
constexpr VkFormatFeatureFlags2 kWithoutFormat =
    VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;
constexpr VkFormatFeatureFlags2 kYcbcrConversion =
    VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT | VK_FORMAT_FEATURE_2_COSITED_CHROMA_SAMPLES_BIT |
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT |
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER_BIT |
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_CHROMA_RECONSTRUCTION_EXPLICIT_FORCEABLE_BIT;

bool isScaled(const Format& format) { return format.numeric == Numeric::Uscaled || format.numeric == Numeric::Sscaled; }

bool has64BitChannels(const Format& format) { return format.channels[0].bits == 64; }

// Ten or twelve bits at the top of each 16-bit word, as in video.
bool hasPaddedChannels(const Format& format) {
  return format.channels[0].shift + format.channels[0].bits == 16 && format.channels[0].bits > 8 &&
         format.channels[0].bits < 16;
}

bool hasAtomics(const Format& format) {
  const bool oneChannel = format.channels[0].bits == format.bytes * 8;
  return oneChannel && (format.bytes == 4 || (format.bytes == 8 && format.isInteger()));
}

// A texel is stored with whole, aligned words, so that threads which write neighbours do not disturb each other.
bool isWritable(const Format& format) { return std::has_single_bit(format.bytes) && !isScaled(format); }

bool isStorable(const Format& format) {
  return isWritable(format) && format.numeric != Numeric::SharedExponent && !hasPaddedChannels(format);
}

// Direct3D's shadow maps are colour formats with the bits of a depth format.
bool isLikeDepth(const Format& format) { return format.id == VK_FORMAT_R16_UNORM || format.id == VK_FORMAT_R32_SFLOAT; }

VkFormatFeatureFlags2 depthStencilFeatures(const Format& format) {
  VkFormatFeatureFlags2 features =
      kCopies | kReads | VK_FORMAT_FEATURE_2_BLIT_DST_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;
  if (format.hasDepth())
    features |= VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
  if (format.hasStencil())
    features |= VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
  return format.hasDepth() ? features | kFilters | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT : features;
}

VkFormatFeatureFlags2 ycbcrFeatures(const Format& format) {
  return kCopies | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT |
         kYcbcrConversion | (format.isMultiPlanar() ? VK_FORMAT_FEATURE_2_DISJOINT_BIT : 0);
}

VkFormatFeatureFlags2 colorFeatures(const Format& format) {
  VkFormatFeatureFlags2 features = kCopies | kReads;
  if (!format.isInteger()) features |= kFilters | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_CUBIC_BIT;
  if (format.isCompressed()) return features;
  features |= VK_FORMAT_FEATURE_2_BLIT_DST_BIT;
  if (format.numeric == Numeric::Unorm && (format.hasChannel(2) || hasPaddedChannels(format)))
    features |= kYcbcrConversion;
  if (isLikeDepth(format)) features |= VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT;
  if (isWritable(format)) {
    features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT;
    if (!format.isInteger()) features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT;
  }
  if (isStorable(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | kWithoutFormat;
  if (format.id == VK_FORMAT_R8_UINT) features |= VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR;
  if (hasAtomics(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT;
  return features;
}

}  // namespace

const Format& Format::planeFormat(uint32_t plane) const { return planeCount() == 1 ? *this : formatOf(planes[plane]); }

const Format& formatOf(VkFormat id) { return format_table::find(id); }

std::span<const Format> allFormats() { return std::span(format_table::kRows).subspan(1); }

VkFormatFeatureFlags2 imageFeatures(const Format& format) {
  if (format.aspects == 0 || isScaled(format)) return 0;
  // Zink would take these for OpenGL's luminance and alpha, whose nibbles lie the other way round and whose alpha is
  // linear.
  if (format.id == VK_FORMAT_R4G4_UNORM_PACK8 || format.id == VK_FORMAT_R8G8_SRGB) return 0;
  if (!format.isColor()) return depthStencilFeatures(format);
  if (format.isYcbcr() || format.id == VK_FORMAT_R12X4G12X4B12X4A12X4_UNORM_4PACK16) return ycbcrFeatures(format);
  if (!has64BitChannels(format)) return colorFeatures(format);
  if (!hasAtomics(format)) return 0;
  return kCopies | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | kWithoutFormat |
         VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT;
}

VkFormatFeatureFlags2 bufferFeatures(const Format& format) {
  if (!format.isColor() || format.isCompressed() || format.isYcbcr() || hasPaddedChannels(format)) return 0;
  if (format.numeric == Numeric::Srgb) return 0;
  VkFormatFeatureFlags2 features = VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT;
  if (has64BitChannels(format) && !hasAtomics(format)) return features;
  if (!isScaled(format)) features |= VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT;
  if (isStorable(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT | kWithoutFormat;
  if (hasAtomics(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
  return features;
}

}  // namespace tuff
