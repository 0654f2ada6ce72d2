#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/format.h"
#include "base/limits.h"
#include "runtime/image/surface.h"

namespace tuff {

// Where an image's texels lie.
//
// Planes follow each other, and depth and stencil are planes too. A plane is its levels in order, a level is its layers
// or slices, a layer is its samples, and a sample is rows of texel blocks.
class ImageStorage {
 public:
  // What to ask of the memory that is bound.
  static constexpr uint32_t kAlignment = 64;

  // Takes no memory yet. The caller must refuse an image whose bytes() are more than kMaxResourceBytes.
  // An image with a DRM format modifier may bring the offset and the row pitch of each plane. Throws an Error for
  // those.
  explicit ImageStorage(const VkImageCreateInfo& info, std::span<const VkSubresourceLayout> givenPlanes = {});

  const Format& format() const { return *format_; }
  VkImageType type() const { return type_; }
  VkExtent3D extent() const { return extent_; }
  uint32_t levels() const { return levels_; }
  uint32_t layers() const { return layers_; }
  uint32_t samples() const { return samples_; }
  VkExtent3D levelExtent(uint32_t plane, uint32_t level) const;

  uint64_t bytes() const;
  uint64_t planeBytes(uint32_t plane) const { return planes_[plane].bytes; }

  void bind(std::byte* memory);
  void bindPlane(uint32_t plane, std::byte* memory) { planes_[plane].data = memory; }

  // In a disjoint image, the offset counts from the start of the plane.
  VkSubresourceLayout layoutOf(const VkImageSubresource& subresource) const;

  // One aspect of a level, with all its layers or slices.
  Surface surface(VkImageAspectFlags aspect, uint32_t level) const {
    return planeSurface(format_->planeOf(aspect), level);
  }
  Surface planeSurface(uint32_t plane, uint32_t level) const;

 private:
  struct Level {
    uint64_t offset;
    uint64_t samplePitch;
    uint32_t rowPitch;
  };

  struct Plane {
    std::byte* data = nullptr;
    uint64_t bytes = 0;
    std::array<Level, kMaxImageLevels> levels{};
  };

  // `gap` is added to each pitch that would crowd the cache.
  void layOut(VkImageTiling tiling, uint32_t gap);
  void takeLayout(std::span<const VkSubresourceLayout> givenPlanes);
  uint64_t planeOffset(uint32_t plane) const;

  const Format* format_;
  VkImageType type_;
  VkExtent3D extent_;
  uint32_t levels_;
  uint32_t layers_;
  uint32_t samples_;
  bool disjoint_;
  bool hasResidency_;
  bool hasGivenLayout_ = false;  // Then each plane's offset, and its bytes, count from the start of the image.
  std::array<Plane, kMaxPlanes> planes_;
};

}  // namespace tuff
