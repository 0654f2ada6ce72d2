#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

namespace tuff {

inline constexpr uint64_t kForever = UINT64_MAX;

// Where threads wait for conditions on atomic variables. A wait spins for about as long as a sleep and a wake-up would
// take, and then sleeps.
class WaitingRoom {
 public:
  // Returns whether `done` holds.
  bool wait(uint64_t nanoseconds, const std::function<bool()>& done);

  // To be called after each change that a condition may depend on. Without `sleepers`, it wakes them all.
  void wake(uint32_t sleepers = INT32_MAX);

 private:
  std::atomic<uint32_t> wakings_ = 0;
  std::atomic<uint32_t> sleepers_ = 0;
};

}  // namespace tuff
