#include "runtime/compression/decode_budget.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "base/arithmetic.h"

namespace tuff {
namespace {

// Zeroes a range of private pages, and gives its whole pages back to the system.
void release(std::span<std::byte> range) {
  const auto page = static_cast<uintptr_t>(getpagesize());
  const auto start = reinterpret_cast<uintptr_t>(range.data());
  const size_t head = std::min<size_t>(alignUp(start, page) - start, range.size());
  const std::span<std::byte> pages = range.subspan(head, (range.size() - head) / page * page);
  std::ranges::fill(range.first(head), std::byte{});
  std::ranges::fill(range.subspan(head + pages.size()), std::byte{});
  // It fails where the application has locked its memory.
  if (madvise(pages.data(), pages.size(), MADV_DONTNEED) != 0) std::ranges::fill(pages, std::byte{});
}

}  // namespace

DecodeBudget::Submission::Submission(DecodeBudget& budget) : budget_(budget) {
  const std::lock_guard lock(budget.mutex_);
  ++budget.submissions_;
  if (budget.running_ == 0 && std::exchange(budget.hasRefused_, false)) budget.evictIdleClaims();
  ++budget.running_;
  budget.nextEpoch();
}

DecodeBudget::Submission::~Submission() {
  const std::lock_guard lock(budget_.mutex_);
  --budget_.running_;
}

void DecodeBudget::add(Claim& claim) {
  const std::lock_guard lock(mutex_);
  claims_.insert(&claim);
}

void DecodeBudget::remove(Claim& claim) {
  const std::lock_guard lock(mutex_);
  claims_.erase(&claim);
  if (claim.granted) granted_ -= claim.bytes();
}

bool DecodeBudget::use(Claim& claim) {
  claim.lastSubmission.store(submissions_, std::memory_order_relaxed);
  if (claim.granted) return true;
  const std::lock_guard lock(mutex_);
  if (claim.granted) return true;
  if (claim.bytes() > limit_ - granted_) {
    hasRefused_ |= claim.bytes() <= limit_;
    return false;
  }
  granted_ += claim.bytes();
  claim.granted = true;
  return true;
}

void DecodeBudget::evictIdleClaims() {
  for (Claim* claim : claims_) {
    if (!claim->granted || submissions_ - claim->lastSubmission <= kIdleSubmissions) continue;
    for (const std::span<std::byte> range : claim->ranges) release(range);
    claim->granted = false;
    granted_ -= claim->bytes();
  }
}

}  // namespace tuff
