#include "shader_jit/target.h"

namespace tuff {
namespace {

constexpr const char* kX86 = "x86_64-unknown-linux-gnu";

constexpr Target kBaseline{.cpu = Cpu::Baseline, .triple = kX86, .llvmCpu = "x86-64", .llvmFeatures = "+fast-gather"};

constexpr Target kAvx2{.cpu = Cpu::Avx2,
                       .triple = kX86,
                       .llvmCpu = "x86-64-v3",
                       .llvmFeatures = "+fast-gather",
                       .hasFma = true,
                       .hasGather = true,
                       .hasWideShuffles = true,
                       .narrowestMaskedBytes = 4};

constexpr Target kAvx512{.cpu = Cpu::Avx512,
                         .triple = kX86,
                         .llvmCpu = "x86-64-v4",
                         .llvmFeatures = "+fast-gather",
                         .hasFma = true,
                         .hasMaskRegisters = true,
                         .hasWideRegisters = true,
                         .hasGather = true,
                         .hasScatter = true,
                         .hasWideShuffles = true,
                         .narrowestMaskedBytes = 1};

constexpr Target withByteDots(Target target, const char* llvmFeatures, uint32_t lanes) {
  target.llvmFeatures = llvmFeatures;
  target.byteDotLanes = lanes;
  return target;
}

constexpr Target kAvx2Vnni = withByteDots(kAvx2, "+fast-gather,+avxvnni", 8);
constexpr Target kAvx512Vnni = withByteDots(kAvx512, "+fast-gather,+avx512vnni", 16);

constexpr const char* kArm = "aarch64-unknown-linux-gnu";

constexpr Target kNeon{.cpu = Cpu::Neon,
                       .triple = kArm,
                       .llvmCpu = "generic",
                       .llvmFeatures = "+neon",
                       .hasFma = true,
                       .hasWideShuffles = true};

constexpr Target kDotprod{.cpu = Cpu::Dotprod,
                          .triple = kArm,
                          .llvmCpu = "generic",
                          .llvmFeatures = "+neon,+dotprod,+fullfp16,+lse",
                          .hasFma = true,
                          .hasWideShuffles = true,
                          .byteDotLanes = 4,
                          .hasHalfArithmetic = true};

bool hasVnni([[maybe_unused]] Cpu cpu) {
#ifdef __x86_64__
  __builtin_cpu_init();
  return cpu == Cpu::Avx512 ? __builtin_cpu_supports("avx512vnni") : __builtin_cpu_supports("avxvnni");
#else
  return false;
#endif
}

}  // namespace

const Target& targetOf(Cpu cpu) {
  switch (cpu) {
    case Cpu::Avx512: return hasVnni(cpu) ? kAvx512Vnni : kAvx512;
    case Cpu::Avx2: return hasVnni(cpu) ? kAvx2Vnni : kAvx2;
    case Cpu::Neon: return kNeon;
    case Cpu::Dotprod: return kDotprod;
    default: return kBaseline;
  }
}

}  // namespace tuff
