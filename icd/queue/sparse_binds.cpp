#include "icd/queue/sparse_binds.h"

#include "base/error.h"
#include "icd/resources/buffer.h"
#include "icd/resources/device_memory.h"
#include "icd/resources/image.h"
#include "runtime/image/sparse_images.h"

namespace tuff::icd {
namespace {

// The block of memory that comes `index` blocks after the offset, or null for none.
const std::byte* blockOf(VkDeviceMemory memory, uint64_t offset, uint64_t index) {
  return memory != VK_NULL_HANDLE ? DeviceMemory::from(memory)->data() + offset + index * kSparseBlockBytes : nullptr;
}

}  // namespace

SparseBinds::SparseBinds(const VkBindSparseInfo& info) {
  for (const auto& list : std::span(info.pBufferBinds, info.bufferBindCount))
    add(Buffer::from(list.buffer)->sparse(), {list.pBinds, list.bindCount});

  for (const auto& list : std::span(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) {
    const Image& image = *Image::from(list.image);
    const std::span binds(list.pBinds, list.bindCount);
    if (image.sparseImage() == nullptr) {
      add(image.sparseRange(), binds);
      continue;
    }
    for (const VkSparseMemoryBind& bind : binds) add(*image.sparseImage(), bind);
  }

  for (const auto& list : std::span(info.pImageBinds, info.imageBindCount)) {
    SparseImage* image = Image::from(list.image)->sparseImage();
    if (image == nullptr) fail(VK_ERROR_UNKNOWN, "vkQueueBindSparse: an image was not created for sparse residency");
    for (const VkSparseImageMemoryBind& bind : std::span(list.pBinds, list.bindCount)) add(*image, bind);
  }
}

void SparseBinds::add(SparseRange* range, std::span<const VkSparseMemoryBind> binds) {
  if (range == nullptr) fail(VK_ERROR_UNKNOWN, "vkQueueBindSparse: a resource was not created for sparse binding");
  for (const VkSparseMemoryBind& bind : binds) {
    checkSparseBind(bind, range->bytes());
    const DeviceMemory* memory = DeviceMemory::from(bind.memory);
    if (memory != nullptr && !memory->canShare(bind.size))
      fail(VK_ERROR_UNKNOWN, "vkQueueBindSparse: the memory is not of the type that sparse resources ask for");
    ranges_.push_back({range, bind});
  }
}

void SparseBinds::add(SparseImage& image, const VkSparseMemoryBind& bind) {
  checkSparseBind(bind, uint64_t{image.layout().blockCount()} * kSparseBlockBytes);
  const auto first = static_cast<uint32_t>(bind.resourceOffset / kSparseBlockBytes);
  for (uint32_t i = 0; i < divideRoundingUp(bind.size, kSparseBlockBytes); ++i)
    blocks_.push_back({&image, first + i, blockOf(bind.memory, bind.memoryOffset, i)});
}

void SparseBinds::add(SparseImage& image, const VkSparseImageMemoryBind& bind) {
  uint64_t count = 0;
  image.layout().forEachBlock(bind, [&](uint32_t block) {
    blocks_.push_back({&image, block, blockOf(bind.memory, bind.memoryOffset, count)});
    ++count;
  });
  const uint64_t bytes = count * kSparseBlockBytes;
  checkSparseBind({.size = bytes, .memory = bind.memory, .memoryOffset = bind.memoryOffset}, bytes);
}

void SparseBinds::run() const {
  for (const auto& [range, bind] : ranges_) range->bind(bind);
  for (const auto& [image, block, memory] : blocks_) image->bind(block, memory);
}

}  // namespace tuff::icd
