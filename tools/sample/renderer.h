#pragma once

#include "tools/sample/scene.h"

namespace tuff::sample {

// The scene's light, unbounded and linear, in VK_FORMAT_R16G16B16A16_SFLOAT.
Image renderScene(const Device& device, const Scene& scene, VkExtent2D size);

}  // namespace tuff::sample
