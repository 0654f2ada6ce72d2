// The routines that shaders call, for one instruction set. Each takes a ViewTexture.
#pragma once

#include "runtime/texture/view_texture.h"

namespace tuff::simd {

// For every sampler and operation on one shape.
struct SamplingRoutines {
  Texture::Routine* sample;
  Texture::Routine* begin;
  Texture::Routine* finish;
  Texture::Routine* series;
};

const SamplingRoutines& samplingRoutinesOf(TextureShape shape);

Texture::Routine sampleYcbcr;
Texture::Routine readImage;

// Replaces routines with quicker ones, where the texture has any.
void pickFirstLevelRoutines(ViewTexture& texture);

}  // namespace tuff::simd
