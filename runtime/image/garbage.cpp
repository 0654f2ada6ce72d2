#include "runtime/image/garbage.h"

#include <algorithm>

#include "base/bits.h"
#include "base/garbage.h"
#include "base/residency.h"
#include "runtime/image/image_storage.h"
#include "runtime/workers.h"

namespace tuff {
namespace {

constexpr uint32_t kBytesPerItem = 1 << 18;

// The colour aspect is all the planes of a format that has several.
uint32_t planesOf(const Format& format, VkImageAspectFlags aspects) {
  if ((aspects & VK_IMAGE_ASPECT_COLOR_BIT) != 0) return (1U << format.planeCount()) - 1;
  uint32_t planes = 0;
  forEachBit(aspects, [&](uint32_t bit) { planes |= 1U << format.planeOf(1U << bit); });
  return planes & ((1U << format.planeCount()) - 1);
}

}  // namespace

void fillWithGarbage(Workers& workers, const Surface& surface, uint64_t seed) {
  if (Residency::at(surface.data) != nullptr) return;
  const uint32_t height = surface.heightInBlocks();
  const uint32_t rowBytes = surface.widthInBlocks() * surface.format->bytes;
  const uint32_t rows = height * surface.samples * surface.layers;
  const uint32_t rowsPerItem = divideRoundingUp(kBytesPerItem, rowBytes);
  workers.forEach(divideRoundingUp(rows, rowsPerItem), [&](uint32_t item, uint32_t) {
    for (uint32_t row = item * rowsPerItem; row < std::min(rows, (item + 1) * rowsPerItem); ++row) {
      std::byte* start = surface.at(0, row % height, row / height / surface.samples, row / height % surface.samples);
      fillWithGarbage({start, rowBytes}, scramble(seed, row));
    }
  });
}

void fillWithGarbage(Workers& workers, const ImageStorage& image, const VkImageSubresourceRange& range, uint64_t seed) {
  const uint64_t endLevel = std::min<uint64_t>(image.levels(), uint64_t{range.baseMipLevel} + range.levelCount);
  forEachBit(planesOf(image.format(), range.aspectMask), [&](uint32_t plane) {
    for (uint32_t level = range.baseMipLevel; level < endLevel; ++level) {
      const Surface whole = image.planeSurface(plane, level);
      if (range.baseArrayLayer >= whole.layers) continue;
      const uint32_t layers = std::min(range.layerCount, whole.layers - range.baseArrayLayer);
      fillWithGarbage(workers, whole.layerRange(range.baseArrayLayer, layers), scramble(seed, level));
    }
  });
}

VkClearValue garbageClearValue(VkImageAspectFlags aspect, uint64_t seed) {
  // From 1/4 to 1. Its bits serve an integer format too.
  const auto fraction = [seed](uint32_t salt) {
    return 0.25F + 0.75F * static_cast<float>(scramble(seed, salt) >> 40) / (1 << 24);
  };
  if (aspect == VK_IMAGE_ASPECT_COLOR_BIT) return {.color = {{fraction(0), fraction(1), fraction(2), fraction(3)}}};
  return {.depthStencil = {fraction(0), static_cast<uint32_t>(scramble(seed, 1) % UINT8_MAX) + 1}};
}

}  // namespace tuff
