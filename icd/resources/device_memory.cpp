#include "icd/resources/device_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/garbage.h"
#include "base/huge_pages.h"
#include "base/residency.h"
#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/instance/heap.h"
#include "icd/report/reporter.h"
#include "icd/resources/shared_blocks.h"
#include "runtime/checks/descriptor_notes.h"
#include "runtime/checks/memory_contents.h"
#include "runtime/image/sparse_images.h"

namespace tuff::icd {
namespace {

// A GPU rounds an allocation up to a page of zeros, so programs that read a little too far without robustness work
// there.
constexpr size_t kZerosAfter = 1024;
static_assert(kZerosAfter >= kMemoryPadding);

// Under chaos. Garbage makes the system provide every page, which a huge allocation may never have needed.
constexpr uint64_t kMostGarbageBytes = uint64_t{256} << 20;

// Lazy memory is left out, since it is to have no pages until it is used.
bool startsUndefined(const VkMemoryAllocateInfo& info) {
  const bool isImported = chainedOr(info.pNext, &VkImportMemoryHostPointerInfoEXT::handleType, {}) != 0 ||
                          chainedOr(info.pNext, &VkImportMemoryFdInfoKHR::handleType, {}) != 0;
  const VkMemoryAllocateFlags flags = chainedOr(info.pNext, &VkMemoryAllocateFlagsInfo::flags, 0);
  return !isImported && (flags & VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT) == 0 &&
         1U << info.memoryTypeIndex != kLazyMemory;
}

Replay replayOf(const VkMemoryAllocateInfo& info) {
  const VkMemoryAllocateFlags flags = chainedOr(info.pNext, &VkMemoryAllocateFlagsInfo::flags, 0);
  return {(flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT) != 0,
          chainedOr(info.pNext, &VkMemoryOpaqueCaptureAddressAllocateInfo::opaqueCaptureAddress, 0)};
}

}  // namespace

DeviceMemory::DeviceMemory(const VkMemoryAllocateInfo& info, std::optional<uint64_t> chaosSeed)
    : heap_(Heap::ofProcess()), size_(info.allocationSize), replay_(replayOf(info)) {
  if (size_ > heap_.largestAllocation() || !heap_.take(size_)) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot allocate ", size_, " bytes of device memory: ", heap_.used(),
         " of the heap's ", heap_.size(), " are in use, and one allocation may have ", heap_.largestAllocation());
  }
  try {
    const auto* pointer = findInChain<VkImportMemoryHostPointerInfoEXT>(info.pNext);
    const auto* file = findInChain<VkImportMemoryFdInfoKHR>(info.pNext);
    const VkExternalMemoryHandleTypeFlags exports = chainedOr(info.pNext, &VkExportMemoryAllocateInfo::handleTypes, 0);
    const bool exportable = (exports & kOpaqueFd) != 0;
    if (pointer != nullptr && pointer->handleType != 0) {
      data_ = static_cast<std::byte*>(pointer->pHostPointer);
    } else if (file != nullptr && file->handleType == kDmaBuf) {
      importDmaBuf(file->fd, (exports & kDmaBuf) != 0);
    } else if (file != nullptr && file->handleType != 0) {
      importFile(file->fd, exportable);
    } else if (exportable) {
      createFile();
    } else if ((exports & kDmaBuf) != 0) {
      createDmaBuf();
    } else if (1U << info.memoryTypeIndex == kSparseMemory) {
      allocateShared();
    } else {
      allocate();
      if (1U << info.memoryTypeIndex != kLazyMemory) preferHugePages(data_, size_);
    }
    if (chaosSeed && startsUndefined(info)) fillWithGarbage({data_, std::min(size_, kMostGarbageBytes)}, *chaosSeed);
  } catch (...) {
    release();
    throw;
  }
}

DeviceMemory::~DeviceMemory() { release(); }

void DeviceMemory::allocate() {
  if (replay_.isPossible) return mapPages(MAP_PRIVATE | MAP_ANONYMOUS, -1);
  // Zink promises OpenGL programs 256, whatever minMemoryMapAlignment says, and sharing a block needs whole pages.
  const uintptr_t alignment = size_ < kSparseBlockBytes ? 256 : kPageBytes;
  block_ = std::calloc(kMemoryPadding + alignment + size_ + kZerosAfter, 1);
  if (block_ == nullptr) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the system has no ", size_, " bytes to give");
  data_ = reinterpret_cast<std::byte*>(alignUp(reinterpret_cast<uintptr_t>(block_) + kMemoryPadding, alignment));
}

// A page on each side is the padding.
size_t DeviceMemory::fileBytes() const { return size_ + 2 * kPageBytes; }

void DeviceMemory::allocateShared() {
  if (sharedPagesNeedFiles()) return createFile();
  mapPages(MAP_SHARED | MAP_ANONYMOUS, -1);
}

void DeviceMemory::createFile() {
  file_ = createMemoryFile(fileBytes());
  if (!file_.isOpen()) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot make a file for ", size_, " bytes of shared memory");
  mapPages(MAP_SHARED, file_.get());
}

void DeviceMemory::createDmaBuf() {
  createFile();
  file_ = makeDmaBuf(file_.get(), kFileOffset, alignUp(size_, kPageBytes));
  isDmaBuf_ = true;
  if (!file_.isOpen()) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the kernel refused a dma-buf of ", size_,
         " bytes; udmabuf's size_limit_mb may be too low");
  }
}

// A dma-buf has no padding, so it is mapped between two pages of Tuff's own.
void DeviceMemory::importDmaBuf(int file, bool exportable) {
  if (lseek(file, 0, SEEK_END) < static_cast<off_t>(size_))
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor ", file, " is not a dma-buf of ", size_, " bytes or more");
  mapPages(MAP_PRIVATE | MAP_ANONYMOUS, -1);
  if (mmap(data_, size_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0) == MAP_FAILED)
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "the dma-buf of file descriptor ", file, " cannot be mapped for writing");
  isShared_ = true;
  isDmaBuf_ = true;
  takeOver(file, exportable);
}

void DeviceMemory::importFile(int file, bool exportable) {
  struct stat status{};
  if (fstat(file, &status) != 0 || status.st_size < static_cast<off_t>(fileBytes())) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor ", file, " does not hold ", size_,
         " bytes of Tuff's memory");
  }
  mapPages(MAP_SHARED, file);
  takeOver(file, exportable);
}

// Of an import that has succeeded. The mapping keeps the memory, so the descriptor is seldom needed.
void DeviceMemory::takeOver(int file, bool exportable) {
  const bool isNeeded = exportable || sharedPagesNeedFiles();
  FileDescriptor owned(file);
  if (!isNeeded) return;
  fcntl(file, F_SETFD, FD_CLOEXEC);
  file_ = std::move(owned);
}

void DeviceMemory::mapPages(int flags, int file) {
  data_ = pages_.emplace(fileBytes(), flags, file, replay_).data() + kFileOffset;
  isShared_ = (flags & MAP_SHARED) != 0;
}

void DeviceMemory::release() {
  // The allocator must not get pages that a sparse resource still maps.
  if (!sharedBlocks_ || sharedBlocks_->restore()) std::free(block_);
  heap_.giveBack(size_);
}

bool DeviceMemory::canShare(uint64_t bytes) const {
  const bool isOwn = block_ != nullptr || pages_.has_value();
  return isShared_ || (isOwn && bytes % kSparseBlockBytes == 0);
}

SharedPages DeviceMemory::share(uint64_t offset, uint64_t bytes) {
  if (isShared_) return {data_, file_.get(), isDmaBuf_ ? 0 : kFileOffset};
  const std::lock_guard lock(sharingMutex_);
  if (!sharedBlocks_) sharedBlocks_ = std::make_unique<SharedBlocks>(data_, size_);
  return sharedBlocks_->share(offset, bytes);
}

uint64_t DeviceMemory::residentBytes() const {
  const auto pageBytes = static_cast<uintptr_t>(getpagesize());
  const uintptr_t start = alignUp(reinterpret_cast<uintptr_t>(data_), pageBytes);
  const uintptr_t end = std::max(start, reinterpret_cast<uintptr_t>(data_) + size_);
  std::vector<unsigned char> pages((end - start) / pageBytes);
  if (mincore(reinterpret_cast<void*>(start), pages.size() * pageBytes, pages.data()) != 0) return size_;
  return std::ranges::count_if(pages, [](unsigned char page) { return (page & 1) != 0; }) * pageBytes;
}

int DeviceMemory::exportFile() const {
  if (!file_.isOpen()) fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "this memory was not allocated to be exported");
  const int file = fcntl(file_.get(), F_DUPFD_CLOEXEC, 0);
  if (file < 0) fail(VK_ERROR_TOO_MANY_OBJECTS, "cannot get a file descriptor for exported memory");
  return file;
}

void describeRequirements(const VkMemoryRequirements& needs, VkMemoryRequirements2& requirements) {
  requirements.memoryRequirements = needs;
  fillInChain<VkMemoryDedicatedRequirements>(requirements.pNext, {});
}

void confirmBind(const void* next) {
  if (const auto* status = findInChain<VkBindMemoryStatus>(next)) *status->pResult = VK_SUCCESS;
}

extern "C" {

VkResult vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* allocator,
                          VkDeviceMemory* out) {
  const VkResult result =
      create<DeviceMemory>(device, allocator, out, *info, Device::from(device)->settings().chaosSeed);
  MemoryContents* contents = contentsOf(*Device::from(device));
  const bool isExported = chainedOr(info->pNext, &VkExportMemoryAllocateInfo::handleTypes, 0) != 0;
  if (contents != nullptr && startsUndefined(*info) && !isExported)
    contents->track(DeviceMemory::from(*out)->data(), info->allocationSize);
  return result;
}

void vkFreeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) {
  if (const DeviceMemory* freed = DeviceMemory::from(memory)) {
    Device& owner = *Device::from(device);
    owner.sparseImages().forget(freed->data(), freed->size());
    if (MemoryContents* contents = contentsOf(owner)) contents->untrack(freed->data());
    DescriptorNotes* notes = descriptorNotesOf(owner);
    // The application's own pages may have been imported more than once.
    if (notes != nullptr && !freed->isHostAllocation()) notes->noteFreed(freed->data(), freed->size());
  }
  destroy<DeviceMemory>(device, memory, allocator);
}

VkResult vkMapMemory2(VkDevice device, const VkMemoryMapInfo* info, void** data) {
  std::byte* start = DeviceMemory::from(info->memory)->data();
  if (MemoryContents* contents = contentsOf(*Device::from(device)))
    contents->noteMapping(start, info->offset, info->size);
  *data = start + info->offset;
  return VK_SUCCESS;
}

VkResult vkMapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                     VkMemoryMapFlags flags, void** data) {
  const VkMemoryMapInfo info{.flags = flags, .memory = memory, .offset = offset, .size = size};
  return vkMapMemory2(device, &info, data);
}

// Memory is always mapped, and coherent.
VkResult vkUnmapMemory2(VkDevice, const VkMemoryUnmapInfo*) { return VK_SUCCESS; }
void vkUnmapMemory(VkDevice, VkDeviceMemory) {}
VkResult vkFlushMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
VkResult vkInvalidateMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }

// The kernel pages memory by its use, and takes no priority.
void vkSetDeviceMemoryPriorityEXT(VkDevice, VkDeviceMemory, float) {}

void vkGetDeviceMemoryCommitment(VkDevice, VkDeviceMemory memory, VkDeviceSize* bytes) {
  *bytes = DeviceMemory::from(memory)->residentBytes();
}

uint64_t vkGetDeviceMemoryOpaqueCaptureAddress(VkDevice, const VkDeviceMemoryOpaqueCaptureAddressInfo* info) {
  return DeviceMemory::from(info->memory)->captureAddress();
}

VkResult vkGetMemoryFdKHR(VkDevice, const VkMemoryGetFdInfoKHR* info, int* file) {
  *file = DeviceMemory::from(info->memory)->exportFile();
  return VK_SUCCESS;
}

// It may not be asked of an opaque file descriptor.
VkResult vkGetMemoryFdPropertiesKHR(VkDevice, VkExternalMemoryHandleTypeFlagBits type, int file,
                                    VkMemoryFdPropertiesKHR* properties) {
  properties->memoryTypeBits = kOrdinaryMemory;
  return type == kDmaBuf && lseek(file, 0, SEEK_END) > 0 ? VK_SUCCESS : VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

VkResult vkGetMemoryHostPointerPropertiesEXT(VkDevice, VkExternalMemoryHandleTypeFlagBits type, const void*,
                                             VkMemoryHostPointerPropertiesEXT* properties) {
  properties->memoryTypeBits = kOrdinaryMemory;
  return type == kHostAllocation ? VK_SUCCESS : VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

}  // extern "C"
}  // namespace tuff::icd
