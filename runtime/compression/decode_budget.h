#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <unordered_set>

namespace tuff {

// What a device's decoded copies share: the memory that they may take, and the count of the points at which an image
// may have changed.
class DecodeBudget {
 public:
  // The memory of one level of a copy. It reads as zeros until it is granted, and again once it is evicted.
  struct Claim {
    std::array<std::span<std::byte>, 2> ranges;
    std::atomic<bool> granted = false;
    std::atomic<uint64_t> lastSubmission = 0;

    uint64_t bytes() const { return ranges[0].size() + ranges[1].size(); }
  };

  // Shaders may run only while one of these lives. Claims are evicted only while none does.
  class Submission {
   public:
    explicit Submission(DecodeBudget& budget);
    ~Submission();
    Submission(const Submission&) = delete;
    Submission& operator=(const Submission&) = delete;

   private:
    DecodeBudget& budget_;
  };

  // Once a claim has been refused, those that this many submissions have not used are evicted.
  static constexpr uint64_t kIdleSubmissions = 64;

  explicit DecodeBudget(uint64_t bytes) : limit_(bytes) {}

  uint64_t limit() const { return limit_; }

  // Within one epoch, no texel that is sampled changes. The first is 1.
  uint64_t epoch() const { return epoch_.load(std::memory_order_acquire); }
  void nextEpoch() { ++epoch_; }

  void add(Claim& claim);
  void remove(Claim& claim);

  // Grants the claim if there is room, and returns whether it is granted. It does not throw.
  bool use(Claim& claim);

  // One of a few locks, for the many patches of all the copies.
  std::mutex& lockOf(uint32_t patch) { return patchLocks_[patch % patchLocks_.size()]; }

 private:
  void evictIdleClaims();

  std::atomic<uint64_t> epoch_ = 1;
  std::atomic<uint64_t> submissions_ = 0;
  const uint64_t limit_;
  [[maybe_unused]] std::array<std::byte, 64> gap_{};  // Every sample reads the epoch, so no lock shares its cache line.

  std::mutex mutex_;
  std::unordered_set<Claim*> claims_;
  uint64_t granted_ = 0;
  uint32_t running_ = 0;
  bool hasRefused_ = false;
  std::array<std::mutex, 61> patchLocks_;
};

}  // namespace tuff
