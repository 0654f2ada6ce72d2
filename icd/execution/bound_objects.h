#pragma once

#include <array>
#include <span>

#include "descriptors/records.h"
#include "icd/pipeline/shader_stage.h"

namespace tuff::icd {

struct BoundSet {
  const Object* object = nullptr;  // Null unless it is a VkDescriptorSet.
  const std::byte* memory = nullptr;
  const BufferRecord* dynamicBuffers = nullptr;
  const std::byte* bufferEnd = nullptr;  // Of the descriptor buffer that it lies in, if it does.
};

// What was bound for a draw, a dispatch or a trace. This is what ShaderBindings::owner points to.
struct BoundObjects {
  // `group` counts for ray-tracing stages only. Where it has no such stage, the result still names the pipeline.
  const ShaderStage& stage(StageIndex index, uint32_t group) const {
    const ShaderStage* inGroup = group < groups.size() ? groups[group][index] : nullptr;
    return inGroup != nullptr ? *inGroup : *stages[index];
  }

  StageSet stages{};
  std::span<const StageSet> groups;  // Of a ray-tracing pipeline.
  std::array<BoundSet, kMaxDescriptorSets> sets;
};

}  // namespace tuff::icd
