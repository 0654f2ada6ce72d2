// The work that a render pass has queued, as its workers see it.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/graphics/draw.h"
#include "runtime/graphics/plan.h"

namespace tuff {

struct QueuedDraw {
  const DrawPlan* plan;
  const ShaderBindings* bindings;
  const VertexBuffers* vertexBuffers;
  Draw draw;
};

struct QueuedClear {
  uint32_t target;
  PackedTexel texel;
  PixelRect rect;  // Within the render area.
  uint32_t firstLayer;
  uint32_t layerCount;
};

// Consecutive primitives of one strip. A list counts as a strip too, and a restart begins a new one.
struct StripPart {
  uint32_t start;       // Where the strip begins among the draw's vertices or indices.
  uint32_t primitives;  // Of the whole strip.
  uint32_t first;
  uint32_t count;
};

// A piece of one draw in one view that one worker takes through the geometry stages; or a clear. Segments are numbered
// in primitive order.
struct Segment {
  const QueuedDraw* draw;
  const QueuedClear* clear;
  uint32_t view;
  uint32_t firstInstance;  // Counted from the draw's.
  uint32_t instanceCount;
  uint32_t firstPrimitive;  // The ID.
  uint32_t firstPart;
  uint32_t partCount;
};

struct QueuedWork {
  RendererSwitches switches;
  Framebuffer framebuffer;
  std::vector<Segment> segments;
  std::vector<StripPart> parts;
};

// The part of a shader call that every graphics stage has.
inline ShaderCall callFor(const Segment& segment) {
  const Draw& draw = segment.draw->draw;
  return {.bindings = segment.draw->bindings,
          .drawIndex = draw.drawIndex,
          .baseVertex = draw.indexBytes != 0 ? static_cast<uint32_t>(draw.vertexOffset) : draw.first,
          .baseInstance = draw.firstInstance,
          .viewIndex = segment.view};
}

}  // namespace tuff
