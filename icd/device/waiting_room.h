#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>

namespace tuff::icd {

inline constexpr uint64_t kForever = UINT64_MAX;

// Where threads wait for conditions on atomic variables. A short wait makes no system call on either side.
class WaitingRoom {
 public:
  // Returns whether `done` holds.
  bool wait(uint64_t nanoseconds, const std::function<bool()>& done);

  // To be called after each change that a condition may depend on.
  void wakeAll();

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<uint32_t> sleepers_ = 0;
};

}  // namespace tuff::icd
