#include "descriptors/long_ranges.h"

#include <atomic>

#include "base/limits.h"

namespace tuff {
namespace {

// The count of long buffers and, in the lowest bit, whether a long range has been described. They change as one.
constexpr uint32_t kIsDescribed = 1;
constexpr uint32_t kOneBuffer = 2;
std::atomic<uint32_t> state = 0;

}  // namespace

bool longRangesExist() { return (state.load(std::memory_order_relaxed) & kIsDescribed) != 0; }

void noteLongRange() {
  uint32_t before = state;
  while (before >= kOneBuffer && !state.compare_exchange_weak(before, before | kIsDescribed)) {
  }
}

BufferExtent::BufferExtent(uint64_t bytes) : bytes_(bytes) {
  if (bytes_ > kMaxResourceBytes) state += kOneBuffer;
}

BufferExtent::~BufferExtent() {
  if (bytes_ <= kMaxResourceBytes) return;
  uint32_t before = state;
  while (!state.compare_exchange_weak(before, before < 2 * kOneBuffer ? 0 : before - kOneBuffer)) {
  }
}

}  // namespace tuff
