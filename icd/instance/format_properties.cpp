// What each format can do, in the terms of the queries. The facts are in the format table.
#include <bit>
#include <vector>

#include "base/format.h"
#include "icd/core/chain.h"
#include "icd/core/enumerate.h"
#include "icd/instance/external_memory.h"
#include "icd/instance/limits.h"
#include "runtime/image/sparse_layout.h"
#include "runtime/rays/structure.h"

namespace tuff::icd {
namespace {

constexpr VkFormatFeatureFlags2 kAttachmentFeatures =
    VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;

// A usage needs one of its features.
struct UsageNeed {
  VkImageUsageFlags usage;
  VkFormatFeatureFlags2 features;
};

constexpr UsageNeed kUsageNeeds[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT},
    {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
     VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, kAttachmentFeatures},
    {VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT, kAttachmentFeatures},
    {VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT, kAttachmentFeatures},
};

// Whether an image of a mutable format may have a view of format `view`.
bool canView(const Format& image, const Format& view, VkImageCreateFlags flags) {
  if (image.isMultiPlanar()) {
    return canView(image.planeFormat(0), view, flags) || canView(image.planeFormat(1), view, flags);
  }
  if (!image.isColor() || !view.isColor() || image.isYcbcr() || view.isYcbcr() || image.bytes != view.bytes)
    return false;
  if (view.compression == image.compression) return true;
  return !view.isCompressed() && (flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) != 0;
}

// With extended usage, an image may have any usage that one of its views can.
VkFormatFeatureFlags2 usableFeatures(const Format& format, VkImageCreateFlags flags) {
  VkFormatFeatureFlags2 features = imageFeatures(format);
  if ((flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) == 0) return features;
  for (const Format& view : allFormats()) {
    if (canView(format, view, flags)) features |= imageFeatures(view);
  }
  return features;
}

bool supportsUsage(const Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  const VkFormatFeatureFlags2 features = usableFeatures(format, info.flags);
  VkImageUsageFlags unmet = info.usage | chainedOr(info.pNext, &VkImageStencilUsageCreateInfo::stencilUsage, 0);
  for (const UsageNeed& need : kUsageNeeds) {
    if ((features & need.features) != 0) unmet &= ~need.usage;
  }
  return unmet == 0;
}

bool supportsType(const Format& format, VkImageType type) {
  if (type == VK_IMAGE_TYPE_2D) return true;
  return !format.isYcbcr() && (type == VK_IMAGE_TYPE_1D || format.isColor());
}

// The CTS expects a sample of a sparse X6 or X4 attachment format to keep the padding bits, which sampling must ignore.
bool supportsResidency(const Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  const Channel red = format.channels[0];
  const bool isPadded = red.bits > 8 && red.bits < 16 && red.shift + red.bits == 16;
  if (isPadded && (imageFeatures(format) & kAttachmentFeatures) != 0) return false;
  return hasSparseBlockShape(format) && info.type != VK_IMAGE_TYPE_1D && info.tiling == VK_IMAGE_TILING_OPTIMAL;
}

bool supportsFlags(const Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  if ((info.flags & VK_IMAGE_CREATE_PROTECTED_BIT) != 0) return false;
  if ((info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0 && !supportsResidency(format, info)) return false;
  if ((info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) == 0) return true;
  const bool isExternal = chainedOr(info.pNext, &VkPhysicalDeviceExternalImageFormatInfo::handleType, {}) != 0;
  return !isExternal && (info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) == 0;
}

// DRM has no depth or stencil formats.
bool hasModifier(const Format& format) { return format.isColor() && imageFeatures(format) != 0; }

bool supportsTiling(const Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  if (info.tiling == VK_IMAGE_TILING_OPTIMAL || info.tiling == VK_IMAGE_TILING_LINEAR) return true;
  const auto* modifier = findInChain<VkPhysicalDeviceImageDrmFormatModifierInfoEXT>(info.pNext);
  constexpr VkImageCreateFlags kExcluded = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
  return info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT && modifier != nullptr &&
         modifier->drmFormatModifier == kLinearModifier && hasModifier(format) && info.type == VK_IMAGE_TYPE_2D &&
         (info.flags & kExcluded) == 0;
}

bool supportsImage(const Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  return imageFeatures(format) != 0 && supportsFlags(format, info) && supportsType(format, info.type) &&
         supportsTiling(format, info) && supportsUsage(format, info);
}

VkImageFormatProperties imageLimits(const Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  const bool volume = info.type == VK_IMAGE_TYPE_3D;
  const uint32_t side = volume ? kMaxVolumeExtent : kMaxImageExtent;
  const bool multisampled = info.type == VK_IMAGE_TYPE_2D && info.tiling == VK_IMAGE_TILING_OPTIMAL &&
                            (info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) == 0 &&
                            (info.usage & VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR) == 0 &&
                            (imageFeatures(format) & kAttachmentFeatures) != 0;
  const bool isShared = info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT;
  return {.maxExtent = {side, info.type == VK_IMAGE_TYPE_1D ? 1 : side, volume ? side : 1},
          .maxMipLevels = format.isYcbcr() || isShared ? 1 : static_cast<uint32_t>(std::bit_width(side)),
          .maxArrayLayers = volume || isShared ? 1 : kMaxImageLayers,
          .sampleCounts = multisampled ? kSampleCounts : VkSampleCountFlags{VK_SAMPLE_COUNT_1_BIT},
          .maxResourceSize = kMaxResourceBytes};
}

// The query has no flags, so it answers for the usage that any view could have.
std::vector<VkSparseImageFormatProperties> sparsePlanes(const VkPhysicalDeviceSparseImageFormatInfo2& sparse) {
  const Format& format = formatOf(sparse.format);
  const VkPhysicalDeviceImageFormatInfo2 info{.format = sparse.format,
                                              .type = sparse.type,
                                              .tiling = sparse.tiling,
                                              .usage = sparse.usage,
                                              .flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT |
                                                       VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT |
                                                       VK_IMAGE_CREATE_EXTENDED_USAGE_BIT};
  if (!supportsImage(format, info) || (imageLimits(format, info).sampleCounts & sparse.samples) == 0) return {};
  std::vector<VkSparseImageFormatProperties> planes(format.planeCount());
  for (uint32_t plane = 0; plane < planes.size(); ++plane)
    planes[plane] = sparseFormatProperties(format, plane, sparse.type, sparse.samples);
  return planes;
}

bool filtersCubically(const Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  const VkImageViewType type =
      chainedOr(info.pNext, &VkPhysicalDeviceImageViewImageFormatInfoEXT::imageViewType, VK_IMAGE_VIEW_TYPE_2D);
  return (imageFeatures(format) & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_CUBIC_BIT) != 0 &&
         type != VK_IMAGE_VIEW_TYPE_CUBE && type != VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
}

// The older flags have 31 bits.
VkFormatFeatureFlags narrow(VkFormatFeatureFlags2 features) { return features & INT32_MAX; }

template <class List, class Features>
void listModifiers(void* next, const Format& format, Features features) {
  List* list = findInChain<List>(next);
  if (list == nullptr) return;
  auto* first = list->pDrmFormatModifierProperties;
  const bool hasRoom = first == nullptr || list->drmFormatModifierCount != 0;
  list->drmFormatModifierCount = hasModifier(format) && hasRoom ? 1 : 0;
  if (first != nullptr && list->drmFormatModifierCount != 0) *first = {kLinearModifier, format.planeCount(), features};
}

}  // namespace

extern "C" {

void vkGetPhysicalDeviceFormatProperties2(VkPhysicalDevice, VkFormat format, VkFormatProperties2* properties) {
  VkFormatFeatureFlags2 image = imageFeatures(formatOf(format));
  if ((image & VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT) != 0) image |= VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR;
  VkFormatFeatureFlags2 buffer = bufferFeatures(formatOf(format));
  if (buffer != 0 && isStructureVertexFormat(format))
    buffer |= VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR;
  properties->formatProperties = {narrow(image), narrow(image), narrow(buffer)};
  fillInChain<VkSubpassResolvePerformanceQueryEXT>(properties->pNext, {.optimal = (image & kAttachmentFeatures) != 0});
  fillInChain<VkFormatProperties3>(
      properties->pNext, {.linearTilingFeatures = image, .optimalTilingFeatures = image, .bufferFeatures = buffer});
  listModifiers<VkDrmFormatModifierPropertiesListEXT>(properties->pNext, formatOf(format), narrow(image));
  listModifiers<VkDrmFormatModifierPropertiesList2EXT>(properties->pNext, formatOf(format), image);
}

void vkGetPhysicalDeviceFormatProperties(VkPhysicalDevice device, VkFormat format, VkFormatProperties* properties) {
  VkFormatProperties2 result{};
  vkGetPhysicalDeviceFormatProperties2(device, format, &result);
  *properties = result.formatProperties;
}

VkResult vkGetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice, const VkPhysicalDeviceImageFormatInfo2* info,
                                                   VkImageFormatProperties2* properties) {
  const Format& format = formatOf(info->format);
  const auto handleType = chainedOr(info->pNext, &VkPhysicalDeviceExternalImageFormatInfo::handleType, {});
  const VkExternalMemoryProperties external = externalMemoryProperties(handleType);
  const bool supported = supportsImage(format, *info) && (handleType == 0 || external.externalMemoryFeatures != 0);

  void* next = properties->pNext;
  properties->imageFormatProperties = supported ? imageLimits(format, *info) : VkImageFormatProperties{};
  fillInChain<VkExternalImageFormatProperties>(next, {.externalMemoryProperties = external});
  const bool cubic = supported && filtersCubically(format, *info);
  fillInChain<VkFilterCubicImageViewImageFormatPropertiesEXT>(next, {.filterCubic = cubic, .filterCubicMinmax = cubic});
  fillInChain<VkSamplerYcbcrConversionImageFormatProperties>(next, {.combinedImageSamplerDescriptorCount = 1});
  fillInChain<VkHostImageCopyDevicePerformanceQuery>(next,
                                                     {.optimalDeviceAccess = true, .identicalMemoryLayout = true});
  return supported ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult vkGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice device, VkFormat format, VkImageType type,
                                                  VkImageTiling tiling, VkImageUsageFlags usage,
                                                  VkImageCreateFlags flags, VkImageFormatProperties* properties) {
  const VkPhysicalDeviceImageFormatInfo2 info{
      .format = format, .type = type, .tiling = tiling, .usage = usage, .flags = flags};
  VkImageFormatProperties2 result{};
  const VkResult status = vkGetPhysicalDeviceImageFormatProperties2(device, &info, &result);
  *properties = result.imageFormatProperties;
  return status;
}

void vkGetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice,
                                                     const VkPhysicalDeviceSparseImageFormatInfo2* info,
                                                     uint32_t* count, VkSparseImageFormatProperties2* properties) {
  enumerate(
      sparsePlanes(*info), count, properties,
      [](VkSparseImageFormatProperties2& out, const VkSparseImageFormatProperties& plane) { out.properties = plane; });
}

void vkGetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice, VkFormat format, VkImageType type,
                                                    VkSampleCountFlagBits samples, VkImageUsageFlags usage,
                                                    VkImageTiling tiling, uint32_t* count,
                                                    VkSparseImageFormatProperties* properties) {
  enumerate(sparsePlanes({{}, nullptr, format, type, samples, usage, tiling}), count, properties);
}

void vkGetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalBufferInfo* info,
                                                 VkExternalBufferProperties* properties) {
  properties->externalMemoryProperties = externalMemoryProperties(info->handleType);
  if (info->flags != 0) properties->externalMemoryProperties = {.compatibleHandleTypes = info->handleType};
}

}  // extern "C"
}  // namespace tuff::icd
