// Copies, blits, resolves and clears.
#include <cstring>
#include <vector>

#include "base/vulkan_maintenance.h"
#include "icd/commands/address_range.h"
#include "icd/core/chain.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/resources/buffer.h"
#include "icd/resources/image.h"

namespace tuff::icd {
namespace {

// Appends run(transfers, region) for each region.
template <class Region, class Run>
void appendRegions(VkCommandBuffer commands, const char* name, uint32_t count, const Region* regions, Run run) {
  append(commands, [run, name, kept = keep(commands, regions, count)](CommandExecutor& executor) {
    const Transfers& transfers = executor.beginTransfer(name);
    for (const Region& region : kept) run(transfers, region);
  });
}

// Gives the regions of an older command in the form of its …2 successor, which has sType and pNext and then the same
// members.
template <class Region2, class Region>
std::vector<Region2> upgrade(uint32_t count, const Region* regions) {
  static_assert(sizeof(Region2) == alignUp(sizeof(VkBaseInStructure) + sizeof(Region), alignof(Region2)));
  std::vector<Region2> upgraded(count);
  for (uint32_t i = 0; i < count; ++i) {
    std::memcpy(reinterpret_cast<VkBaseInStructure*>(&upgraded[i]) + 1, &regions[i], sizeof(Region));
  }
  return upgraded;
}

void appendClear(VkCommandBuffer commands, VkImage image, const VkClearValue& value, uint32_t count,
                 const VkImageSubresourceRange* ranges) {
  appendRegions(commands, "a clear", count, ranges,
                [=](const Transfers& transfers, const VkImageSubresourceRange& range) {
                  transfers.clear(Image::storageOf(image), value, range);
                });
}

void appendUpdate(VkCommandBuffer commands, std::byte* destination, uint64_t size, const void* data) {
  append(commands,
         [destination, bytes = keep(commands, static_cast<const std::byte*>(data), size)](CommandExecutor& executor) {
           executor.beginTransfer("vkCmdUpdateBuffer").copyBuffer(bytes.data(), destination, bytes.size());
         });
}

void appendFill(VkCommandBuffer commands, BufferRange range, uint32_t word) {
  append(commands, [=](CommandExecutor& executor) {
    executor.beginTransfer("vkCmdFillBuffer").fillBuffer(range.address, range.size, word);
  });
}

VkBufferImageCopy2 asBufferCopy(const VkDeviceMemoryImageCopyKHR& region) {
  return {.bufferRowLength = region.addressRowLength,
          .bufferImageHeight = region.addressImageHeight,
          .imageSubresource = region.imageSubresource,
          .imageOffset = region.imageOffset,
          .imageExtent = region.imageExtent};
}

}  // namespace

extern "C" {

void vkCmdCopyBuffer2(VkCommandBuffer commands, const VkCopyBufferInfo2* info) {
  const Buffer* source = Buffer::from(info->srcBuffer);
  const Buffer* destination = Buffer::from(info->dstBuffer);
  appendRegions(commands, "vkCmdCopyBuffer", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkBufferCopy2& region) {
                  transfers.copyBuffer(source->at(region.srcOffset), destination->at(region.dstOffset), region.size);
                });
}

void vkCmdCopyImage2(VkCommandBuffer commands, const VkCopyImageInfo2* info) {
  const ImageStorage* source = &Image::storageOf(info->srcImage);
  const ImageStorage* destination = &Image::storageOf(info->dstImage);
  appendRegions(commands, "vkCmdCopyImage", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkImageCopy2& region) {
                  transfers.copyImage(*source, *destination, region);
                });
}

void vkCmdCopyBufferToImage2(VkCommandBuffer commands, const VkCopyBufferToImageInfo2* info) {
  const std::byte* buffer = Buffer::from(info->srcBuffer)->at(0);
  const ImageStorage* image = &Image::storageOf(info->dstImage);
  appendRegions(commands, "vkCmdCopyBufferToImage", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkBufferImageCopy2& region) {
                  transfers.copyToImage(buffer, *image, region);
                });
}

void vkCmdCopyImageToBuffer2(VkCommandBuffer commands, const VkCopyImageToBufferInfo2* info) {
  const ImageStorage* image = &Image::storageOf(info->srcImage);
  std::byte* buffer = Buffer::from(info->dstBuffer)->at(0);
  appendRegions(commands, "vkCmdCopyImageToBuffer", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkBufferImageCopy2& region) {
                  transfers.copyFromImage(*image, buffer, region);
                });
}

void vkCmdBlitImage2(VkCommandBuffer commands, const VkBlitImageInfo2* info) {
  const ImageStorage* source = &Image::storageOf(info->srcImage);
  const ImageStorage* destination = &Image::storageOf(info->dstImage);
  const VkFilter filter = info->filter;
  appendRegions(commands, "vkCmdBlitImage", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkImageBlit2& region) {
                  transfers.blit(*source, *destination, region, filter);
                });
}

void vkCmdResolveImage2(VkCommandBuffer commands, const VkResolveImageInfo2* info) {
  const ImageStorage* source = &Image::storageOf(info->srcImage);
  const ImageStorage* destination = &Image::storageOf(info->dstImage);
  ResolveModes modes;
  if (const auto* asked = findInChain<VkResolveImageModeInfoKHR>(info->pNext)) {
    modes = {asked->resolveMode, asked->stencilResolveMode,
             (asked->flags & VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0};
  }
  appendRegions(commands, "vkCmdResolveImage", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkImageResolve2& region) {
                  transfers.resolve(*source, *destination, region, modes);
                });
}

void vkCmdCopyBuffer(VkCommandBuffer commands, VkBuffer source, VkBuffer destination, uint32_t count,
                     const VkBufferCopy* regions) {
  const auto upgraded = upgrade<VkBufferCopy2>(count, regions);
  const VkCopyBufferInfo2 info{{}, nullptr, source, destination, count, upgraded.data()};
  vkCmdCopyBuffer2(commands, &info);
}

void vkCmdCopyImage(VkCommandBuffer commands, VkImage source, VkImageLayout sourceLayout, VkImage destination,
                    VkImageLayout destinationLayout, uint32_t count, const VkImageCopy* regions) {
  const auto upgraded = upgrade<VkImageCopy2>(count, regions);
  const VkCopyImageInfo2 info{{},          nullptr,           source, sourceLayout,
                              destination, destinationLayout, count,  upgraded.data()};
  vkCmdCopyImage2(commands, &info);
}

void vkCmdCopyBufferToImage(VkCommandBuffer commands, VkBuffer buffer, VkImage image, VkImageLayout layout,
                            uint32_t count, const VkBufferImageCopy* regions) {
  const auto upgraded = upgrade<VkBufferImageCopy2>(count, regions);
  const VkCopyBufferToImageInfo2 info{{}, nullptr, buffer, image, layout, count, upgraded.data()};
  vkCmdCopyBufferToImage2(commands, &info);
}

void vkCmdCopyImageToBuffer(VkCommandBuffer commands, VkImage image, VkImageLayout layout, VkBuffer buffer,
                            uint32_t count, const VkBufferImageCopy* regions) {
  const auto upgraded = upgrade<VkBufferImageCopy2>(count, regions);
  const VkCopyImageToBufferInfo2 info{{}, nullptr, image, layout, buffer, count, upgraded.data()};
  vkCmdCopyImageToBuffer2(commands, &info);
}

void vkCmdBlitImage(VkCommandBuffer commands, VkImage source, VkImageLayout sourceLayout, VkImage destination,
                    VkImageLayout destinationLayout, uint32_t count, const VkImageBlit* regions, VkFilter filter) {
  const auto upgraded = upgrade<VkImageBlit2>(count, regions);
  const VkBlitImageInfo2 info{{},    nullptr,         source, sourceLayout, destination, destinationLayout,
                              count, upgraded.data(), filter};
  vkCmdBlitImage2(commands, &info);
}

void vkCmdResolveImage(VkCommandBuffer commands, VkImage source, VkImageLayout sourceLayout, VkImage destination,
                       VkImageLayout destinationLayout, uint32_t count, const VkImageResolve* regions) {
  const auto upgraded = upgrade<VkImageResolve2>(count, regions);
  const VkResolveImageInfo2 info{{},          nullptr,           source, sourceLayout,
                                 destination, destinationLayout, count,  upgraded.data()};
  vkCmdResolveImage2(commands, &info);
}

void vkCmdUpdateBuffer(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                       const void* data) {
  appendUpdate(commands, Buffer::from(buffer)->at(offset), size, data);
}

void vkCmdFillBuffer(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, uint32_t word) {
  appendFill(commands, Buffer::rangeOf(buffer, offset, size), word);
}

void vkCmdUpdateMemoryKHR(VkCommandBuffer commands, const VkDeviceAddressRangeKHR* range, VkAddressCommandFlagsKHR,
                          VkDeviceSize size, const void* data) {
  appendUpdate(commands, bytesAt(range->address), size, data);
}

void vkCmdFillMemoryKHR(VkCommandBuffer commands, const VkDeviceAddressRangeKHR* range, VkAddressCommandFlagsKHR,
                        uint32_t word) {
  appendFill(commands, bufferRangeOf(*range), word);
}

void vkCmdCopyMemoryKHR(VkCommandBuffer commands, const VkCopyDeviceMemoryInfoKHR* info) {
  appendRegions(commands, "vkCmdCopyMemoryKHR", info->regionCount, info->pRegions,
                [](const Transfers& transfers, const VkDeviceMemoryCopyKHR& region) {
                  transfers.copyBuffer(bytesAt(region.srcRange.address), bytesAt(region.dstRange.address),
                                       region.srcRange.size);
                });
}

void vkCmdCopyMemoryToImageKHR(VkCommandBuffer commands, const VkCopyDeviceMemoryImageInfoKHR* info) {
  const ImageStorage* image = &Image::storageOf(info->image);
  appendRegions(commands, "vkCmdCopyMemoryToImageKHR", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkDeviceMemoryImageCopyKHR& region) {
                  transfers.copyToImage(bytesAt(region.addressRange.address), *image, asBufferCopy(region));
                });
}

void vkCmdCopyImageToMemoryKHR(VkCommandBuffer commands, const VkCopyDeviceMemoryImageInfoKHR* info) {
  const ImageStorage* image = &Image::storageOf(info->image);
  appendRegions(commands, "vkCmdCopyImageToMemoryKHR", info->regionCount, info->pRegions,
                [=](const Transfers& transfers, const VkDeviceMemoryImageCopyKHR& region) {
                  transfers.copyFromImage(*image, bytesAt(region.addressRange.address), asBufferCopy(region));
                });
}

void vkCmdClearColorImage(VkCommandBuffer commands, VkImage image, VkImageLayout, const VkClearColorValue* color,
                          uint32_t count, const VkImageSubresourceRange* ranges) {
  appendClear(commands, image, {.color = *color}, count, ranges);
}

void vkCmdClearDepthStencilImage(VkCommandBuffer commands, VkImage image, VkImageLayout,
                                 const VkClearDepthStencilValue* value, uint32_t count,
                                 const VkImageSubresourceRange* ranges) {
  appendClear(commands, image, {.depthStencil = *value}, count, ranges);
}

}  // extern "C"
}  // namespace tuff::icd
