#include "icd/resources/pages.h"

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <mutex>

#include "base/arithmetic.h"
#include "base/error.h"
#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

// Memory that can be replayed lies in turn in a range that Linux leaves free, so that a later run finds it free too.
// `replayed` is zero for new memory.
uintptr_t placeReplayable(uintptr_t replayed, size_t bytes) {
  constexpr uintptr_t kStart = uintptr_t{0x20} << 40;
  constexpr uintptr_t kEnd = uintptr_t{0x28} << 40;
  static std::mutex mutex;
  static uintptr_t next = kStart;

  const std::lock_guard lock(mutex);
  if (next + bytes > kEnd) next = kStart;
  const uintptr_t start = replayed != 0 ? replayed : next;
  if (start >= kStart && start < kEnd) next = std::max<uintptr_t>(next, alignUp(start + bytes, kPageBytes));
  return start;
}

}  // namespace

// The address is only a hint, so that nothing that is there already gets replaced.
Pages::Pages(size_t bytes, int flags, int file, Replay replay) : bytes_(bytes) {
  void* wanted = replay.isPossible ? reinterpret_cast<void*>(placeReplayable(replay.address, bytes)) : nullptr;
  void* mapping = mmap(wanted, bytes, PROT_READ | PROT_WRITE, flags, file, 0);
  if (mapping == MAP_FAILED) {
    const bool isFileAtFault = file >= 0 && errno != ENOMEM;
    fail(isFileAtFault ? VK_ERROR_INVALID_EXTERNAL_HANDLE : VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot map ", bytes,
         " bytes of ", file < 0 ? "memory" : "external memory", " for writing");
  }
  data_ = static_cast<std::byte*>(mapping);
  if (replay.address == 0 || address() == replay.address) return;
  munmap(mapping, bytes);
  fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "cannot replay memory at ", hex(replay.address),
       ": the addresses are not free");
}

Pages::~Pages() { munmap(data_, bytes_); }

}  // namespace tuff::icd
