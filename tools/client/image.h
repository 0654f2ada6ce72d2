#pragma once

#include <optional>
#include <vector>

#include "tools/client/buffer.h"

namespace tuff::client {

struct ImageOptions {
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  uint32_t width = 1;
  uint32_t height = 1;
  uint32_t depth = 1;
  uint32_t levels = 1;
  uint32_t layers = 1;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
  VkImageUsageFlags usage = 0;  // Zero asks for every usage that the format has.
  VkImageCreateFlags flags = 0;
};

struct ViewOptions {
  std::optional<VkImageViewType> type;
  VkFormat format = VK_FORMAT_UNDEFINED;  // The image's, unless given.
  VkComponentMapping swizzle{};
  VkImageAspectFlags aspects = 0;  // All of the image's, unless given.
  uint32_t baseLevel = 0;
  uint32_t levels = VK_REMAINING_MIP_LEVELS;
  uint32_t baseLayer = 0;
  uint32_t layers = VK_REMAINING_ARRAY_LAYERS;
};

// An optimally tiled image, always in the general layout, with a view of the whole.
class Image {
 public:
  Image(const Device& device, const ImageOptions& options);

  operator VkImage() const { return handle_; }
  VkImageView view() const { return view_; }
  const ImageOptions& options() const { return options_; }
  VkImageAspectFlags aspects() const;
  VkExtent3D extent(uint32_t level = 0) const;
  VkImageSubresourceRange wholeRange() const { return {aspects(), 0, options_.levels, 0, options_.layers}; }

  // Every layer of one level. With no aspect given, it is the first of colour, depth and stencil.
  VkImageSubresourceLayers subresource(uint32_t level = 0, VkImageAspectFlags aspect = 0) const;

  Owned<VkImageView> createView(const ViewOptions& options) const;

  // Both copy a whole subresource() of tightly packed texels, and wait for the queue. For read(), T is one texel.
  template <typename T>
  void write(const std::vector<T>& texels, uint32_t level = 0, VkImageAspectFlags aspect = 0) const {
    copyFrom(Buffer(*device_, texels), subresource(level, aspect));
  }

  template <typename T = uint32_t>
  std::vector<T> read(uint32_t level = 0, VkImageAspectFlags aspect = 0) const {
    return copyOut(sizeof(T), subresource(level, aspect)).template read<T>();
  }

 private:
  void copyFrom(const Buffer& source, const VkImageSubresourceLayers& part) const;
  Buffer copyOut(size_t texelSize, const VkImageSubresourceLayers& part) const;

  const Device* device_;
  ImageOptions options_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> handle_;
  Owned<VkImageView> view_;
};

struct SamplerOptions {
  VkFilter filter = VK_FILTER_NEAREST;
  VkSamplerMipmapMode mipmapMode = VK_SAMPLER_MIPMAP_MODE_NEAREST;
  VkSamplerAddressMode addressMode = VK_SAMPLER_ADDRESS_MODE_REPEAT;
  VkBorderColor borderColor = VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK;
  std::optional<VkCompareOp> compare;
  float lodBias = 0;
  float minLod = 0;
  float maxLod = VK_LOD_CLAMP_NONE;
  float anisotropy = 1;
  const void* next = nullptr;
};

using Sampler = Owned<VkSampler>;
Sampler createSampler(const Device& device, const SamplerOptions& options = {});

VkImageAspectFlags aspectsOf(VkFormat format);

}  // namespace tuff::client
