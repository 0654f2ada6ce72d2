// The Vulkan API: the system's headers, and what Tuff uses that old ones lack.
#pragma once

#include <vulkan/vulkan_core.h>
