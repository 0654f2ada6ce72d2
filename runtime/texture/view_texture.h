// Makes what a descriptor points to, for an image view or a texel-buffer view.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "base/cpu.h"
#include "base/format.h"
#include "descriptors/texture.h"
#include "runtime/image/image_storage.h"

namespace tuff {

// The fields of VkSamplerYcbcrConversionCreateInfo that shape sampling.
struct YcbcrConversion {
  VkSamplerYcbcrModelConversion model;
  VkSamplerYcbcrRange range;
  VkComponentMapping components;
  VkChromaLocation xChromaOffset;
  VkChromaLocation yChromaOffset;
  VkFilter chromaFilter;
};

struct ViewDescription {
  VkImageViewType type;
  VkFormat format;
  VkComponentMapping components{};
  // The counts may be VK_REMAINING_*. For a 2D view of a 3D image, the layers are its slices.
  VkImageSubresourceRange range;
  float minLod = 0;
  std::optional<YcbcrConversion> conversion;
  // A sliced view of a 3D image. Only storage descriptors heed the slices, so such a view needs two textures.
  uint32_t firstSlice = 0;
  uint32_t sliceCount = ~0U;
};

// It holds no pointer to itself or to the image's object, so it can be copied freely.
struct ViewTexture : Texture {
  const Format* format;
};

// The image must have its memory.
ViewTexture makeImageTexture(Cpu cpu, const ImageStorage& image, const ViewDescription& view);

// Holds the whole texels among `bytes`.
ViewTexture makeBufferTexture(Cpu cpu, VkFormat format, std::byte* data, uint64_t bytes);

// What a view's aspect is as an attachment: its first level, its layers and its format.
Surface attachmentSurface(const ImageStorage& image, const ViewDescription& view, VkImageAspectFlags aspect);

}  // namespace tuff
