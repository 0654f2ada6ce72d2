#pragma once

#include <cstdint>
#include <vector>

#include "tools/client/device.h"

namespace tuff::client {

// A little of everything: a compute shader paints a texture, blits make its levels, and it is sampled on clipped,
// depth-tested, blended triangles. Gives the picture's texels.
std::vector<uint32_t> drawSmallScene(const Device& device);

}  // namespace tuff::client
