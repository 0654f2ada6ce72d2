// The routines that shaders call to trace rays: kernels<RayRoutines>(cpu), or this table of them.
#pragma once

#include "shader_jit/ray_query.h"

namespace tuff {

// These never take rays as a packet.
struct SingleRayRoutines : RayRoutines {};

}  // namespace tuff
