#include "icd/device/waiting_room.h"

#include <chrono>

#include "base/thread.h"

namespace tuff::icd {

bool WaitingRoom::wait(uint64_t nanoseconds, const std::function<bool()>& done) {
  if (done()) return true;
  if (nanoseconds == 0) return false;

  // Over a century, and short enough that the deadline does not overflow.
  constexpr uint64_t kLongestWait = uint64_t{1} << 62;
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::nanoseconds(std::min(nanoseconds, kLongestWait));
  if (spinUntil(done)) return true;

  std::unique_lock lock(mutex_);
  ++sleepers_;
  const bool holds = changed_.wait_until(lock, deadline, std::cref(done));
  --sleepers_;
  return holds;
}

void WaitingRoom::wakeAll() {
  if (sleepers_ == 0) return;
  // A sleeper that has seen the old value holds the mutex until it is asleep.
  const std::lock_guard lock(mutex_);
  changed_.notify_all();
}

}  // namespace tuff::icd
