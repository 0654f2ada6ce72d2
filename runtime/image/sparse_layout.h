// How an image with sparse residency is cut into blocks.
//
// The blocks are numbered as an opaque bind counts them. A plane is its layers, a layer is its levels and then its mip
// tail, and a level is its blocks across, then down, then in depth.
#pragma once

#include <array>
#include <cstdint>

#include "base/function_ref.h"
#include "runtime/image/image_storage.h"

namespace tuff {

// Whether a format's texel blocks have a standard sparse block shape.
bool hasSparseBlockShape(const Format& format);

// Of one plane, with the standard block shape.
VkSparseImageFormatProperties sparseFormatProperties(const Format& format, uint32_t plane, VkImageType type,
                                                     uint32_t samples);

class SparseLayout {
 public:
  // Bytes that follow each other both in the image and in a block. They start on a cache line of the image.
  struct Piece {
    uint64_t imageOffset;
    uint32_t blockOffset;
    uint32_t bytes;
  };

  explicit SparseLayout(const ImageStorage& image);

  uint32_t blockCount() const { return blockCount_; }
  VkSparseImageMemoryRequirements requirements(uint32_t plane) const;

  // The blocks of a bind, in the order in which they take its memory. Throws an Error, before any call, where the
  // region is not whole blocks of one subresource.
  void forEachBlock(const VkSparseImageMemoryBind& bind, FunctionRef<void(uint32_t)> visit) const;

  void forEachPiece(uint32_t block, FunctionRef<void(const Piece&)> visit) const;

 private:
  struct Plane {
    VkSparseImageFormatProperties properties;
    uint32_t firstBlock;
    uint32_t blocksPerLayer;
    uint32_t tailLevel;                                     // The image's count of levels where it has no tail.
    std::array<uint32_t, kMaxImageLevels + 1> levelStarts;  // Within a layer. That of tailLevel is the tail's.
  };

  VkExtent3D blocksOfLevel(uint32_t plane, uint32_t level) const;
  VkSubresourceLayout layoutOf(uint32_t plane, uint32_t level, uint32_t layer) const;
  void forEachRow(uint32_t plane, uint32_t level, uint32_t layer, uint32_t index,
                  FunctionRef<void(const Piece&)> visit) const;
  void forEachTailPiece(uint32_t plane, uint32_t layer, uint32_t index, FunctionRef<void(const Piece&)> visit) const;

  const ImageStorage& image_;
  std::array<Plane, kMaxPlanes> planes_{};
  uint32_t blockCount_ = 0;
};

}  // namespace tuff
