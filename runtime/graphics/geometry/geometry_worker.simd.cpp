// Takes a segment through the stages that its draw has.

#include "base/cpu.h"
#include "runtime/graphics/geometry/assembler.h"
#include "runtime/graphics/geometry/binner.h"
#include "runtime/graphics/geometry/feedback.h"
#include "runtime/graphics/geometry/geometry_stage.h"
#include "runtime/graphics/geometry/mesh_stage.h"
#include "runtime/graphics/geometry/tessellation_stage.h"
#include "runtime/graphics/geometry/vertex_stage.h"
#include "runtime/graphics/stages.h"

namespace tuff {
namespace {

class StageChain final : public GeometryWorker, private PrimitiveSink {
 public:
  StageChain(const QueuedWork& work, Bins& bins, CapturedLists& captured, DrawCounters& counters)
      : work_(work),
        captured_(captured),
        counters_(counters),
        tessellation_(counters),
        geometry_(counters),
        mesh_(counters),
        binner_(work, bins) {}

  void run(uint32_t index, const Checkpoint* checkpoint) override {
    segment_ = index;
    checkpoint_ = checkpoint;
    const Segment& segment = work_.segments[index];
    const GraphicsState& state = segment.draw->plan->state;
    PrimitiveSink* sink = this;
    if (segment.draw->plan->geometry.hasMeshShader())
      return mesh_.run(segment, std::span(work_.gridParts).subspan(segment.firstPart, segment.partCount), *sink);
    if (state.shaders.geometry != nullptr) {
      geometry_.begin(segment, *sink);
      sink = &geometry_;
    }
    if (state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
      tessellation_.begin(segment, *sink);
      sink = &tessellation_;
    }
    assembler_.assemble(segment, std::span(work_.parts).subspan(segment.firstPart, segment.partCount));
    counters_.statistics[kVertexInvocations] += assembler_.vertexCount();
    sink->take(vertex_.run(segment, assembler_), assembler_.primitives(), 0);
  }

 private:
  // From the last stage.
  void take(const ShadedVertices& vertices, const PrimitiveList& primitives, uint32_t stream) override {
    const DrawPlan& plan = *work_.segments[segment_].draw->plan;
    counters_.primitivesGenerated[stream] += primitives.count();
    if (work_.segments[segment_].captures) capture(plan.geometry.lastStage->feedback, stream, vertices, primitives);
    if (plan.raster.enabled && stream == plan.state.rasterizationStream) {
      counters_.statistics[kClippingInvocations] += primitives.count();
      counters_.statistics[kClippingPrimitives] += primitives.count();
      binner_.bin(segment_, vertices, primitives);
    }
    if (checkpoint_ != nullptr) (*checkpoint_)();
  }

  void capture(const FeedbackInfo& info, uint32_t stream, const ShadedVertices& vertices,
               const PrimitiveList& primitives) {
    const FeedbackTargets* reserved = work_.segments[segment_].feedback;
    CapturedList& list = reserved != nullptr ? placedList_ : captured_.add();
    list.capture(segment_, info, stream, vertices, primitives);
    if (reserved == nullptr) {
      captured_.bytes += list.bytes();
      return;
    }
    FeedbackTargets targets = *reserved;
    list.place(targets, counters_);
    list.write();
  }

  const QueuedWork& work_;
  CapturedLists& captured_;
  DrawCounters& counters_;
  uint32_t segment_ = 0;
  const Checkpoint* checkpoint_ = nullptr;
  CapturedList placedList_;

  Assembler assembler_;
  VertexStage vertex_;
  TessellationStage tessellation_;
  GeometryStage geometry_;
  MeshStage mesh_;
  Binner binner_;
};

std::unique_ptr<GeometryWorker> makeWorker(const QueuedWork& work, Bins& bins, CapturedLists& captured,
                                           DrawCounters& counters) {
  return std::make_unique<StageChain>(work, bins, captured, counters);
}

}  // namespace

template <>
const GeometryKernels& kernelsFor<GeometryKernels, kThisCpu>() {
  static constexpr GeometryKernels kKernels{makeWorker};
  return kKernels;
}

}  // namespace tuff
