#pragma once

#include <spirv/unified1/spirv.hpp11>

#include "tools/client/shaders.h"

namespace tuff::client {

struct FloatControls {
  bool flushes = false;
  bool roundsToZero = false;
};

// Gives a module's entry point the execution modes for one width, which GLSL has no words for.
inline void addFloatControls(Spirv& module, uint32_t width, FloatControls controls) {
  constexpr size_t kHeaderWords = 5;
  const auto word = [](auto value) { return static_cast<uint32_t>(value); };
  const auto add = [&](spv::Capability capability, spv::ExecutionMode mode) {
    size_t at = kHeaderWords;
    while ((module[at] & 0xffff) != word(spv::Op::OpEntryPoint)) at += module[at] >> 16;
    module.insert(module.begin() + at + (module[at] >> 16),
                  {4 << 16 | word(spv::Op::OpExecutionMode), module[at + 2], word(mode), width});
    module.insert(module.begin() + kHeaderWords, {2 << 16 | word(spv::Op::OpCapability), word(capability)});
  };
  if (controls.flushes) add(spv::Capability::DenormFlushToZero, spv::ExecutionMode::DenormFlushToZero);
  if (controls.roundsToZero) add(spv::Capability::RoundingModeRTZ, spv::ExecutionMode::RoundingModeRTZ);
}

}  // namespace tuff::client
