#include "base/cpu.h"

#include <xmmintrin.h>

#include <algorithm>
#include <array>
#include <thread>

#include "base/cgroup.h"
#include "base/scheduling.h"

namespace tuff {

std::string_view nameOf(Cpu cpu) {
  constexpr std::array<std::string_view, 3> kNames = {"baseline", "avx2", "avx512"};
  return kNames[static_cast<size_t>(cpu)];
}

bool isAvailable(Cpu cpu) {
  __builtin_cpu_init();
  switch (cpu) {
#ifdef TUFF_HAS_AVX512
    case Cpu::Avx512: return __builtin_cpu_supports("x86-64-v4");
#endif
#ifdef TUFF_HAS_AVX2
    case Cpu::Avx2: return __builtin_cpu_supports("x86-64-v3");
#endif
#ifdef TUFF_HAS_BASELINE
    case Cpu::Baseline: return true;
#endif
    default: return false;
  }
}

Cpu bestCpu() {
  if (isAvailable(Cpu::Avx512)) return Cpu::Avx512;
  return isAvailable(Cpu::Avx2) ? Cpu::Avx2 : Cpu::Baseline;
}

uint32_t usableCores() {
  const uint32_t allowed = CPU_COUNT(&Scheduling::ofProcess().affinity);
  const uint32_t cores = allowed != 0 ? allowed : std::thread::hardware_concurrency();
  return std::max(1U, std::min(cores, cgroupLimits().cores.value_or(cores)));
}

// Writing the register is slow, and most callers have the default mode.
IeeeFloatScope::IeeeFloatScope() : saved_(_mm_getcsr()) {
  if ((saved_ & ~_MM_EXCEPT_MASK) != _MM_MASK_MASK) _mm_setcsr(_MM_MASK_MASK);
}

IeeeFloatScope::~IeeeFloatScope() {
  if (_mm_getcsr() != saved_) _mm_setcsr(saved_);
}

}  // namespace tuff
