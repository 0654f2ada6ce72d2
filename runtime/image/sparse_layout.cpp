#include "runtime/image/sparse_layout.h"

#include <algorithm>
#include <bit>

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/residency.h"

namespace tuff {
namespace {

// In texel blocks. Each doubling of a texel's bytes, and each of its samples, halves the next axis in turn.
VkExtent3D standardShape(uint32_t bytes, VkImageType type, uint32_t samples) {
  const auto size = static_cast<uint32_t>(std::countr_zero(bytes));
  if (type == VK_IMAGE_TYPE_3D) return {64U >> (size + 2) / 3, 32U >> size / 3, 32U >> (size + 1) / 3};
  const auto count = static_cast<uint32_t>(std::countr_zero(samples));
  return {256U >> (size / 2 + (count + 1) / 2), 256U >> ((size + 1) / 2 + count / 2), 1};
}

VkImageAspectFlags aspectOfPlane(const Format& format, uint32_t plane) {
  if (format.isMultiPlanar()) return VkImageAspectFlags{VK_IMAGE_ASPECT_PLANE_0_BIT} << plane;
  if (format.planeCount() == 1) return format.aspects;
  return plane == 0 ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT;
}

// The blocks of a bind along one axis.
struct BlockSpan {
  uint32_t first;
  uint32_t end;
};

// The last block of a level may be named whole, or as far as the level goes.
BlockSpan spanOf(int32_t offset, uint32_t size, uint32_t granularity, uint32_t levelSize) {
  const uint64_t end = uint64_t{static_cast<uint32_t>(offset)} + size;
  const bool endsWell = end % granularity == 0 || end >= levelSize;
  if (offset < 0 || offset % granularity != 0 || !endsWell || end > alignUp(levelSize, granularity)) {
    fail(VK_ERROR_UNKNOWN, "a sparse bind of ", size, " texels from ", offset, " is not whole blocks of ", granularity,
         " texels in a level of ", levelSize);
  }
  return {offset / granularity, static_cast<uint32_t>(divideRoundingUp(end, granularity))};
}

}  // namespace

bool hasSparseBlockShape(const Format& format) { return std::has_single_bit(format.planeFormat(0).bytes); }

VkSparseImageFormatProperties sparseFormatProperties(const Format& format, uint32_t plane, VkImageType type,
                                                     uint32_t samples) {
  const Format& own = format.planeFormat(plane);
  const VkExtent3D shape = standardShape(own.bytes, type, samples);
  return {aspectOfPlane(format, plane), {shape.width * own.blockWidth, shape.height * own.blockHeight, shape.depth}};
}

SparseLayout::SparseLayout(const ImageStorage& image) : image_(image) {
  for (uint32_t index = 0; index < image.format().planeCount(); ++index) {
    Plane& plane = planes_[index];
    plane.properties = sparseFormatProperties(image.format(), index, image.type(), image.samples());
    const VkExtent3D shape = plane.properties.imageGranularity;
    uint32_t level = 0;
    for (; level < image.levels(); ++level) {
      const VkExtent3D extent = image.levelExtent(index, level);
      if (extent.width < shape.width || extent.height < shape.height || extent.depth < shape.depth) break;
      const VkExtent3D blocks = blocksOfLevel(index, level);
      plane.levelStarts[level + 1] = plane.levelStarts[level] + blocks.width * blocks.height * blocks.depth;
    }
    plane.tailLevel = level;

    uint64_t tailBytes = 0;
    for (; level < image.levels(); ++level) tailBytes += layoutOf(index, level, 0).size;
    plane.blocksPerLayer = plane.levelStarts[plane.tailLevel] + divideRoundingUp(tailBytes, kSparseBlockBytes);
    plane.firstBlock = blockCount_;
    blockCount_ += plane.blocksPerLayer * image.layers();
  }
}

VkSparseImageMemoryRequirements SparseLayout::requirements(uint32_t index) const {
  const Plane& plane = planes_[index];
  const uint64_t tailStart = plane.levelStarts[plane.tailLevel];
  return {.formatProperties = plane.properties,
          .imageMipTailFirstLod = plane.tailLevel,
          .imageMipTailSize = (plane.blocksPerLayer - tailStart) * kSparseBlockBytes,
          .imageMipTailOffset = (plane.firstBlock + tailStart) * kSparseBlockBytes,
          .imageMipTailStride = uint64_t{plane.blocksPerLayer} * kSparseBlockBytes};
}

void SparseLayout::forEachBlock(const VkSparseImageMemoryBind& bind, FunctionRef<void(uint32_t)> visit) const {
  const auto [aspect, level, layer] = bind.subresource;
  const uint32_t index = image_.format().planeOf(aspect);
  const Plane& plane = planes_[index];
  if (level >= plane.tailLevel || layer >= image_.layers()) {
    fail(VK_ERROR_UNKNOWN, "a sparse bind names level ", level, " of layer ", layer, ", but the image has ",
         plane.tailLevel, " levels before its mip tail, and ", image_.layers(), " layers");
  }
  const VkExtent3D shape = plane.properties.imageGranularity;
  const VkExtent3D extent = image_.levelExtent(index, level);
  const BlockSpan across = spanOf(bind.offset.x, bind.extent.width, shape.width, extent.width);
  const BlockSpan down = spanOf(bind.offset.y, bind.extent.height, shape.height, extent.height);
  const BlockSpan deep = spanOf(bind.offset.z, bind.extent.depth, shape.depth, extent.depth);

  const VkExtent3D blocks = blocksOfLevel(index, level);
  const uint32_t first = plane.firstBlock + layer * plane.blocksPerLayer + plane.levelStarts[level];
  for (uint32_t z = deep.first; z < deep.end; ++z) {
    for (uint32_t y = down.first; y < down.end; ++y) {
      for (uint32_t x = across.first; x < across.end; ++x) visit(first + (z * blocks.height + y) * blocks.width + x);
    }
  }
}

void SparseLayout::forEachPiece(uint32_t block, FunctionRef<void(const Piece&)> visit) const {
  uint32_t index = image_.format().planeCount() - 1;
  while (block < planes_[index].firstBlock) --index;
  const Plane& plane = planes_[index];
  const uint32_t layer = (block - plane.firstBlock) / plane.blocksPerLayer;
  const uint32_t inLayer = (block - plane.firstBlock) % plane.blocksPerLayer;
  uint32_t level = plane.tailLevel;
  while (inLayer < plane.levelStarts[level]) --level;
  const uint32_t inLevel = inLayer - plane.levelStarts[level];
  if (level == plane.tailLevel) return forEachTailPiece(index, layer, inLevel, visit);
  forEachRow(index, level, layer, inLevel, visit);
}

VkExtent3D SparseLayout::blocksOfLevel(uint32_t plane, uint32_t level) const {
  const VkExtent3D shape = planes_[plane].properties.imageGranularity;
  const VkExtent3D extent = image_.levelExtent(plane, level);
  return {divideRoundingUp(extent.width, shape.width), divideRoundingUp(extent.height, shape.height),
          divideRoundingUp(extent.depth, shape.depth)};
}

VkSubresourceLayout SparseLayout::layoutOf(uint32_t plane, uint32_t level, uint32_t layer) const {
  return image_.layoutOf({planes_[plane].properties.aspectMask, level, layer});
}

// A block is its slices or its samples, and each of those is rows of the block's full width, even at a level's edge.
void SparseLayout::forEachRow(uint32_t plane, uint32_t level, uint32_t layer, uint32_t index,
                              FunctionRef<void(const Piece&)> visit) const {
  const Format& format = image_.format().planeFormat(plane);
  const VkExtent3D shape = standardShape(format.bytes, image_.type(), image_.samples());
  const VkExtent3D blocks = blocksOfLevel(plane, level);
  const uint32_t left = index % blocks.width * shape.width;
  const uint32_t top = index / blocks.width % blocks.height * shape.height;
  const uint32_t front = index / blocks.width / blocks.height * shape.depth;

  const VkExtent3D extent = image_.levelExtent(plane, level);
  const uint32_t columns = std::min(shape.width, divideRoundingUp(extent.width, format.blockWidth) - left);
  const uint32_t rows = std::min(shape.height, divideRoundingUp(extent.height, format.blockHeight) - top);
  const uint32_t sheets = std::min(shape.depth, extent.depth - front) * image_.samples();

  const VkSubresourceLayout layout = layoutOf(plane, level, layer);
  const uint64_t sheetPitch = layout.depthPitch / image_.samples();
  const uint64_t corner = layout.offset + front * layout.depthPitch + top * layout.rowPitch + left * format.bytes;
  for (uint32_t sheet = 0; sheet < sheets; ++sheet) {
    for (uint32_t row = 0; row < rows; ++row) {
      visit({.imageOffset = corner + sheet * sheetPitch + row * layout.rowPitch,
             .blockOffset = (sheet * shape.height + row) * shape.width * format.bytes,
             .bytes = columns * format.bytes});
    }
  }
}

// A mip tail is its levels as they lie in the image, one after the other.
void SparseLayout::forEachTailPiece(uint32_t plane, uint32_t layer, uint32_t index,
                                    FunctionRef<void(const Piece&)> visit) const {
  const uint64_t blockStart = uint64_t{index} * kSparseBlockBytes;
  uint64_t levelStart = 0;
  for (uint32_t level = planes_[plane].tailLevel; level < image_.levels(); ++level) {
    const VkSubresourceLayout layout = layoutOf(plane, level, layer);
    const uint64_t start = std::max(blockStart, levelStart);
    const uint64_t end = std::min(blockStart + kSparseBlockBytes, levelStart + layout.size);
    if (start < end) {
      visit({.imageOffset = layout.offset + start - levelStart,
             .blockOffset = static_cast<uint32_t>(start - blockStart),
             .bytes = static_cast<uint32_t>(end - start)});
    }
    levelStart += layout.size;
  }
}

}  // namespace tuff
