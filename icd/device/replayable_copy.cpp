#include "icd/device/replayable_copy.h"

#include <sys/mman.h>

#include <atomic>
#include <chrono>
#include <cstring>

#include "base/error.h"

namespace tuff::icd {

// The address is only a hint, so that nothing that is there already gets replaced.
ReplayableCopy::ReplayableCopy(std::span<const std::byte> contents, uintptr_t wanted)
    : data_(mmap(reinterpret_cast<void*>(wanted), contents.size(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
                 -1, 0)),
      bytes_(contents.size()) {
  if (data_ == MAP_FAILED) {
    fail(VK_ERROR_OUT_OF_HOST_MEMORY,
         "cannot map a page for a descriptor that can be replayed; vm.max_map_count may be too low");
  }
  std::memcpy(data_, contents.data(), bytes_);
}

ReplayableCopy::~ReplayableCopy() { munmap(data_, bytes_); }

void ReplayableCopy::requireAt(uintptr_t wanted, const char* what) const {
  if (address() == wanted) return;
  fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "cannot replay the descriptor of ", what, ": the address ", hex(wanted),
       " is not free");
}

// FNV-1a, with its upper half folded in, because its lowest bits mix poorly.
uint64_t stableHash(std::span<const std::byte> bytes) {
  uint64_t hash = 0xcbf29ce484222325;
  for (const std::byte byte : bytes) hash = (hash ^ static_cast<uint8_t>(byte)) * 0x100000001b3;
  return hash ^ hash >> 32;
}

uint64_t nextCaptureNumber() {
  static std::atomic<uint64_t> next = [] {
    const auto now = std::chrono::system_clock::now().time_since_epoch().count();
    return stableHash(std::as_bytes(std::span(&now, 1)));
  }();
  return next++;
}

}  // namespace tuff::icd
