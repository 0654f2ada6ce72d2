#include "base/waiting_room.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>

namespace tuff {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::microseconds kPatience(50);
constexpr int kLooksPerYield = 32;

// Over a century, and short enough that a deadline does not overflow.
constexpr uint64_t kLongestWait = uint64_t{1} << 62;

void pauseBriefly() {
#ifdef __aarch64__
  __builtin_arm_isb(15);  // Most cores take no time for a yield.
#else
  __builtin_ia32_pause();
#endif
}

bool spinUntil(const std::function<bool()>& done, Clock::time_point deadline) {
  do {
    for (int look = 0; look < kLooksPerYield; ++look) {
      if (done()) return true;
      pauseBriefly();
    }
    sched_yield();  // The awaited thread may need this very core.
  } while (Clock::now() < deadline);
  return false;
}

void sleepWhileEqual(std::atomic<uint32_t>& word, uint32_t value, std::chrono::nanoseconds longest) {
  const timespec timeout{longest.count() / std::nano::den, longest.count() % std::nano::den};
  syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, value, &timeout);
}

}  // namespace

bool WaitingRoom::wait(uint64_t nanoseconds, const std::function<bool()>& done) {
  if (done()) return true;
  if (nanoseconds == 0) return false;
  const Clock::time_point start = Clock::now();
  const Clock::time_point deadline = start + std::chrono::nanoseconds(std::min(nanoseconds, kLongestWait));
  if (spinUntil(done, std::min(deadline, start + kPatience))) return true;

  ++sleepers_;
  for (;;) {
    const uint32_t seen = wakings_;
    const Clock::duration left = deadline - Clock::now();
    if (const bool holds = done(); holds || left.count() <= 0) {
      --sleepers_;
      return holds;
    }
    sleepWhileEqual(wakings_, seen, left);
  }
}

void WaitingRoom::wake(uint32_t sleepers) {
  if (sleepers_ == 0) return;
  ++wakings_;
  syscall(SYS_futex, &wakings_, FUTEX_WAKE_PRIVATE, sleepers);
}

}  // namespace tuff
