// The arithmetic of a resolve, which gives the same bits from an image and from a tile. For *.simd.cpp files.
#pragma once

#include <span>

#include "runtime/image/texel_codec.h"

namespace tuff::simd {

// Merges the samples of sixteen pixels by their average, their minimum or their maximum. There are at least two, and
// their number is a power of two.
TexelWords mergeSamples(const Format& format, VkResolveModeFlagBits mode, std::span<const TexelWords> samples);

}  // namespace tuff::simd
