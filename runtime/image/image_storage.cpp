#include "runtime/image/image_storage.h"

#include <algorithm>
#include <bit>

#include "base/arithmetic.h"
#include "base/error.h"

namespace tuff {
namespace {

constexpr uint32_t kCacheLine = 64;

// Rows that are a multiple of this apart share few cache sets, so a tile or a column of texels would evict itself.
constexpr uint32_t kAliasingPitch = 512;

// Direct3D packs images up to this size side by side, and expects them to be no larger than their texels.
constexpr uint64_t kSmallImageBytes = 64 << 10;

// What GPUs ask of the rows of a linear image that they import.
constexpr uint32_t kSharedRowAlignment = 256;

uint64_t spaced(uint64_t pitch, uint32_t gap) { return pitch % kAliasingPitch == 0 ? pitch + gap : pitch; }

// Rows of an optimal image start on a cache line, so that neighbouring tiles share none.
uint32_t rowPitchOf(uint32_t rowBytes, uint32_t rows, VkImageTiling tiling, uint32_t gap) {
  if (tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) return alignUp(rowBytes, kSharedRowAlignment);
  if (tiling == VK_IMAGE_TILING_LINEAR || rows == 1 || rowBytes <= kCacheLine) return alignUp(rowBytes, 4);
  return spaced(alignUp(rowBytes, kCacheLine), gap);
}

}  // namespace

ImageStorage::ImageStorage(const VkImageCreateInfo& info, std::span<const VkSubresourceLayout> givenPlanes)
    : format_(&formatOf(info.format)),
      type_(info.imageType),
      extent_(info.extent),
      levels_(std::min(info.mipLevels, kMaxImageLevels)),
      layers_(info.arrayLayers),
      samples_(info.samples),
      disjoint_((info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) != 0),
      hasResidency_((info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0) {
  if (!givenPlanes.empty()) {
    takeLayout(givenPlanes);
    return;
  }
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

void ImageStorage::takeLayout(std::span<const VkSubresourceLayout> givenPlanes) {
  constexpr VkResult kInvalid = VK_ERROR_INVALID_DRM_FORMAT_MODIFIER_PLANE_LAYOUT_EXT;
  if (givenPlanes.size() != format_->planeCount() || levels_ * layers_ * samples_ * extent_.depth != 1) {
    fail(kInvalid, "a layout must be of an image with one level and one layer, and have the ", format_->planeCount(),
         " planes of its format");
  }
  hasGivenLayout_ = true;
  for (uint32_t index = 0; index < givenPlanes.size(); ++index) {
    const Format& format = format_->planeFormat(index);
    const VkExtent3D extent = levelExtent(index, 0);
    const uint64_t rowBytes = uint64_t{divideRoundingUp(extent.width, format.blockWidth)} * format.bytes;
    const uint32_t alignment = 1U << std::countr_zero(format.bytes);
    const uint64_t offset = givenPlanes[index].offset;
    const uint64_t pitch = givenPlanes[index].rowPitch;
    if (pitch < rowBytes || (offset | pitch) % alignment != 0 || std::max(offset, pitch) > kMaxResourceBytes) {
      fail(kInvalid, "plane ", index, " cannot have the offset ", offset, " and the row pitch ", pitch,
           ": its rows have ", rowBytes, " bytes, and both must be multiples of ", alignment);
    }
    const uint64_t bytes = pitch * divideRoundingUp(extent.height, format.blockHeight);
    planes_[index].levels[0] = {.offset = offset, .samplePitch = bytes, .rowPitch = static_cast<uint32_t>(pitch)};
    planes_[index].bytes = offset + bytes;
  }
}

uint64_t ImageStorage::bytes() const {
  if (!hasGivenLayout_) return planeOffset(format_->planeCount());
  return std::ranges::max_element(planes_, {}, &Plane::bytes)->bytes;
}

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
  if (hasGivenLayout_) return 0;
  uint64_t offset = 0;
  for (uint32_t before = 0; before < plane; ++before) offset += planes_[before].bytes;
  return offset;
}

}  // namespace tuff
