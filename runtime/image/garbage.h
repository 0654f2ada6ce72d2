// Undefined contents of images, under TUFF_CHAOS.
#pragma once

#include <cstdint>

#include "base/vulkan.h"

namespace tuff {

class ImageStorage;
struct Surface;
class Workers;

// It leaves alone an image with sparse residency.
void fillWithGarbage(Workers& workers, const Surface& surface, uint64_t seed);

// The same. Of a 3D image, the range's layers are slices.
void fillWithGarbage(Workers& workers, const ImageStorage& image, const VkImageSubresourceRange& range, uint64_t seed);

// For an attachment of any format. No colour channel is zero, and a depth is from 0 to 1.
VkClearValue garbageClearValue(VkImageAspectFlags aspect, uint64_t seed);

}  // namespace tuff
