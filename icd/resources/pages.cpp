#include "icd/resources/pages.h"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <mutex>

#include "base/arithmetic.h"
#include "base/error.h"
#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

// Addresses that Linux leaves free, so that a later run finds them free too. Mappings lie there in turn. It starts
// again when it is empty, so that a program which repeats its allocations gets the same addresses.
class AddressZone {
 public:
  explicit constexpr AddressZone(uintptr_t start) : start_(start), next_(start) {}

  // `replayed` is zero for new memory. The result points to the place, and holds it.
  std::shared_ptr<void> place(uintptr_t replayed, size_t bytes) {
    const std::lock_guard lock(mutex_);
    if (mappings_++ == 0 || next_ - start_ + bytes > kBytes) next_ = start_;
    const uintptr_t address = replayed != 0 ? replayed : next_;
    if (address - start_ < kBytes) next_ = std::max<uintptr_t>(next_, alignUp(address + bytes, kPageBytes));
    return {reinterpret_cast<void*>(address), [this](void*) { --mappings_; }};
  }

  static constexpr uintptr_t kBytes = uintptr_t{8} << 40;

 private:
  std::mutex mutex_;
  uintptr_t start_;
  uintptr_t next_;
  std::atomic<size_t> mappings_ = 0;
};

// Null where any address will do. What is not replayed stays out of the way of what is.
std::shared_ptr<void> placeFor(size_t bytes, Replay replay, AddressChoice choice) {
  constexpr uintptr_t kStart = uintptr_t{0x20} << 40;
  static constinit AddressZone replayed(kStart);
  static constinit AddressZone replayedApart(kStart + AddressZone::kBytes);
  static constinit AddressZone apart(kStart + 2 * AddressZone::kBytes);

  if (choice == AddressChoice::Anywhere && !replay.isPossible) return nullptr;
  AddressZone& zone = choice == AddressChoice::Anywhere ? replayed : replay.isPossible ? replayedApart : apart;
  return zone.place(replay.address, bytes);
}

}  // namespace

// The address is only a hint, so that nothing that is there already gets replaced.
Pages::Pages(size_t bytes, int flags, int file, Replay replay, AddressChoice choice)
    : place_(placeFor(bytes, replay, choice)), bytes_(bytes) {
  void* mapping = mmap(place_.get(), bytes, PROT_READ | PROT_WRITE, flags, file, 0);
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
