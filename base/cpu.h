// The instruction sets that the driver has code for, and how it picks that code.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace tuff {

// The x86-64 microarchitecture levels 1, 3 and 4; then Armv8.0, and Armv8.2 with its dot products and halves.
enum class Cpu : uint8_t { Baseline, Avx2, Avx512, Neon, Dotprod };

// Those of this architecture, the best first.
#ifdef __aarch64__
inline constexpr std::array kCpus = {Cpu::Dotprod, Cpu::Neon};
#else
inline constexpr std::array kCpus = {Cpu::Avx512, Cpu::Avx2, Cpu::Baseline};
#endif

// As TUFF_CPU takes it.
std::string_view nameOf(Cpu cpu);

// Whether this machine can run that code, and this build has it.
bool isAvailable(Cpu cpu);

// The best instruction set that is available.
Cpu bestCpu();

// The cores that this process may use: its CPU affinity, capped by its cgroup's quota.
uint32_t usableCores();

// The instruction set that this source file is being compiled for.
#if defined(__aarch64__)
constexpr Cpu kThisCpu = Cpu::Neon;
#elif defined(__AVX512F__)
constexpr Cpu kThisCpu = Cpu::Avx512;
#elif defined(__AVX2__)
constexpr Cpu kThisCpu = Cpu::Avx2;
#else
constexpr Cpu kThisCpu = Cpu::Baseline;
#endif

// The one way into *.simd.cpp files, which are compiled once for each instruction set. One of them defines
//
//   template <> const BlitKernels& kernelsFor<BlitKernels, kThisCpu>() { ... }
//
// and all their other symbols are private to their instruction set. They must have no dynamic initializer, since it
// would run on every CPU.
template <class Table, Cpu>
const Table& kernelsFor();

// The table of routines for `cpu`, which must be available.
template <class Table>
const Table& kernels(Cpu cpu) {
  switch (cpu) {
#ifdef TUFF_HAS_AVX512
    case Cpu::Avx512: return kernelsFor<Table, Cpu::Avx512>();
#endif
#ifdef TUFF_HAS_AVX2
    case Cpu::Avx2: return kernelsFor<Table, Cpu::Avx2>();
#endif
#ifdef TUFF_HAS_BASELINE
    case Cpu::Baseline: return kernelsFor<Table, Cpu::Baseline>();
#endif
#ifdef TUFF_HAS_NEON
    case Cpu::Dotprod:  // Only shaders have a use for what it adds.
    case Cpu::Neon: return kernelsFor<Table, Cpu::Neon>();
#endif
    default: __builtin_unreachable();
  }
}

// Gives this thread IEEE arithmetic (nearest-even rounding, denormals kept, no traps) for the life of the object, and
// then puts back what the application had set.
class IeeeFloatScope {
 public:
  IeeeFloatScope();
  ~IeeeFloatScope();
  IeeeFloatScope(const IeeeFloatScope&) = delete;
  IeeeFloatScope& operator=(const IeeeFloatScope&) = delete;

 private:
  uint64_t saved_;
};

}  // namespace tuff
