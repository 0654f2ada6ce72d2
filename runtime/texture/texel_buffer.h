#pragma once

#include "base/cpu.h"
#include "base/renderer_optimizations.h"
#include "descriptors/texel_buffer.h"

namespace tuff {

struct TexelBufferKernels {
  TexelBufferRoutines withRuns;  // These move consecutive texels as whole vectors.
  TexelBufferRoutines withoutRuns;
};

inline const TexelBufferRoutines& texelBufferRoutines(Cpu cpu, RendererSwitches switches) {
  const auto& all = kernels<TexelBufferKernels>(cpu);
  return switches.isOn(RendererOptimization::TexelRuns) ? all.withRuns : all.withoutRuns;
}

}  // namespace tuff
