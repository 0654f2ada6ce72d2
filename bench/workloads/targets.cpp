#include "bench/workloads/targets.h"

#include <bit>

namespace tuff::bench {
namespace {

constexpr VkImageUsageFlags kTransfers = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

uint32_t patternTexel(float u, float v) {
  const auto wave = [](float turns) { return static_cast<uint32_t>(140 + 90 * std::sin(2 * kPi * turns)); };
  const uint32_t checker = ((static_cast<int>(u * 8) ^ static_cast<int>(v * 8)) & 1) * 0x181818;
  return (wave(3 * u) | wave(2 * v + u) << 8 | wave(5 * v) << 16 | 0xffu << 24) + checker;
}

}  // namespace

const Image& colorTarget(Job& job, VkExtent2D size, VkSampleCountFlagBits samples) {
  return job.image({.width = size.width,
                    .height = size.height,
                    .samples = samples,
                    .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | kTransfers});
}

const Image& depthTarget(Job& job, VkExtent2D size, VkSampleCountFlagBits samples) {
  return job.image({.format = kDepthFormat,
                    .width = size.width,
                    .height = size.height,
                    .samples = samples,
                    .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | kTransfers});
}

const Image& patternTexture(Job& job, uint32_t size) {
  const Image& texture = job.image({.width = size,
                                    .height = size,
                                    .levels = static_cast<uint32_t>(std::bit_width(size)),
                                    .usage = VK_IMAGE_USAGE_SAMPLED_BIT | kTransfers});
  std::vector<uint32_t> texels;
  texels.reserve(size * size);
  for (uint32_t y = 0; y < size; ++y) {
    for (uint32_t x = 0; x < size; ++x) texels.push_back(patternTexel((x + 0.5f) / size, (y + 0.5f) / size));
  }
  texture.write(texels);
  run(job.device(), [&](Commands& commands) { commands.generateMipmaps(texture); });
  return texture;
}

Descriptor trilinearTexture(Job& job, uint32_t size) {
  return combinedSampler(patternTexture(job, size).view(),
                         job.sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR}));
}

}  // namespace tuff::bench
