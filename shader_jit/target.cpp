#include "shader_jit/target.h"

#include <algorithm>

namespace tuff {
namespace {

constexpr const char* kX86 = "x86_64-unknown-linux-gnu";

constexpr Target kTargets[] = {
    {.cpu = Cpu::Baseline, .triple = kX86, .llvmCpu = "x86-64", .llvmFeatures = "+fast-gather"},
    {.cpu = Cpu::Avx2,
     .triple = kX86,
     .llvmCpu = "x86-64-v3",
     .llvmFeatures = "+fast-gather",
     .hasFma = true,
     .hasGather = true,
     .hasWideShuffles = true,
     .narrowestMaskedBytes = 4},
    {.cpu = Cpu::Avx512,
     .triple = kX86,
     .llvmCpu = "x86-64-v4",
     .llvmFeatures = "+fast-gather",
     .hasFma = true,
     .hasMaskRegisters = true,
     .hasGather = true,
     .hasScatter = true,
     .hasWideShuffles = true,
     .narrowestMaskedBytes = 1},
};

}  // namespace

const Target& targetOf(Cpu cpu) { return *std::ranges::find(kTargets, cpu, &Target::cpu); }

}  // namespace tuff
