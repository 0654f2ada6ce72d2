#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "base/vulkan.h"
#include "descriptors/heap_mapping.h"

namespace tuff {

// One entry point of a SPIR-V module.
struct ShaderSource {
  std::span<const uint32_t> words;
  VkShaderStageFlagBits stage;
  std::string_view entryPoint = "main";
  const VkSpecializationInfo* specialization = nullptr;
  std::optional<uint32_t> requiredSubgroupSize;
  bool viewIndexIsDeviceIndex = false;
  bool has64BitIndexing = false;  // The module may also ask for that.
  bool usesHeaps = false;         // Its bindings are those of `mappings`, and not of a layout.
  std::span<const HeapMapping> mappings;
};

}  // namespace tuff
