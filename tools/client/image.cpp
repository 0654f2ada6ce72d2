#include "tools/client/image.h"

#include <algorithm>

#include "tools/client/commands.h"

namespace tuff::client {
namespace {

struct UsageOfFeature {
  VkFormatFeatureFlags feature;
  VkImageUsageFlags usage;
};

constexpr UsageOfFeature kUsageOfFeature[] = {
    {VK_FORMAT_FEATURE_TRANSFER_SRC_BIT, VK_IMAGE_USAGE_TRANSFER_SRC_BIT},
    {VK_FORMAT_FEATURE_TRANSFER_DST_BIT, VK_IMAGE_USAGE_TRANSFER_DST_BIT},
    {VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, VK_IMAGE_USAGE_SAMPLED_BIT},
    {VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, VK_IMAGE_USAGE_STORAGE_BIT},
    {VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
    {VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
};

VkImageUsageFlags everyUsage(const Device& device, const ImageOptions& options) {
  VkFormatProperties properties;
  vkGetPhysicalDeviceFormatProperties(device.physicalDevice(), options.format, &properties);
  VkImageUsageFlags usage = 0;
  for (const UsageOfFeature& row : kUsageOfFeature) {
    if (properties.optimalTilingFeatures & row.feature) usage |= row.usage;
  }
  if (!usage) throw VulkanError(VK_ERROR_FORMAT_NOT_SUPPORTED, "Asking for VkFormat " + std::to_string(options.format));
  // Multisampled storage is a feature of its own, which the format's features do not show.
  return options.samples == VK_SAMPLE_COUNT_1_BIT ? usage : usage & ~VK_IMAGE_USAGE_STORAGE_BIT;
}

VkImageType imageTypeOf(VkImageViewType type) {
  if (type == VK_IMAGE_VIEW_TYPE_1D || type == VK_IMAGE_VIEW_TYPE_1D_ARRAY) return VK_IMAGE_TYPE_1D;
  return type == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D;
}

Owned<VkImage> createImage(const Device& device, const ImageOptions& options) {
  const bool cube = options.type == VK_IMAGE_VIEW_TYPE_CUBE || options.type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
  return {device, vkCreateImage, vkDestroyImage,
          VkImageCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                            .flags = options.flags | (cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0u),
                            .imageType = imageTypeOf(options.type),
                            .format = options.format,
                            .extent = {options.width, options.height, options.depth},
                            .mipLevels = options.levels,
                            .arrayLayers = options.layers,
                            .samples = options.samples,
                            .usage = options.usage ? options.usage : everyUsage(device, options)}};
}

void enterGeneralLayout(const Device& device, const Image& image) {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .image = image,
                                     .subresourceRange = image.wholeRange()};
  run(device, [&](Commands& commands) {
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                         0, nullptr, 1, &barrier);
  });
}

}  // namespace

Image::Image(const Device& device, const ImageOptions& options)
    : device_(&device), options_(options), handle_(createImage(device, options)) {
  VkMemoryRequirements requirements;
  vkGetImageMemoryRequirements(device, handle_, &requirements);
  memory_ = device.allocate(requirements, false);
  check(vkBindImageMemory(device, handle_, memory_, 0), "vkBindImageMemory");
  view_ = createView({});
  enterGeneralLayout(device, *this);
}

VkImageAspectFlags Image::aspects() const { return aspectsOf(options_.format); }

VkExtent3D Image::extent(uint32_t level) const {
  return {std::max(options_.width >> level, 1u), std::max(options_.height >> level, 1u),
          std::max(options_.depth >> level, 1u)};
}

VkImageSubresourceLayers Image::subresource(uint32_t level, VkImageAspectFlags aspect) const {
  const VkImageAspectFlags lowestAspect = aspects() & -aspects();
  return {aspect ? aspect : lowestAspect, level, 0, options_.layers};
}

Owned<VkImageView> Image::createView(const ViewOptions& options) const {
  return {*device_, vkCreateImageView, vkDestroyImageView,
          VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                .image = handle_,
                                .viewType = options.type.value_or(options_.type),
                                .format = options.format ? options.format : options_.format,
                                .components = options.swizzle,
                                .subresourceRange = {options.aspects ? options.aspects : aspects(), options.baseLevel,
                                                     options.levels, options.baseLayer, options.layers}}};
}

void Image::copyFrom(const Buffer& source, const VkImageSubresourceLayers& part) const {
  const VkBufferImageCopy region{.imageSubresource = part, .imageExtent = extent(part.mipLevel)};
  run(*device_, [&](Commands& commands) {
    vkCmdCopyBufferToImage(commands, source, handle_, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
  });
}

Buffer Image::copyOut(size_t texelSize, const VkImageSubresourceLayers& part) const {
  const VkExtent3D size = extent(part.mipLevel);
  Buffer result(*device_, texelSize * size.width * size.height * size.depth * part.layerCount);
  const VkBufferImageCopy region{.imageSubresource = part, .imageExtent = size};
  run(*device_, [&](Commands& commands) {
    vkCmdCopyImageToBuffer(commands, handle_, VK_IMAGE_LAYOUT_GENERAL, result, 1, &region);
  });
  return result;
}

Sampler createSampler(const Device& device, const SamplerOptions& options) {
  return {device, vkCreateSampler, vkDestroySampler,
          VkSamplerCreateInfo{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                              .pNext = options.next,
                              .magFilter = options.filter,
                              .minFilter = options.filter,
                              .mipmapMode = options.mipmapMode,
                              .addressModeU = options.addressMode,
                              .addressModeV = options.addressMode,
                              .addressModeW = options.addressMode,
                              .mipLodBias = options.lodBias,
                              .anisotropyEnable = options.anisotropy > 1,
                              .maxAnisotropy = options.anisotropy,
                              .compareEnable = options.compare.has_value(),
                              .compareOp = options.compare.value_or(VK_COMPARE_OP_NEVER),
                              .minLod = options.minLod,
                              .maxLod = options.maxLod,
                              .borderColor = options.borderColor}};
}

VkImageAspectFlags aspectsOf(VkFormat format) {
  switch (format) {
    case VK_FORMAT_UNDEFINED: return 0;
    case VK_FORMAT_D16_UNORM:
    case VK_FORMAT_X8_D24_UNORM_PACK32:
    case VK_FORMAT_D32_SFLOAT: return VK_IMAGE_ASPECT_DEPTH_BIT;
    case VK_FORMAT_S8_UINT: return VK_IMAGE_ASPECT_STENCIL_BIT;
    case VK_FORMAT_D16_UNORM_S8_UINT:
    case VK_FORMAT_D24_UNORM_S8_UINT:
    case VK_FORMAT_D32_SFLOAT_S8_UINT: return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    default: return VK_IMAGE_ASPECT_COLOR_BIT;
  }
}

}  // namespace tuff::client
