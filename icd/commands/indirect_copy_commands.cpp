// VK_KHR_copy_memory_indirect. No layer can check arguments that a shader wrote, so a copy that would leave its buffer
// or its image is skipped here, with a message.
#include <cstring>

#include "base/text.h"
#include "icd/commands/address_range.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/resources/image.h"

namespace tuff::icd {
namespace {

// Calls run(command, index) for those of `count` commands that lie in the range.
template <class Command, class Run>
void forEachCommand(const VkStridedDeviceAddressRangeKHR& range, uint32_t count, const Run& run) {
  for (uint32_t i = 0; i < count && i * range.stride + sizeof(Command) <= range.size; ++i) {
    Command command;
    std::memcpy(&command, bytesAt(range.address + i * range.stride), sizeof command);
    run(command, i);
  }
}

bool liesInBuffer(Device& device, VkDeviceAddress address, uint64_t bytes) {
  return bytes <= device.buffers().bytesFrom(address);
}

void tellOfSkip(Device& device, uint32_t index, const char* reason) {
  device.messengers().tell({"Tuff-Error", concat("skipped copy ", index, " of an indirect copy: ", reason)});
}

void copyMemory(Device& device, const Transfers& transfers, const VkCopyMemoryIndirectCommandKHR& command,
                uint32_t index) {
  if (!liesInBuffer(device, command.srcAddress, command.size))
    return tellOfSkip(device, index, "its source lies in no buffer");
  if (!liesInBuffer(device, command.dstAddress, command.size))
    return tellOfSkip(device, index, "its destination lies in no buffer");
  transfers.copyBuffer(bytesAt(command.srcAddress), bytesAt(command.dstAddress), command.size);
}

// A region may end with the last whole texel block of a compressed level.
bool liesInImage(const Surface& level, const VkBufferImageCopy2& region) {
  const auto fits = [](int32_t offset, uint32_t size, uint32_t limit) {
    return offset >= 0 && uint64_t{size} + offset <= limit;
  };
  return fits(region.imageOffset.x, region.imageExtent.width, alignUp(level.width, level.format->blockWidth)) &&
         fits(region.imageOffset.y, region.imageExtent.height, alignUp(level.height, level.format->blockHeight)) &&
         fits(region.imageOffset.z, region.imageExtent.depth, level.layers);
}

// Up to the last texel block. It is a double because garbage would overflow an integer.
double sourceBytes(const Format& format, const VkBufferImageCopy2& region, uint32_t layers) {
  const VkExtent3D extent = region.imageExtent;
  const auto blocks = [](uint32_t texels, uint32_t blockSize) -> double { return divideRoundingUp(texels, blockSize); };
  const double rowBlocks =
      blocks(region.bufferRowLength != 0 ? region.bufferRowLength : extent.width, format.blockWidth);
  const double layerRows =
      blocks(region.bufferImageHeight != 0 ? region.bufferImageHeight : extent.height, format.blockHeight);
  const double rowsBefore = (layers - 1) * layerRows + blocks(extent.height, format.blockHeight) - 1;
  return (rowsBefore * rowBlocks + blocks(extent.width, format.blockWidth)) * format.bytes;
}

void copyToImage(Device& device, const Transfers& transfers, const ImageStorage& image,
                 const VkImageSubresourceLayers& subresource, const VkCopyMemoryToImageIndirectCommandKHR& command,
                 uint32_t index) {
  VkBufferImageCopy2 region{.bufferRowLength = command.bufferRowLength,
                            .bufferImageHeight = command.bufferImageHeight,
                            .imageSubresource = subresource,
                            .imageOffset = command.imageOffset,
                            .imageExtent = command.imageExtent};
  const Surface level = image.surface(subresource.aspectMask, subresource.mipLevel);
  const uint32_t layers = level.layerRange(subresource.baseArrayLayer, subresource.layerCount).layers;
  // Unlike other copies, this one names the slices of a 3D image as layers.
  const bool isVolume = image.type() == VK_IMAGE_TYPE_3D;
  region.imageOffset.z = isVolume ? static_cast<int32_t>(subresource.baseArrayLayer) : 0;
  region.imageExtent.depth = isVolume ? layers : 1;
  if (region.imageExtent.width == 0 || region.imageExtent.height == 0 || layers == 0) return;

  if (!liesInImage(level, region)) return tellOfSkip(device, index, "its region is outside the image");
  if (sourceBytes(*level.format, region, layers) > static_cast<double>(device.buffers().bytesFrom(command.srcAddress)))
    return tellOfSkip(device, index, "its source lies in no buffer");
  transfers.copyToImage(bytesAt(command.srcAddress), image, region);
}

}  // namespace

extern "C" {

void vkCmdCopyMemoryIndirectKHR(VkCommandBuffer commands, const VkCopyMemoryIndirectInfoKHR* info) {
  using Command = VkCopyMemoryIndirectCommandKHR;
  append(commands, [range = info->copyAddressRange, count = info->copyCount](CommandExecutor& executor) {
    const Transfers& transfers = executor.beginTransfer("vkCmdCopyMemoryIndirectKHR");
    forEachCommand<Command>(range, count, [&](const Command& command, uint32_t index) {
      copyMemory(executor.device(), transfers, command, index);
    });
  });
}

void vkCmdCopyMemoryToImageIndirectKHR(VkCommandBuffer commands, const VkCopyMemoryToImageIndirectInfoKHR* info) {
  using Command = VkCopyMemoryToImageIndirectCommandKHR;
  const ImageStorage* image = &Image::storageOf(info->dstImage);
  const auto subresources = keep(commands, info->pImageSubresources, info->copyCount);
  append(commands, [=, range = info->copyAddressRange](CommandExecutor& executor) {
    const Transfers& transfers = executor.beginTransfer("vkCmdCopyMemoryToImageIndirectKHR");
    forEachCommand<Command>(range, subresources.size(), [&](const Command& command, uint32_t index) {
      copyToImage(executor.device(), transfers, *image, subresources[index], command, index);
    });
  });
}

}  // extern "C"
}  // namespace tuff::icd
