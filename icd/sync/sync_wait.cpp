#include "icd/sync/sync_wait.h"

#include <chrono>
#include <span>
#include <vector>

#include "base/error.h"
#include "icd/device/device.h"

namespace tuff::icd {
namespace {

using Clock = std::chrono::steady_clock;

bool isAnyReached(std::span<const SyncPoint> points) { return std::ranges::any_of(points, &SyncPoint::isReached); }

bool waitForAny(Device& device, std::span<const SyncPoint> points, uint64_t nanoseconds) {
  if (isAnyReached(points)) return true;
  std::vector<std::unique_ptr<Watcher>> watchers;
  for (const SyncPoint& point : points) {
    if (nanoseconds != 0 && point.payload->isExternal()) watchers.push_back(point.payload->watch(device, point.value));
  }
  const bool ended = device.waitUnlessLost(
      nanoseconds, [&] { return isAnyReached(points) || std::ranges::any_of(watchers, &Watcher::hasEnded); });
  if (device.isLost()) return false;
  if (isAnyReached(points)) return true;
  if (ended || std::ranges::any_of(points, &SyncPoint::isAbandoned)) {
    fail(VK_ERROR_DEVICE_LOST,
         "the process or the device that was to signal a shared fence or semaphore has gone; this device is lost");
  }
  return false;
}

// One at a time, which needs one watcher at a time.
bool waitForAll(Device& device, std::span<const SyncPoint> points, uint64_t nanoseconds) {
  const Clock::time_point start = Clock::now();
  return std::ranges::all_of(points, [&](const SyncPoint& point) {
    const uint64_t elapsed = std::chrono::nanoseconds(Clock::now() - start).count();
    return waitForAny(device, {&point, 1}, nanoseconds - std::min(nanoseconds, elapsed));
  });
}

// A program that polls one point in a tight loop takes a core from the work that it waits for. So once it has done
// that for a while, each poll waits a little. This gives how long.
uint64_t patienceOfPoll(const SyncPoint& point) {
  using std::chrono_literals::operator""us;
  constexpr auto kLongestGap = 100us;
  constexpr auto kShortestRun = 200us;
  constexpr std::chrono::nanoseconds kPatience = 500us;
  struct Run {
    const Payload* payload = nullptr;
    uint64_t value = 0;
    Clock::time_point start;
    Clock::time_point end;  // When its last poll will have returned.
  };
  thread_local Run run;
  const Clock::time_point now = Clock::now();
  if (point.isReached()) {
    run = {};
    return 0;
  }
  if (run.payload != point.payload || run.value != point.value || now > run.end + kLongestGap)
    run = {.payload = point.payload, .value = point.value, .start = now};
  const auto patience = now - run.start < kShortestRun ? std::chrono::nanoseconds() : kPatience;
  run.end = now + 2 * patience;
  return patience.count();
}

bool hasExternalPayload(const SyncWait& wait) {
  for (size_t i = 0; i < wait.count; ++i) {
    if (wait.pointAt(i).payload->isExternal()) return true;
  }
  return false;
}

}  // namespace

bool SyncWait::isSatisfied() const {
  size_t reached = 0;
  for (size_t i = 0; i < count; ++i) reached += pointAt(i).isReached() ? 1 : 0;
  return reached >= (any ? 1 : count);
}

bool SyncWait::run(Device& device, uint64_t nanoseconds) const {
  if (device.isLost()) return false;
  if (!hasExternalPayload(*this)) return device.waitUnlessLost(nanoseconds, [this] { return isSatisfied(); });

  // The points are fixed now, so that a peer's reset of a fence does not hide the signal before it.
  std::vector<SyncPoint> points(count);
  for (size_t i = 0; i < count; ++i) points[i] = pointAt(i);
  return any ? waitForAny(device, points, nanoseconds) : waitForAll(device, points, nanoseconds);
}

VkResult SyncWait::runOnHost(Device& device, uint64_t nanoseconds) const {
  if (nanoseconds == 0 && count == 1 && !hasExternalPayload(*this)) nanoseconds = patienceOfPoll(pointAt(0));
  try {
    if (run(device, nanoseconds)) return VK_SUCCESS;
  } catch (const Error& error) {
    if (error.result() != VK_ERROR_DEVICE_LOST) throw;
    device.messengers().tellOfException();
    device.lose();
  }
  return device.isLost() ? device.status() : VK_TIMEOUT;
}

}  // namespace tuff::icd
