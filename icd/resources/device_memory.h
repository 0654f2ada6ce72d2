#pragma once

#include <cstddef>
#include <memory>

#include "base/file_descriptor.h"
#include "icd/core/object.h"
#include "icd/instance/external_memory.h"
#include "icd/instance/limits.h"

namespace tuff::icd {

class Device;
class Heap;

// Host memory, whose device address is its host address. New memory is zero. Unless it is the application's own, it has
// kMemoryPadding readable bytes on both sides.
class DeviceMemory : public Handled<DeviceMemory, VkDeviceMemory, VK_OBJECT_TYPE_DEVICE_MEMORY> {
 public:
  explicit DeviceMemory(const VkMemoryAllocateInfo& info);
  ~DeviceMemory();

  std::byte* data() const { return data_; }

  // What asks for the same addresses in a later allocation, of this process or another.
  uint64_t captureAddress() const { return reinterpret_cast<uintptr_t>(mapping_); }

  // Of the whole pages in it, those that the system has had to provide.
  uint64_t residentBytes() const;

  // A new file descriptor, which the caller owns. The data starts at kFileOffset.
  int exportFile() const;
  static constexpr uint32_t kFileOffset = kPageBytes;

 private:
  void allocate();
  void createFile();
  void importFile(int file, bool exportable);
  void mapFile(int file);
  void mapPages(int flags, int file);
  void release();
  size_t fileBytes() const;

  Heap& heap_;
  uint64_t size_;
  uint64_t replayAddress_;  // Where the mapping must start, or zero.
  bool isReplayable_;
  std::byte* data_ = nullptr;
  void* block_ = nullptr;    // From calloc,
  void* mapping_ = nullptr;  // or from mmap.
  FileDescriptor file_;      // Open only if the memory can be exported.
};

void describeRequirements(uint64_t bytes, uint32_t memoryTypes, VkMemoryRequirements2& requirements,
                          uint32_t alignment = kMemoryAlignment);

// Says that one bind of several succeeded, where its chain asks.
void confirmBind(const void* next);

}  // namespace tuff::icd
