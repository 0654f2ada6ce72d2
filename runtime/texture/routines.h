// The routines that shaders call, for one instruction set. Each takes a ViewTexture.
#pragma once

#include "base/simd.h"
#include "runtime/texture/view_texture.h"

namespace tuff::simd {

// Every shape, sampler and operation.
Texture::Routine sampleAny;

// For a 2D texture or array that has FlatRoutines. It hands all but the plainest cases to sampleAny().
Texture::Routine sampleFlat;

Texture::Routine sampleYcbcr;

// Sets the request's result to a weighted average of `level` and the next at (s, t), or returns false. The vectors are
// separate parameters so that they travel in registers.
using FlatRoutine = bool(const ViewTexture&, const Sampler&, TextureRequest&, F32 s, F32 t, I32 layer, I32 level,
                         F32 nextWeight);

struct FlatRoutines {
  FlatRoutine* nearest;
  FlatRoutine* linear;
};

}  // namespace tuff::simd
