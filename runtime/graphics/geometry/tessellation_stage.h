// For *.simd.cpp files.
#pragma once

#include <array>
#include <vector>

#include "runtime/graphics/geometry/arrayed_inputs.h"
#include "runtime/graphics/geometry/tessellator.h"
#include "runtime/graphics/work.h"

namespace tuff {

// Runs the control shader on sixteen patches at a time, and the evaluation shader on their points, with those of
// several patches in one batch.
class TessellationStage final : public PrimitiveSink {
 public:
  explicit TessellationStage(DrawCounters& counters) : counters_(counters) {}

  void begin(const Segment& segment, PrimitiveSink& next);
  void take(const ShadedVertices& vertices, const PrimitiveList& patches, uint32_t stream) override;

 private:
  void runControl(const PrimitiveList& patches, uint32_t first);
  void addPatch(uint32_t lane, uint32_t id);
  void evaluate();
  void choosePatches(const uint32_t* lanes);

  DrawCounters& counters_;
  PrimitiveSink* next_ = nullptr;
  const GraphicsShaders* shaders_ = nullptr;
  ShaderCall call_{};
  TessellationMode mode_{};
  uint32_t outputVertices_ = 0;
  ArrayedInputs controlInputs_;
  SlotList patchInputs_;  // Of the evaluation shader,
  SlotList pointInputs_;  // for the patch and for each control point.

  AlignedBuffer scratch_;
  AlignedBuffer inputs_;
  AlignedBuffer controlled_;  // The control shader's outputs, with a patch in each lane.
  Tessellator tessellator_;

  // What waits for the evaluation shader: each point's coordinates and its patch's lane.
  std::vector<Tessellator::Point> points_;
  std::vector<uint32_t> patchLanes_;
  PrimitiveList primitives_;
  ShadedVertices evaluated_;
};

}  // namespace tuff
