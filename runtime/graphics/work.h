// The work that a render pass has queued, as its workers see it.
#pragma once

#include <algorithm>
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

// Consecutive workgroups of one grid of a mesh shader, counted with x fastest.
struct GridPart {
  const Slot* task;  // The outputs of the task that made the grid.
  Grid grid;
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
  uint32_t firstPart;       // Among the parts of strips, or for a mesh shader those of grids.
  uint32_t partCount;
  bool captures;  // For transform feedback.
  // Where its primitives go, if the number of all earlier ones was known when it was queued.
  const FeedbackTargets* feedback;
};

struct QueuedWork {
  // The queue is drawn when it has this much, so that its memory does not grow with the scene.
  static constexpr size_t kMaxSegments = 16384;
  static constexpr size_t kMaxParts = 1 << 18;

  bool isFull() const { return segments.size() >= kMaxSegments || parts.size() + gridParts.size() >= kMaxParts; }

  void clear() {
    segments.clear();
    parts.clear();
    gridParts.clear();
  }

  RendererSwitches switches;
  Framebuffer framebuffer;
  std::vector<Segment> segments;
  std::vector<StripPart> parts;
  std::vector<GridPart> gridParts;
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

// Gives a call at most `most` workgroups of a grid, from `first` to no further than the end of its row.
inline void chooseWorkgroups(ShaderCall& call, const Grid& grid, uint32_t first, uint32_t most) {
  const uint32_t row = first / grid[0];
  call.workgroupCount = grid;
  call.firstWorkgroup = {first % grid[0], row % grid[1], row / grid[1]};
  call.batchCount = std::min(most, grid[0] - call.firstWorkgroup[0]);
}

}  // namespace tuff
