#pragma once

#include <unordered_map>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// Which samples are split into Texture::beginSample and finishSample, and which are done as a series. Each one gives
// its result where it stands.
struct SampleSchedule {
  std::unordered_map<const Instruction*, uint32_t> slots;  // Of each split sample: which SplitRequest it has.
  // The samples that begin just before another finishes. It may be among them.
  std::unordered_map<const Instruction*, Instructions> beginnings;
  // An earlier one that differs at most in its texture and its sampler, and whose slot has not been used since.
  std::unordered_map<const Instruction*, const Instruction*> alike;

  std::unordered_map<const Instruction*, uint32_t> seriesRequests;  // Of each sample in a series: which one it has.
  std::unordered_map<const Instruction*, Instructions> series;      // By its first sample, where all of it is done.
};

// Also moves what a sample needs up to where it begins.
SampleSchedule overlapSamples(Function& function);

}  // namespace tuff::ir
