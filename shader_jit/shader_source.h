#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/vulkan.h"

namespace tuff {

// One entry point of a SPIR-V module.
struct ShaderSource {
  std::span<const uint32_t> words;
  VkShaderStageFlagBits stage;
  std::string_view entryPoint = "main";
  const VkSpecializationInfo* specialization = nullptr;
  bool viewIndexIsDeviceIndex = false;
};

}  // namespace tuff
