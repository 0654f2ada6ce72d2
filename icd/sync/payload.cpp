#include "icd/sync/payload.h"

#include "base/error.h"
#include "base/thread_sanitizer.h"
#include "icd/device/device.h"

namespace tuff::icd {
namespace {

[[noreturn]] void refuseExport(const char* handle) {
  fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "this fence or semaphore was not created to be exported as ", handle);
}

}  // namespace

void Watcher::end(Device& device) {
  ended_ = true;
  device.wakeWaiters();
}

uint64_t Payload::value() {
  const uint64_t value = counters_->value;
  thread_sanitizer::acquire(counters_);
  return value;
}

// One batch may signal several values, in any order.
void Payload::signal(uint64_t value) noexcept {
  std::atomic<uint64_t>& counter = counters_->value;
  thread_sanitizer::release(counters_);
  uint64_t current = counter;
  while (current < value && !counter.compare_exchange_weak(current, value)) {
  }
}

FileDescriptor Payload::exportOpaque() { refuseExport("an opaque file descriptor"); }

FileDescriptor Payload::exportSyncFile(Device&, uint64_t) { refuseExport("a sync file"); }

}  // namespace tuff::icd
