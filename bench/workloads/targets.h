// The images that the graphics workloads share.
#pragma once

#include "bench/job.h"

namespace tuff::bench {

inline constexpr VkExtent2D kScreen{1920, 1080};
inline constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT;

const Image& colorTarget(Job& job, VkExtent2D size = kScreen, VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT);
const Image& depthTarget(Job& job, VkExtent2D size = kScreen, VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT);

// A colourful RGBA8 texture with every level.
const Image& patternTexture(Job& job, uint32_t size);

// The same, behind a trilinear sampler.
Descriptor trilinearTexture(Job& job, uint32_t size);

}  // namespace tuff::bench
