#pragma once

#include <atomic>

#include "icd/core/object.h"

namespace tuff::icd {

class Semaphore;

struct SemaphorePoint {
  Semaphore* semaphore;
  uint64_t value;

  bool isReached() const;
};

// A binary semaphore is a timeline too: it counts its signals, and a wait is for the one submitted last.
class Semaphore : public Handled<Semaphore, VkSemaphore, VK_OBJECT_TYPE_SEMAPHORE> {
 public:
  explicit Semaphore(const VkSemaphoreCreateInfo& info);

  // To be called when the operation is submitted. A binary semaphore ignores `value`.
  SemaphorePoint pointToAwait(uint64_t value) { return {this, timeline_ ? value : submittedSignals_.load()}; }
  SemaphorePoint pointToSignal(uint64_t value) { return {this, timeline_ ? value : ++submittedSignals_}; }

  uint64_t value() const { return value_; }
  void advanceTo(uint64_t value);

 private:
  bool timeline_;
  std::atomic<uint64_t> value_;
  std::atomic<uint64_t> submittedSignals_ = 0;
};

}  // namespace tuff::icd
