#include "base/cpu.h"

#include <sys/auxv.h>

#include <algorithm>
#include <array>
#include <thread>

#include "base/cgroup.h"
#include "base/float_state.h"
#include "base/scheduling.h"

namespace tuff {

std::string_view nameOf(Cpu cpu) {
  constexpr std::array<std::string_view, 5> kNames = {"baseline", "avx2", "avx512", "neon", "dotprod"};
  return kNames[static_cast<size_t>(cpu)];
}

#ifdef __aarch64__

bool isAvailable(Cpu cpu) {
  constexpr uint64_t kDotprod = HWCAP_ASIMDDP | HWCAP_FPHP | HWCAP_ASIMDHP | HWCAP_ATOMICS;
  return cpu == Cpu::Neon || (cpu == Cpu::Dotprod && (getauxval(AT_HWCAP) & kDotprod) == kDotprod);
}

#else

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

#endif

Cpu bestCpu() {
  const auto* best = std::ranges::find_if(kCpus, isAvailable);
  return best != kCpus.end() ? *best : kCpus.back();
}

uint32_t usableCores() {
  const uint32_t allowed = CPU_COUNT(&Scheduling::ofProcess().affinity);
  const uint32_t cores = allowed != 0 ? allowed : std::thread::hardware_concurrency();
  return std::max(1U, std::min(cores, cgroupLimits().cores.value_or(cores)));
}

// Writing the register is slow, and most callers have the default mode.
IeeeFloatScope::IeeeFloatScope() : saved_(float_state::get()) {
  if ((saved_ & ~float_state::kFlags) != float_state::kIeee) float_state::set(float_state::kIeee);
}

IeeeFloatScope::~IeeeFloatScope() {
  if (float_state::get() != saved_) float_state::set(saved_);
}

}  // namespace tuff
