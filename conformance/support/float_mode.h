#pragma once

#include <xmmintrin.h>

#include <cstdint>

namespace tuff {

// This thread's floating-point control word, for a while.
class ScopedFloatMode {
 public:
  static constexpr uint32_t kFlushes = _MM_MASK_MASK | _MM_FLUSH_ZERO_ON | 0x40;  // Denormals are zero, in and out.
  static constexpr uint32_t kFlushesAndRoundsUp = kFlushes | _MM_ROUND_UP;
  static constexpr uint32_t kTraps = 0;

  explicit ScopedFloatMode(uint32_t mode) : mode_(mode) { _mm_setcsr(mode); }
  ScopedFloatMode(const ScopedFloatMode&) = delete;
  ScopedFloatMode& operator=(const ScopedFloatMode&) = delete;
  ~ScopedFloatMode() { _mm_setcsr(saved_); }

  // The flags of past exceptions included.
  bool isUnchanged() const { return _mm_getcsr() == mode_; }

 private:
  uint32_t saved_ = _mm_getcsr();
  uint32_t mode_;
};

}  // namespace tuff
