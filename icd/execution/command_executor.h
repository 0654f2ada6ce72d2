#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "icd/execution/bound_objects.h"
#include "icd/pipeline/partial_state.h"
#include "runtime/dispatcher.h"
#include "runtime/graphics/renderer.h"
#include "runtime/rays/ray_dispatcher.h"
#include "runtime/transfer/transfers.h"

namespace tuff::icd {

class CommandBuffer;
class Device;
class QueueChecks;
class RayStages;
class ViolationLog;
class Watchdog;

struct IndexBuffer {
  BufferRange range;
  uint32_t indexBytes = 2;
  uint32_t restartIndex = UINT32_MAX;
};

// What recorded commands act on: the state of the command buffer that a queue is running, and the runtime that does the
// work. State reaches the Renderer only when a draw follows a change.
class CommandExecutor {
 public:
  explicit CommandExecutor(Device& device);
  ~CommandExecutor();

  // Runs the primary command buffers of one submission, and then publishes its reports.
  void run(std::span<const CommandBuffer* const> buffers);

  Device& device() const { return device_; }
  Renderer& renderer() { return renderer_; }
  // For one command, which reports call `name`.
  const Transfers& beginTransfer(const char* name);
  QueueChecks* checks() const { return checks_.get(); }  // Null unless shaders have probes.

  // For the checks. The first follows a dependency, and the second goes before an indirect command reads its arguments.
  void noteBarrier();
  void noteArguments(const std::byte* arguments, uint64_t bytes);
  // Of a write that neither a shader, a transfer nor a draw makes.
  void noteDefined(const std::byte* data, uint64_t bytes) const;

  // Has the shaders that follow see all that has been written to compressed images, by whatever means.
  void noteWrites() const;

  void bindStage(StageIndex index, const ShaderStage* stage);
  void bindRayStages(const RayStages* stages);
  void bindSet(BindPointIndex point, uint32_t number, const BoundSet& set);
  void bindHeap(DescriptorHeap heap, std::span<const std::byte> memory);
  void pushConstants(BindPointIndex point, uint32_t offset, std::span<const std::byte> bytes);
  void bindVertexBuffer(uint32_t binding, const BufferRange& range);

  void setState(StateRange range, const void* bytes);
  template <class T>
  void setState(T GraphicsState::* member, const std::type_identity_t<T>& value) {
    setState(rangeOf(member), &value);
  }

  // Draws take the defaults of these.
  void omitState(std::span<const StateRange> ranges) {
    stateChanged_ |= !omitted_.empty() || !ranges.empty();
    omitted_ = ranges;
  }

  void beginRendering(RenderTargets targets);
  void endRendering();
  void draw(const Draw& draw);
  void drawMeshes(const Grid& grid, uint32_t drawIndex);
  void dispatch(std::array<uint32_t, 3> base, std::array<uint32_t, 3> count);
  // Takes the tables and the size from `launch`, and the rest from what is bound.
  void traceRays(RayLaunch launch);

  // How many queries one takes up, which is more than one with multiview.
  uint32_t viewCount() const { return viewCount_; }
  uint64_t computeInvocations() const { return computeInvocations_; }

  IndexBuffer indexBuffer;
  std::array<BufferRange, kMaxFeedbackBuffers> feedbackBuffers;
  bool precedesBarrier = false;  // The next command does. It is set only while races are checked.
  bool skipping = false;         // Conditional rendering's predicate is false.

 private:
  struct BindPointState {
    ShaderBindings bindings{};
    BoundObjects objects;
    bool changed = true;
  };

  void resetState();
  void prepareDraw();
  bool takeChange(BindPointState& point);

  Device& device_;
  bool unrestrictedDepth_;
  Renderer renderer_;
  Dispatcher dispatcher_;
  RayDispatcher rayDispatcher_;
  std::unique_ptr<QueueChecks> checks_;
  Transfers transfers_;
  std::unique_ptr<ViolationLog> violations_;  // Null while reports are off.
  std::unique_ptr<Chaos> chaos_;              // Null without TUFF_CHAOS.
  std::optional<RenderTargets> spoiling_;     // Under chaos, what is to follow the current render pass instance.
  std::unique_ptr<Watchdog> watchdog_;        // Null without TUFF_TIMEOUT.

  PerBindPoint<BindPointState> bindPoints_;
  const RayStages* rayStages_ = nullptr;
  GraphicsState state_;
  std::span<const StateRange> omitted_;
  VertexBuffers vertexBuffers_;
  bool stateChanged_ = true;
  bool vertexBuffersChanged_ = true;
  uint32_t viewCount_ = 1;
  uint64_t computeInvocations_ = 0;
};

}  // namespace tuff::icd
