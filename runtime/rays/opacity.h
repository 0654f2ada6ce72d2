// Looks up opacity micromaps.
#pragma once

#include "runtime/rays/layout.h"

namespace tuff::bvh {

// These have the values of the four-state format.
enum class Opacity : uint32_t { Transparent, Opaque, UnknownTransparent, UnknownOpaque };

// The place on the space-filling curve of the microtriangle that holds these barycentrics.
uint32_t microtriangleAt(float u, float v, uint32_t level);

// A triangle whose micromap is missing, or has no such index, is unknown and opaque.
Opacity opacityAt(const Header& structure, uint32_t geometry, uint32_t primitive, float u, float v);

}  // namespace tuff::bvh
