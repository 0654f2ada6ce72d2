// Textures of the formats that engines use, filled with a smooth pattern and a little noise.
#pragma once

#include "bench/job.h"

namespace tuff::bench {

// Fills every level, layer and slice. Each seed gives another pattern. Throws Unsupported if the device cannot sample
// the format.
const Image& filledTexture(Job& job, ImageOptions options, uint32_t seed);

}  // namespace tuff::bench
