#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <utility>

namespace tuff {

struct StoreRequest;

// What one queue's shaders share under TUFF_CHAOS.
//
// A write that is out of bounds lands elsewhere in its buffer, and only when its command has ended. So it always wins
// over the writes that belong there, however the threads were timed. Of those that land in one place, the largest wins.
class Chaos {
 public:
  explicit Chaos(uint64_t seed) : seed_(seed) {}

  uint64_t seed() const { return seed_; }

  // Any worker may call this. A write that there is no memory to keep is dropped, as Vulkan allows.
  void addStrayWrites(uint32_t componentBytes, const StoreRequest& request) noexcept;

  // No shader may be running.
  void landStrayWrites();
  void dropStrayWrites() { strayWrites_.clear(); }

 private:
  const uint64_t seed_;
  std::mutex mutex_;
  std::map<std::pair<uint64_t, uint32_t>, uint64_t> strayWrites_;  // The bits, by address and size.
};

}  // namespace tuff
