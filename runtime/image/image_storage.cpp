#include "runtime/image/image_storage.h"

#include <algorithm>

#include "base/arithmetic.h"

namespace tuff {
namespace {

constexpr uint32_t kCacheLine = 64;

// Rows that are a multiple of this apart share few cache sets, so a tile or a column of texels would evict itself.
constexpr uint32_t kAliasingPitch = 512;

// Direct3D packs images up to this size side by side, and expects them to be no larger than their texels.
constexpr uint64_t kSmallImageBytes = 64 << 10;

uint64_t spaced(uint64_t pitch, uint32_t gap) { return pitch % kAliasingPitch == 0 ? pitch + gap : pitch; }

// Rows of an optimal image start on a cache line, so that neighbouring tiles share none.
uint32_t rowPitchOf(uint32_t rowBytes, uint32_t rows, VkImageTiling tiling, uint32_t gap) {
  if (tiling == VK_IMAGE_TILING_LINEAR || rows == 1 || rowBytes <= kCacheLine) return alignUp(rowBytes, 4);
  return spaced(alignUp(rowBytes, kCacheLine), gap);
}

}  // namespace

ImageStorage::ImageStorage(const VkImageCreateInfo& info)
    : format_(&formatOf(info.format)),
      type_(info.imageType),
      extent_(info.extent),
      levels_(std::min(info.mipLevels, kMaxImageLevels)),
      layers_(info.arrayLayers),
      samples_(info.samples),
      disjoint_((info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) != 0),
      hasResidency_((info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0) {
  layOut(info.tiling, 0);
  if (planes_[0].levels[0].samplePitch * extent_.depth <= kSmallImageBytes && samples_ == 1) return;
  layOut(info.tiling, kCacheLine);
  if (bytes() > kMaxResourceBytes) layOut(info.tiling, 0);
}

void ImageStorage::layOut(VkImageTiling tiling, uint32_t gap) {
  planes_ = {};
  for (uint32_t index = 0; index < format_->planeCount(); ++index) {
    const Format& format = format_->planeFormat(index);
    Plane& plane = planes_[index];
    for (uint32_t level = 0; level < levels_; ++level) {
      const VkExtent3D extent = levelExtent(index, level);
      const uint32_t rows = divideRoundingUp(extent.height, format.blockHeight);
      const uint32_t rowPitch =
          rowPitchOf(divideRoundingUp(extent.width, format.blockWidth) * format.bytes, rows, tiling, gap);
      uint64_t samplePitch = uint64_t{rowPitch} * rows;
      // Residency is kept by cache lines, so no two layers may share one.
      if (hasResidency_) samplePitch = alignUp(samplePitch, kCacheLine);
      if (samples_ > 1) samplePitch = spaced(samplePitch, gap);
      plane.levels[level] = {.offset = plane.bytes, .samplePitch = samplePitch, .rowPitch = rowPitch};
      plane.bytes += alignUp(samplePitch * samples_ * extent.depth * layers_, kAlignment);
    }
  }
}

uint64_t ImageStorage::bytes() const { return planeOffset(format_->planeCount()); }

void ImageStorage::bind(std::byte* memory) {
  for (uint32_t plane = 0; plane < format_->planeCount(); ++plane) bindPlane(plane, memory + planeOffset(plane));
}

VkSubresourceLayout ImageStorage::layoutOf(const VkImageSubresource& subresource) const {
  const uint32_t plane = format_->planeOf(subresource.aspectMask);
  const Level& level = planes_[plane].levels[subresource.mipLevel];
  const uint64_t layerPitch = level.samplePitch * samples_;
  return {.offset = (disjoint_ ? 0 : planeOffset(plane)) + level.offset + subresource.arrayLayer * layerPitch,
          .size = layerPitch * levelExtent(plane, subresource.mipLevel).depth,
          .rowPitch = level.rowPitch,
          .arrayPitch = layerPitch,
          .depthPitch = layerPitch};
}

Surface ImageStorage::planeSurface(uint32_t plane, uint32_t level) const {
  const Level& layout = planes_[plane].levels[level];
  const VkExtent3D extent = levelExtent(plane, level);
  return {.data = planes_[plane].data + layout.offset,
          .format = &format_->planeFormat(plane),
          .width = extent.width,
          .height = extent.height,
          .layers = extent.depth * layers_,
          .samples = samples_,
          .rowPitch = layout.rowPitch,
          .layerPitch = static_cast<uint32_t>(layout.samplePitch * samples_),
          .samplePitch = static_cast<uint32_t>(layout.samplePitch)};
}

VkExtent3D ImageStorage::levelExtent(uint32_t plane, uint32_t level) const {
  const auto reduce = [=](uint32_t size, bool halfChroma) {
    return divideRoundingUp(std::max(size >> level, 1U), plane > 0 && halfChroma ? 2 : 1);
  };
  return {reduce(extent_.width, format_->halfWidthChroma), reduce(extent_.height, format_->halfHeightChroma),
          reduce(extent_.depth, false)};
}

uint64_t ImageStorage::planeOffset(uint32_t plane) const {
  uint64_t offset = 0;
  for (uint32_t before = 0; before < plane; ++before) offset += planes_[before].bytes;
  return offset;
}

}  // namespace tuff
