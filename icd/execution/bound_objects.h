#pragma once

#include <array>

#include "descriptors/records.h"
#include "icd/pipeline/shader_stage.h"

namespace tuff::icd {

struct BoundSet {
  const Object* object = nullptr;  // Null for push descriptors.
  const std::byte* memory = nullptr;
  const BufferRecord* dynamicBuffers = nullptr;
};

// What was bound for a draw or a dispatch. This is what ShaderBindings::owner points to.
struct BoundObjects {
  PerStage<const ShaderStage*> stages{};
  std::array<BoundSet, kMaxDescriptorSets> sets;
};

}  // namespace tuff::icd
