// Small faulty shaders, each with its corrected twin.
#pragma once

#include <span>

#include "base/vulkan.h"

namespace tuff::client {

// `main` is the body of main(). `{{a @ b}}` in it is `a` in the faulty shader and `b` in its twin, and the lines that
// a report must name end in `// !`. check_gallery_test.cpp declares the resources, `i`, `g` and `tile`.
struct Exhibit {
  const char* name;
  const char* report;  // How each starts.
  const char* main;
  uint32_t workgroups = 1;  // Of 64 invocations.
  VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
  bool hasVulkanMemoryModel = false;
};

std::span<const Exhibit> raceExhibits();
std::span<const Exhibit> valueExhibits();

}  // namespace tuff::client
