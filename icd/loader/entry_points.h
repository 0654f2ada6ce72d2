#pragma once

#include <array>
#include <span>
#include <string_view>

#include "base/vulkan.h"

namespace tuff::icd {

// What an entry point's first parameter is.
enum class Level : uint8_t { Global, Instance, PhysicalDevice, Device };

struct EntryPoint {
  std::string_view name;
  PFN_vkVoidFunction function;
  Level level;
  uint32_t version;  // The one that has it in core, or kNotCore.
  // Each of these gives it too, under the name with that extension's suffix.
  std::array<std::string_view, 3> extensions;
};

inline constexpr uint32_t kNotCore = UINT32_MAX;

std::span<const EntryPoint> entryPoints();

}  // namespace tuff::icd
