// Resolves an attachment's samples while they are in the tile. For *.simd.cpp files.
#pragma once

#include "runtime/graphics/raster/tile.h"

namespace tuff {

// Gives planes with one sample: the first of `samples`, or `room` after it has filled that.
TilePlanes resolvePlanes(const Target& target, const TilePlanes& samples, const TilePlanes& room,
                         RendererSwitches switches);

}  // namespace tuff
