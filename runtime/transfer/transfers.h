#pragma once

#include <cstddef>
#include <cstdint>

#include "base/cpu.h"
#include "base/renderer_optimizations.h"
#include "base/vulkan.h"
#include "runtime/image/image_storage.h"
#include "runtime/workers.h"

namespace tuff {

class TransferObserver;

struct ResolveModes {
  VkResolveModeFlagBits colorOrDepth = VK_RESOLVE_MODE_AVERAGE_BIT;
  VkResolveModeFlagBits stencil = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
  bool skipsTransferFunction = false;  // It averages sRGB codes as they are.
};

// The transfer commands, a region at a time. Large ones are spread over the workers, and all are done on return.
//
// It has no state of its own, so any thread that is in an IeeeFloatScope may call it. Counts may be VK_REMAINING_*.
class Transfers {
 public:
  Transfers(Cpu cpu, Workers& workers, RendererSwitches switches = {}, TransferObserver* observer = nullptr)
      : cpu_(cpu), workers_(&workers), switches_(switches), observer_(observer) {}

  void copyBuffer(const std::byte* source, std::byte* destination, uint64_t bytes) const;
  // Writes the whole words among `bytes`.
  void fillBuffer(std::byte* destination, uint64_t bytes, uint32_t word) const;

  void copyImage(const ImageStorage& source, const ImageStorage& destination, const VkImageCopy2& region) const;
  // `buffer` is where region.bufferOffset counts from. A host copy passes its pointer and an offset of zero.
  void copyToImage(const std::byte* buffer, const ImageStorage& image, const VkBufferImageCopy2& region) const;
  void copyFromImage(const ImageStorage& image, std::byte* buffer, const VkBufferImageCopy2& region) const;
  // VK_HOST_IMAGE_COPY_MEMCPY: each layer as it lies in the image, in ImageStorage::layoutOf().size bytes.
  void copyRawToImage(const std::byte* host, const ImageStorage& image, const VkImageSubresourceLayers& layers) const;
  void copyRawFromImage(const ImageStorage& image, std::byte* host, const VkImageSubresourceLayers& layers) const;

  void blit(const ImageStorage& source, const ImageStorage& destination, const VkImageBlit2& region,
            VkFilter filter) const;
  void resolve(const ImageStorage& source, const ImageStorage& destination, const VkImageResolve2& region,
               const ResolveModes& modes = {}) const;
  // Colour, or the depth and stencil that the range names.
  void clear(const ImageStorage& image, const VkClearValue& value, const VkImageSubresourceRange& range) const;

 private:
  Cpu cpu_;
  Workers* workers_;
  RendererSwitches switches_;
  TransferObserver* observer_;  // Null unless races or undefined values are checked.
};

}  // namespace tuff
