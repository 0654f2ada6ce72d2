#pragma once

#include <array>

#include "runtime/graphics/geometry/primitives.h"
#include "runtime/graphics/work.h"

namespace tuff {

// Runs the geometry shader with an invocation in each lane, and puts what the lanes emit back in primitive order.
class GeometryStage final : public PrimitiveSink, private StageHost {
 public:
  explicit GeometryStage(DrawCounters& counters);

  void begin(const Segment& segment, PrimitiveSink& next);
  void take(const ShadedVertices& vertices, const PrimitiveList& primitives, uint32_t stream) override;

 private:
  // What one lane has sent to one stream.
  struct Strip {
    uint32_t length = 0;
    std::array<uint32_t, 2> lastVertices{};  // The newest is second.
    PrimitiveList primitives;
  };

  void emit(uint32_t lane, uint32_t stream);
  void collectLanes();
  void sendOn();

  DrawCounters& counters_;
  PrimitiveSink* next_ = nullptr;
  const Shader* shader_ = nullptr;
  bool provokingLast_ = false;
  ShaderCall call_{};
  SlotList inputSlots_;
  SlotList outputSlots_;

  AlignedBuffer scratch_;
  AlignedBuffer inputs_;
  SlotBlock outputs_{};
  std::array<uint32_t, kLanes> emitted_{};
  std::array<std::array<Strip, kLanes>, kMaxVertexStreams> strips_;

  ShadedVertices vertices_;
  std::array<PrimitiveList, kMaxVertexStreams> streams_;
};

}  // namespace tuff
