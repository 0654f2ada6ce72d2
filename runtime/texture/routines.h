// The routines that shaders call, for one instruction set. Each takes a ViewTexture.
#pragma once

#include "descriptors/texture.h"

namespace tuff::simd {

// Every shape, sampler and operation.
Texture::Routine sampleAny;

// The short way for a 2D texture or array and a plain sampler. It hands everything else to sampleAny().
Texture::Routine sampleFlat;

Texture::Routine sampleYcbcr;

}  // namespace tuff::simd
