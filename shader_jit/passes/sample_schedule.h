#pragma once

#include <unordered_map>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// Which samples are split into Texture::beginSample and finishSample. Each one finishes where it stands.
struct SampleSchedule {
  std::unordered_map<const Instruction*, uint32_t> slots;  // Of each split sample: which SplitRequest it has.
  // The samples that begin just before another finishes. It may be among them.
  std::unordered_map<const Instruction*, Instructions> beginnings;
};

// Also moves what a sample needs up to where it begins.
SampleSchedule overlapSamples(Function& function);

}  // namespace tuff::ir
