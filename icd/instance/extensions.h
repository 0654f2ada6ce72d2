#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "base/vulkan.h"

namespace tuff::icd {

inline constexpr uint32_t kApiVersion = VK_MAKE_API_VERSION(0, 1, 4, 348);

struct Extension {
  std::string_view name;
  uint32_t revision;
};

std::span<const Extension> instanceExtensions();
std::span<const Extension> deviceExtensions();

// The version and the extensions that the application asked for.
struct EnabledApi {
  uint32_t version = VK_API_VERSION_1_0;
  std::vector<std::string_view> extensions;

  // Throws an Error for a name that is not among those supported.
  void enable(std::span<const Extension> supported, std::span<const char* const> names);
};

}  // namespace tuff::icd
