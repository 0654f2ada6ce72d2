// Copies that run on the calling thread, with the workers' help.
#include "icd/device/device.h"
#include "icd/report/reporter.h"
#include "icd/resources/image.h"
#include "runtime/checks/memory_contents.h"
#include "runtime/image/sparse_images.h"
#include "runtime/transfer/transfers.h"

namespace tuff::icd {
namespace {

Transfers transfersOf(VkDevice device) {
  return {Device::from(device)->settings().cpu, Device::from(device)->workers(), {}, contentsOf(*Device::from(device))};
}

VkBufferImageCopy2 asBufferCopy(const auto& region) {
  return {.bufferRowLength = region.memoryRowLength,
          .bufferImageHeight = region.memoryImageHeight,
          .imageSubresource = region.imageSubresource,
          .imageOffset = region.imageOffset,
          .imageExtent = region.imageExtent};
}

}  // namespace

extern "C" {

VkResult vkCopyMemoryToImage(VkDevice device, const VkCopyMemoryToImageInfo* info) {
  const Transfers transfers = transfersOf(device);
  const ImageStorage& image = Image::storageOf(info->dstImage);
  Device::from(device)->sparseImages().whileWriting([&] {
    for (const VkMemoryToImageCopy& region : std::span(info->pRegions, info->regionCount)) {
      const auto* host = static_cast<const std::byte*>(region.pHostPointer);
      if ((info->flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT) != 0) {
        transfers.copyRawToImage(host, image, region.imageSubresource);
      } else {
        transfers.copyToImage(host, image, asBufferCopy(region));
      }
    }
  });
  return VK_SUCCESS;
}

VkResult vkCopyImageToMemory(VkDevice device, const VkCopyImageToMemoryInfo* info) {
  const Transfers transfers = transfersOf(device);
  const ImageStorage& image = Image::storageOf(info->srcImage);
  for (const VkImageToMemoryCopy& region : std::span(info->pRegions, info->regionCount)) {
    auto* host = static_cast<std::byte*>(region.pHostPointer);
    if ((info->flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT) != 0) {
      transfers.copyRawFromImage(image, host, region.imageSubresource);
    } else {
      transfers.copyFromImage(image, host, asBufferCopy(region));
    }
  }
  return VK_SUCCESS;
}

VkResult vkCopyImageToImage(VkDevice device, const VkCopyImageToImageInfo* info) {
  const Transfers transfers = transfersOf(device);
  Device::from(device)->sparseImages().whileWriting([&] {
    for (const VkImageCopy2& region : std::span(info->pRegions, info->regionCount)) {
      transfers.copyImage(Image::storageOf(info->srcImage), Image::storageOf(info->dstImage), region);
    }
  });
  return VK_SUCCESS;
}

// A layout changes nothing in an image's memory.
VkResult vkTransitionImageLayout(VkDevice handle, uint32_t count, const VkHostImageLayoutTransitionInfo* transitions) {
  Device& device = *Device::from(handle);
  for (const VkHostImageLayoutTransitionInfo& transition : std::span(transitions, count)) {
    if (transition.oldLayout == VK_IMAGE_LAYOUT_UNDEFINED)
      Image::from(transition.image)->spoil(device, transition.subresourceRange);
  }
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
