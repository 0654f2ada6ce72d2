#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>

#include "base/file_descriptor.h"
#include "icd/core/object.h"
#include "icd/instance/external_memory.h"
#include "icd/instance/limits.h"
#include "icd/resources/pages.h"
#include "icd/resources/shared_pages.h"

namespace tuff::icd {

class Device;
class Heap;
class SharedBlocks;

// Host memory, whose device address is its host address. New memory is zero, but for chaos. Unless it is the
// application's own, it has kMemoryPadding readable bytes on both sides.
class DeviceMemory : public Handled<DeviceMemory, VkDeviceMemory, VK_OBJECT_TYPE_DEVICE_MEMORY> {
 public:
  explicit DeviceMemory(const VkMemoryAllocateInfo& info, std::optional<uint64_t> chaosSeed = {});
  ~DeviceMemory();

  std::byte* data() const { return data_; }
  uint64_t size() const { return size_; }
  bool isHostAllocation() const { return block_ == nullptr && !pages_; }

  // Whether a range can be mapped at a second address, and the pages for that, from the start of the data.
  bool canShare(uint64_t bytes) const;
  SharedPages share(uint64_t offset, uint64_t bytes);

  // What asks for the same addresses in a later allocation, of this process or another.
  uint64_t captureAddress() const { return pages_ ? pages_->address() : 0; }

  // Of the whole pages in it, those that the system has had to provide.
  uint64_t residentBytes() const;

  // A new file descriptor, which the caller owns. The data starts at kFileOffset, or in a dma-buf at zero.
  int exportFile() const;
  static constexpr uint32_t kFileOffset = kPageBytes;

 private:
  void allocate();
  void allocateShared();
  void createFile();
  void importFile(int file, bool exportable);
  void createDmaBuf();
  void importDmaBuf(int file, bool exportable);
  void takeOver(int file, bool exportable);
  void mapPages(int flags, int file);
  void release();
  size_t fileBytes() const;

  Heap& heap_;
  uint64_t size_;
  Replay replay_;
  bool isShared_ = false;
  std::byte* data_ = nullptr;
  void* block_ = nullptr;       // From calloc,
  std::optional<Pages> pages_;  // or from mmap.
  FileDescriptor file_;         // Open only if the memory can be exported, or sharedPagesNeedFiles().
  bool isDmaBuf_ = false;
  std::mutex sharingMutex_;
  std::unique_ptr<SharedBlocks> sharedBlocks_;  // Once private memory has been bound to a sparse resource.
};

void describeRequirements(const VkMemoryRequirements& needs, VkMemoryRequirements2& requirements);

// Says that one bind of several succeeded, where its chain asks.
void confirmBind(const void* next);

}  // namespace tuff::icd
