// Building opacity micromaps. One is named by the address of its first byte, which is aligned to 256.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/vulkan.h"

namespace tuff {

// Of both the two-state and the four-state format.
inline constexpr uint32_t kMaxMicromapLevel = 12;

// Of the sizes, `sType` and `pNext` are left zero.
VkMicromapBuildSizesInfoEXT micromapBuildSizes(const VkMicromapBuildInfoEXT& info);

// The handle in `info` is not read. Throws an Error when the destination is too small, or a triangle makes no sense.
void buildMicromap(const VkMicromapBuildInfoEXT& info, std::span<std::byte> destination);

}  // namespace tuff
