// For *.simd.cpp files.
#pragma once

#include <array>

#include "base/simd_rows.h"
#include "runtime/graphics/geometry/arrayed_inputs.h"
#include "runtime/graphics/work.h"

namespace tuff {

// Runs the geometry shader with an invocation in each lane, and puts what the lanes emit back in primitive order.
//
// A vertex stays in its lane: the Nth that each lane emits is in the Nth batch. So emitting is a copy of whole slots.
class GeometryStage final : public PrimitiveSink, private StageHost {
 public:
  explicit GeometryStage(DrawCounters& counters);

  void begin(const Segment& segment, PrimitiveSink& next);
  void take(const ShadedVertices& vertices, const PrimitiveList& primitives, uint32_t stream) override;

 private:
  // What each lane has sent to one stream.
  struct Strips {
    simd::U32 length = 0;
    simd::U32 older = 0;  // The last two vertices.
    simd::U32 newer = 0;
    simd::U32 primitiveCount = 0;
    simd::Row* primitives = nullptr;  // A list for each lane. A row is up to three corners, and then the ID.
  };

  void emit(LaneBits lanes, uint32_t stream);
  void keepOutputs(simd::Mask lanes);
  void extendStrips(Strips& strips, simd::Mask lanes, simd::U32 vertices) const;
  void collectLanes(Strips& strips, PrimitiveList& list) const;
  void sendOn();

  DrawCounters& counters_;
  PrimitiveSink* next_ = nullptr;
  const Shader* shader_ = nullptr;
  bool provokingLast_ = false;
  uint32_t corners_ = 0;  // Of one primitive.
  uint32_t maxVertices_ = 0;
  ShaderCall call_{};
  ArrayedInputs arrayed_;
  SlotList outputSlots_;

  AlignedBuffer scratch_;
  AlignedBuffer inputs_;
  AlignedBuffer laneLists_;
  SlotBlock outputs_{};

  // Of the invocations that are running.
  simd::U32 emitted_ = 0;
  uint32_t mostEmitted_ = 0;
  uint32_t usedStreams_ = 0;
  std::array<Strips, kMaxVertexStreams> strips_;

  ShadedVertices vertices_;
  std::array<PrimitiveList, kMaxVertexStreams> streams_;
};

}  // namespace tuff
