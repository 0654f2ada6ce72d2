#pragma once

#include "runtime/graphics/draw.h"
#include "runtime/graphics/geometry/primitives.h"
#include "shader_jit/shader_info.h"

namespace tuff {

// Appends a stream's primitives to its transform feedback buffers, as far as all of them have room. Gives how many.
uint32_t captureFeedback(const FeedbackInfo& info, uint32_t stream, const ShadedVertices& vertices,
                         const PrimitiveList& primitives, FeedbackTargets& targets);

}  // namespace tuff
