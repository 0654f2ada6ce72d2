// A thread's floating-point mode, together with the flags of its past exceptions.
#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include <cstdint>

namespace tuff::float_state {

#ifdef __aarch64__

// FPCR, and above it FPSR.
inline constexpr uint64_t kIeee = 0;
inline constexpr uint64_t kFlags = uint64_t{UINT32_MAX} << 32;
inline constexpr uint64_t kFlushToZero = 1 << 24;
inline constexpr uint64_t kRoundUp = 1 << 22;
inline constexpr uint64_t kAllTraps = 0x9f00;  // Most CPUs have none, and ignore these bits.

inline uint64_t get() { return __builtin_arm_rsr64("fpcr") | __builtin_arm_rsr64("fpsr") << 32; }

inline void set(uint64_t state) {
  if (__builtin_arm_rsr64("fpcr") != (state & ~kFlags)) __builtin_arm_wsr64("fpcr", state & ~kFlags);
  __builtin_arm_wsr64("fpsr", state >> 32);
}

#else

// MXCSR.
inline constexpr uint64_t kIeee = _MM_MASK_MASK;
inline constexpr uint64_t kFlags = _MM_EXCEPT_MASK;
inline constexpr uint64_t kFlushToZero = _MM_FLUSH_ZERO_ON | 0x40;  // The second bit is for operands.
inline constexpr uint64_t kRoundUp = _MM_ROUND_UP;
inline constexpr uint64_t kAllTraps = 0;

inline uint64_t get() { return _mm_getcsr(); }
inline void set(uint64_t state) { _mm_setcsr(static_cast<uint32_t>(state)); }

#endif

}  // namespace tuff::float_state
