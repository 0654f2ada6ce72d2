// The Vulkan API: the system's headers, and what Tuff uses that old ones lack. Each addition is guarded by the macro of
// its version or extension, so it falls away under headers that have it.
#pragma once

#include <vulkan/vulkan_core.h>

#include "base/vulkan_1_4.h"
#include "base/vulkan_extensions.h"
