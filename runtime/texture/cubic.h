// The Catmull-Rom filter.
#pragma once

#include "runtime/texture/filtering.h"
#include "runtime/texture/lookup.h"

namespace tuff::simd {

// Filters four texels in a line, at a point that lies `fraction` of the way from the second to the third.
Color reduceFour(VkSamplerReductionMode reduction, const std::array<Color, 4>& texels, F32 fraction);

// Filters the 4x4 texels around the linear filter's at `site`, in the units of readFootprint(). For a volume, `z`
// stands for the site's slice, and there are four slices.
Color filterCubic(const ViewTexture& texture, const TexelSteps& steps, const Site& site, const Span& z, LaneBits lanes);

}  // namespace tuff::simd
