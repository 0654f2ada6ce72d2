#include "runtime/transfer/transfers.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/arithmetic.h"
#include "base/bits.h"
#include "base/lanes.h"
#include "base/residency.h"
#include "runtime/image/writable_rects.h"
#include "runtime/transfer/byte_box.h"
#include "runtime/transfer/rectangles.h"
#include "runtime/transfer/transfer_kernels.h"

namespace tuff {
namespace {

// About as much memory as one worker moves in the time that it takes to wake another.
constexpr uint64_t kTaskBytes = 256 << 10;

// A filtered texel costs about as much as moving this many bytes.
constexpr uint64_t kBlitTexelCost = 16;

// Calls work(offset, bytes) for pieces of a buffer.
template <class Work>
void forEachPiece(Workers& workers, uint64_t bytes, const Work& work) {
  workers.forEach(divideRoundingUp(bytes, kTaskBytes), [&](uint32_t piece, uint32_t) {
    const uint64_t offset = piece * kTaskBytes;
    work(offset, std::min(kTaskBytes, bytes - offset));
  });
}

// Calls work(layer, firstRow, rows) for bands that cover every row of every layer.
template <class Work>
void forEachBand(Workers& workers, uint32_t layers, uint32_t rows, uint64_t rowBytes, const Work& work) {
  if (layers == 0 || rows == 0 || rowBytes == 0) return;
  const auto rowsInTask = static_cast<uint32_t>(divideRoundingUp(kTaskBytes, rowBytes));
  const uint32_t bands = divideRoundingUp(rows, rowsInTask);
  const uint32_t layersInTask = std::max(rowsInTask / rows, 1U);
  workers.forEach(divideRoundingUp(layers, layersInTask) * bands, [&](uint32_t task, uint32_t) {
    const uint32_t firstRow = task % bands * rowsInTask;
    const uint32_t firstLayer = task / bands * layersInTask;
    for (uint32_t layer = firstLayer; layer < std::min(firstLayer + layersInTask, layers); ++layer) {
      work(layer, firstRow, std::min(rowsInTask, rows - firstRow));
    }
  });
}

template <class Visit>
void forEachAspect(VkImageAspectFlags aspects, const Visit& visit) {
  forEachBit(aspects, [&](uint32_t bit) { visit(VkImageAspectFlags{1} << bit); });
}

// The layers of a subresource, or all the slices of a 3D image.
Surface surfaceOf(const ImageStorage& image, const VkImageSubresourceLayers& subresource, VkImageAspectFlags aspect) {
  const Surface surface = image.surface(aspect, subresource.mipLevel);
  return image.type() == VK_IMAGE_TYPE_3D ? surface
                                          : surface.layerRange(subresource.baseArrayLayer, subresource.layerCount);
}

// The part of a subresource that a copy or a resolve names.
Surface regionOf(const ImageStorage& image, const VkImageSubresourceLayers& subresource, VkImageAspectFlags aspect,
                 VkOffset3D offset, VkExtent3D extent) {
  Surface region = surfaceOf(image, subresource, aspect);
  region.data = region.at(offset.x / region.format->blockWidth, offset.y / region.format->blockHeight, offset.z);
  region.width = extent.width;
  region.height = extent.height;
  if (image.type() == VK_IMAGE_TYPE_3D) region.layers = extent.depth;
  return region;
}

// One end of a copy. A buffer's pitches need not fit in 32 bits.
template <class Byte>
struct Box {
  Byte* data;
  uint64_t rowPitch;
  uint64_t layerPitch;
};

template <class Byte>
Box<Byte> boxOf(const Surface& surface, uint32_t sample = 0) {
  return {surface.at(0, 0, 0, sample), surface.rowPitch, surface.layerPitch};
}

template <class Byte>
Box<Byte> boxOf(Byte* buffer, const VkBufferImageCopy2& region, const Format& format) {
  const uint64_t width = region.bufferRowLength != 0 ? region.bufferRowLength : region.imageExtent.width;
  const uint64_t height = region.bufferImageHeight != 0 ? region.bufferImageHeight : region.imageExtent.height;
  const uint64_t rowPitch = divideRoundingUp(width, format.blockWidth) * format.bytes;
  return {buffer + region.bufferOffset, rowPitch, rowPitch * divideRoundingUp(height, format.blockHeight)};
}

// Copies as many texel blocks as `size` has.
void copyBox(Workers& workers, TransferObserver* observer, const Box<const std::byte>& from, const Box<std::byte>& to,
             const Surface& size) {
  const uint64_t rowBytes = uint64_t{size.widthInBlocks()} * size.format->bytes;
  if (observer != nullptr) {
    observer->noteTransfer({from.data, rowBytes, size.heightInBlocks(), from.rowPitch, size.layers, from.layerPitch},
                           {to.data, rowBytes, size.heightInBlocks(), to.rowPitch, size.layers, to.layerPitch});
  }
  forEachBand(workers, size.layers, size.heightInBlocks(), rowBytes,
              [&](uint32_t layer, uint32_t firstRow, uint32_t rows) {
                const std::byte* source = from.data + layer * from.layerPitch + firstRow * from.rowPitch;
                std::byte* destination = to.data + layer * to.layerPitch + firstRow * to.rowPitch;
                if (from.rowPitch == rowBytes && to.rowPitch == rowBytes) {
                  copyToResource(destination, source, rowBytes * rows);
                  return;
                }
                for (uint32_t row = 0; row < rows; ++row)
                  copyToResource(destination + row * to.rowPitch, source + row * from.rowPitch, rowBytes);
              });
}

Surface regionOf(const ImageStorage& image, const VkBufferImageCopy2& region) {
  return regionOf(image, region.imageSubresource, region.imageSubresource.aspectMask, region.imageOffset,
                  region.imageExtent);
}

BlitAxis blitAxis(const VkImageBlit2& region, int32_t VkOffset3D::* axis) {
  const int32_t start = region.dstOffsets[0].*axis;
  const int32_t end = region.dstOffsets[1].*axis;
  if (start == end) return {};
  const double step = static_cast<double>(region.srcOffsets[1].*axis - region.srcOffsets[0].*axis) / (end - start);
  return {static_cast<uint32_t>(std::min(start, end)), static_cast<uint32_t>(std::abs(end - start)),
          static_cast<double>(region.srcOffsets[start < end ? 0 : 1].*axis), step};
}

// Where one image is 3D and the other an array, the array's layers stand for slices.
BlitAxis depthAxis(VkImageBlit2 region, const ImageStorage& source, uint32_t sourceLayers,
                   const ImageStorage& destination, uint32_t destinationLayers) {
  if (source.type() != VK_IMAGE_TYPE_3D) {
    region.srcOffsets[0].z = 0;
    region.srcOffsets[1].z = static_cast<int32_t>(sourceLayers);
  }
  if (destination.type() != VK_IMAGE_TYPE_3D) {
    region.dstOffsets[0].z = 0;
    region.dstOffsets[1].z = static_cast<int32_t>(destinationLayers);
  }
  return blitAxis(region, &VkOffset3D::z);
}

// What lies between two corners of a blit.
ByteBox boxBetween(const ImageStorage& image, Surface surface, std::span<const VkOffset3D, 2> corners) {
  const auto [left, right] = std::minmax(corners[0].x, corners[1].x);
  const auto [top, bottom] = std::minmax(corners[0].y, corners[1].y);
  const auto [front, back] = std::minmax(corners[0].z, corners[1].z);
  if (image.type() == VK_IMAGE_TYPE_3D) surface = surface.layerRange(front, back - front);
  return ByteBox::of(surface,
                     {{left, top}, {static_cast<uint32_t>(right - left), static_cast<uint32_t>(bottom - top)}});
}

VkRect2D bandOf(const Surface& surface, uint32_t firstRow, uint32_t rows) {
  return {{0, static_cast<int32_t>(firstRow)}, {surface.width, rows}};
}

uint64_t bytesOfAllSamples(const Surface& surface) {
  return uint64_t{surface.width} * surface.format->bytes * surface.samples;
}

}  // namespace

void Transfers::copyBuffer(const std::byte* source, std::byte* destination, uint64_t bytes) const {
  if (observer_ != nullptr) observer_->noteTransfer({source, bytes}, {destination, bytes});
  forEachPiece(*workers_, bytes,
               [&](uint64_t offset, uint64_t size) { copyToResource(destination + offset, source + offset, size); });
}

void Transfers::fillBuffer(std::byte* destination, uint64_t bytes, uint32_t word) const {
  if (observer_ != nullptr) observer_->noteTransfer({}, {destination, bytes - bytes % sizeof word});
  forEachPiece(*workers_, bytes, [&](uint64_t offset, uint64_t size) {
    forEachWritableRun(destination + offset, size, [&](uint64_t start, uint64_t run) {
      kernels<TransferKernels>(cpu_).fill({destination + offset + start}, {static_cast<uint32_t>(run / sizeof word), 1},
                                          sizeof word, {word});
    });
  });
}

void Transfers::copyImage(const ImageStorage& source, const ImageStorage& destination,
                          const VkImageCopy2& region) const {
  const VkImageAspectFlags aspects = region.srcSubresource.aspectMask;
  forEachAspect(aspects, [&](VkImageAspectFlags aspect) {
    // One aspect may go to another: a plane to a colour, or a colour to a depth.
    const VkImageAspectFlags target = std::has_single_bit(aspects) ? region.dstSubresource.aspectMask : aspect;
    const Surface from = regionOf(source, region.srcSubresource, aspect, region.srcOffset, region.extent);
    const Surface to = regionOf(destination, region.dstSubresource, target, region.dstOffset, region.extent);
    for (uint32_t sample = 0; sample < from.samples; ++sample) {
      copyBox(*workers_, observer_, boxOf<const std::byte>(from, sample), boxOf<std::byte>(to, sample), from);
    }
  });
}

void Transfers::copyToImage(const std::byte* buffer, const ImageStorage& image,
                            const VkBufferImageCopy2& region) const {
  const Surface surface = regionOf(image, region);
  copyBox(*workers_, observer_, boxOf(buffer, region, *surface.format), boxOf<std::byte>(surface), surface);
}

void Transfers::copyFromImage(const ImageStorage& image, std::byte* buffer, const VkBufferImageCopy2& region) const {
  const Surface surface = regionOf(image, region);
  copyBox(*workers_, observer_, boxOf<const std::byte>(surface), boxOf(buffer, region, *surface.format), surface);
}

void Transfers::copyRawToImage(const std::byte* host, const ImageStorage& image,
                               const VkImageSubresourceLayers& layers) const {
  const Surface surface = surfaceOf(image, layers, layers.aspectMask);
  copyBuffer(host, surface.data, uint64_t{surface.layers} * surface.layerPitch);
}

void Transfers::copyRawFromImage(const ImageStorage& image, std::byte* host,
                                 const VkImageSubresourceLayers& layers) const {
  const Surface surface = surfaceOf(image, layers, layers.aspectMask);
  copyBuffer(surface.data, host, uint64_t{surface.layers} * surface.layerPitch);
}

void Transfers::blit(const ImageStorage& source, const ImageStorage& destination, const VkImageBlit2& region,
                     VkFilter filter) const {
  forEachAspect(region.srcSubresource.aspectMask, [&](VkImageAspectFlags aspect) {
    const Surface from = surfaceOf(source, region.srcSubresource, aspect);
    const Surface to = surfaceOf(destination, region.dstSubresource, aspect);
    if (observer_ != nullptr)
      observer_->noteTransfer(boxBetween(source, from, region.srcOffsets),
                              boxBetween(destination, to, region.dstOffsets));
    const std::array<BlitAxis, 3> axes = {blitAxis(region, &VkOffset3D::x), blitAxis(region, &VkOffset3D::y),
                                          depthAxis(region, source, from.layers, destination, to.layers)};
    // Without scaling, every centre falls on a centre.
    const bool scales = std::ranges::any_of(axes, [](const BlitAxis& axis) { return std::abs(axis.step) != 1; });
    const Blit blit{makeSurfaceTexture(cpu_, from, switches_), to, axes, filter == VK_FILTER_LINEAR && scales,
                    filter == VK_FILTER_CUBIC_EXT && scales};
    forEachBand(
        *workers_, axes[2].count, axes[1].count, axes[0].count * kBlitTexelCost,
        [&](uint32_t slice, uint32_t firstRow, uint32_t rows) {
          const VkRect2D band{{static_cast<int32_t>(axes[0].first), static_cast<int32_t>(axes[1].first + firstRow)},
                              {axes[0].count, rows}};
          forEachWritableRect(to, band, axes[2].first + slice, 0,
                              [&](const VkRect2D& part) { kernels<TransferKernels>(cpu_).blit(blit, slice, part); });
        });
  });
}

void Transfers::resolve(const ImageStorage& source, const ImageStorage& destination, const VkImageResolve2& region,
                        const ResolveModes& modes) const {
  forEachAspect(region.srcSubresource.aspectMask & source.format().aspects, [&](VkImageAspectFlags aspect) {
    const VkResolveModeFlagBits mode = aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? modes.stencil : modes.colorOrDepth;
    if (mode == VK_RESOLVE_MODE_NONE) return;
    Surface from = regionOf(source, region.srcSubresource, aspect, region.srcOffset, region.extent);
    const Surface to = regionOf(destination, region.dstSubresource, aspect, region.dstOffset, region.extent);
    if (observer_ != nullptr) observer_->noteTransfer(ByteBox::of(from), ByteBox::of(to));
    if (modes.skipsTransferFunction) from.format = &withoutTransferFunction(*from.format);
    forEachBand(*workers_, from.layers, from.height, bytesOfAllSamples(from),
                [&](uint32_t layer, uint32_t firstRow, uint32_t rows) {
                  resolveRectangle(cpu_, from, to, bandOf(from, firstRow, rows), layer, mode, switches_);
                });
  });
}

void Transfers::clear(const ImageStorage& image, const VkClearValue& value,
                      const VkImageSubresourceRange& range) const {
  const uint32_t levels = std::min(range.levelCount, image.levels() - range.baseMipLevel);
  forEachAspect(range.aspectMask & image.format().aspects, [&](VkImageAspectFlags aspect) {
    const PackedTexel texel = packClearValue(cpu_, image.format().aspectFormat(aspect), value);
    for (uint32_t level = 0; level < levels; ++level) {
      const Surface surface =
          surfaceOf(image, {aspect, range.baseMipLevel + level, range.baseArrayLayer, range.layerCount}, aspect);
      if (observer_ != nullptr) observer_->noteTransfer({}, ByteBox::of(surface));
      forEachBand(*workers_, surface.layers, surface.height, bytesOfAllSamples(surface),
                  [&](uint32_t layer, uint32_t firstRow, uint32_t rows) {
                    clearRectangle(cpu_, surface, bandOf(surface, firstRow, rows), layer, texel);
                  });
    }
  });
}

}  // namespace tuff
