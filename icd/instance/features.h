#pragma once

#include "base/vulkan.h"

namespace tuff::icd {

// Throws an Error when the application asks for a feature that is not supported.
void checkFeatures(const VkDeviceCreateInfo& info);

}  // namespace tuff::icd
