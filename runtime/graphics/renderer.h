#pragma once

#include <memory>

#include "base/cpu.h"
#include "base/renderer_optimizations.h"
#include "runtime/graphics/draw.h"
#include "runtime/graphics/state.h"
#include "runtime/graphics/targets.h"
#include "runtime/workers.h"
#include "shader_jit/shader_call.h"

namespace tuff {

// Runs the graphics pipeline for one queue.
//
// Draws are queued and run later, so all that they point to must stay as it is until flush() or end() returns. The
// structures passed in are copied. State, bindings and vertex buffers last until they are set again, across render
// passes too. Any call may throw std::bad_alloc; begin() then makes a fresh start.
class Renderer {
 public:
  Renderer(Workers& workers, Cpu cpu, RendererSwitches switches = {});
  ~Renderer();
  Renderer(const Renderer&) = delete;
  Renderer& operator=(const Renderer&) = delete;

  void begin(const RenderTargets& targets);

  // Each costs a copy, and setState() some analysis too, so call them before a draw and only after a change.
  void setState(const GraphicsState& state);
  void setBindings(const ShaderBindings& bindings);
  void setVertexBuffers(const VertexBuffers& buffers);

  void draw(const Draw& draw);
  // The grid is of the task shader, or of the mesh shader where there is none.
  void drawMeshes(const Grid& grid, uint32_t drawIndex);

  // In order with the draws. With multiview, it clears each view and ignores the rectangle's layers.
  void clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect);

  // Captures the draws that follow. endFeedback() finishes their writes, and gives the buffers' offsets after them.
  void beginFeedback(const FeedbackTargets& targets);
  std::array<uint64_t, kMaxFeedbackBuffers> endFeedback();

  // Finishes all that is queued: for a barrier, an event or a timestamp. Outside a render pass it does nothing.
  void flush();

  // Flushes, and gives the totals so far, of all views together. It may be called outside a render pass.
  const DrawCounters& counters();

  // Flushes and resolves.
  void end();

 private:
  class Queue;
  std::unique_ptr<Queue> queue_;
};

}  // namespace tuff
