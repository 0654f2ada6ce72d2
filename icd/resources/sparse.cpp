#include "icd/resources/sparse.h"

#include <sys/mman.h>

#include "base/arithmetic.h"
#include "base/error.h"
#include "icd/instance/physical_device.h"
#include "icd/resources/device_memory.h"

namespace tuff::icd {
namespace {

constexpr uint64_t kBlockBytes = 65536;
constexpr int kUnbound = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;

bool fits(uint64_t offset, uint64_t bytes, uint64_t limit) {
  return offset % kBlockBytes == 0 && offset <= limit && bytes <= limit - offset;
}

}  // namespace

// The two extra blocks give room for alignment, and a page of padding on each side.
SparseRange::SparseRange(uint64_t bytes, Replay replay)
    : bytes_(requirements(bytes).size),
      pages_(bytes_ + 2 * kBlockBytes, kUnbound, -1, replay),
      data_(reinterpret_cast<std::byte*>(alignUp(pages_.address() + kPageBytes, kBlockBytes))) {}

VkMemoryRequirements SparseRange::requirements(uint64_t bytes) {
  return {alignUp(bytes, kBlockBytes), kBlockBytes, kSparseMemory};
}

void SparseRange::bind(const VkSparseMemoryBind& bind) const {
  const DeviceMemory* memory = DeviceMemory::from(bind.memory);
  if (!fits(bind.resourceOffset, bind.size, bytes_)) {
    fail(VK_ERROR_DEVICE_LOST, "a sparse bind of ", bind.size, " bytes at offset ", bind.resourceOffset,
         " is not aligned, or is outside its resource of ", bytes_, " bytes");
  }
  if (memory != nullptr && (!memory->isShared() || !fits(bind.memoryOffset, bind.size, memory->size()))) {
    fail(VK_ERROR_DEVICE_LOST, "a sparse bind of ", bind.size, " bytes from offset ", bind.memoryOffset,
         " is not aligned, is outside its memory of ", memory->size(), " bytes, or has memory of the wrong type");
  }
  if (bind.size == 0) return;
  std::byte* target = data_ + bind.resourceOffset;
  // With an old size of zero, mremap makes a second mapping of the same pages.
  const void* result = memory != nullptr ? mremap(memory->data() + bind.memoryOffset, 0, bind.size,
                                                  MREMAP_MAYMOVE | MREMAP_FIXED, target)
                                         : mmap(target, bind.size, PROT_READ | PROT_WRITE, kUnbound | MAP_FIXED, -1, 0);
  if (result == MAP_FAILED) {
    fail(VK_ERROR_DEVICE_LOST, "the system refused the mapping for a sparse bind; vm.max_map_count may be too low");
  }
}

// No image can be partly resident, so these have nothing to list.
extern "C" {

void vkGetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice, VkFormat, VkImageType, VkSampleCountFlagBits,
                                                    VkImageUsageFlags, VkImageTiling, uint32_t* count,
                                                    VkSparseImageFormatProperties*) {
  *count = 0;
}

void vkGetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice, const VkPhysicalDeviceSparseImageFormatInfo2*,
                                                     uint32_t* count, VkSparseImageFormatProperties2*) {
  *count = 0;
}

void vkGetImageSparseMemoryRequirements(VkDevice, VkImage, uint32_t* count, VkSparseImageMemoryRequirements*) {
  *count = 0;
}

void vkGetImageSparseMemoryRequirements2(VkDevice, const VkImageSparseMemoryRequirementsInfo2*, uint32_t* count,
                                         VkSparseImageMemoryRequirements2*) {
  *count = 0;
}

void vkGetDeviceImageSparseMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements*, uint32_t* count,
                                              VkSparseImageMemoryRequirements2*) {
  *count = 0;
}

}  // extern "C"
}  // namespace tuff::icd
