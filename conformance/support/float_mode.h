#pragma once

#include "base/float_state.h"

namespace tuff {

// This thread's floating-point control word, for a while.
class ScopedFloatMode {
 public:
  static constexpr uint32_t kFlushes = float_state::kIeee | float_state::kFlushToZero;
  static constexpr uint32_t kFlushesAndRoundsUp = kFlushes | float_state::kRoundUp;
  static constexpr uint32_t kTraps = float_state::kAllTraps;

  explicit ScopedFloatMode(uint32_t mode) : mode_(enter(mode)) {}
  ScopedFloatMode(const ScopedFloatMode&) = delete;
  ScopedFloatMode& operator=(const ScopedFloatMode&) = delete;
  ~ScopedFloatMode() { float_state::set(saved_); }

  // The flags of past exceptions included.
  bool isUnchanged() const { return float_state::get() == mode_; }

 private:
  // Gives as much of the mode as this CPU has.
  static uint64_t enter(uint32_t mode) {
    float_state::set(mode);
    return float_state::get();
  }

  uint64_t saved_ = float_state::get();
  uint64_t mode_;
};

}  // namespace tuff
