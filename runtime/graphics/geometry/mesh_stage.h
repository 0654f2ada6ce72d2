#pragma once

#include <span>

#include "runtime/graphics/geometry/primitives.h"
#include "runtime/graphics/work.h"

namespace tuff {

// Runs a segment's workgroups of the mesh shader, and joins their meshes into lists.
class MeshStage {
 public:
  explicit MeshStage(DrawCounters& counters) : counters_(counters) {}

  void run(const Segment& segment, std::span<const GridPart> parts, PrimitiveSink& next);

 private:
  void prepare(const ShaderInfo& info);
  void clear(Slot* mesh) const;
  void addMesh(const Slot* mesh);
  template <uint32_t Corners>
  void addPrimitives(const Slot* mesh, uint32_t vertexCount, uint32_t primitiveCount);
  void sendOn(PrimitiveSink& next);

  DrawCounters& counters_;
  MeshInfo info_;
  SlotList vertexSlots_;
  SlotList primitiveSlots_;
  SlotList clearedSlots_;
  uint32_t meshSlots_ = 0;  // Of one workgroup's outputs.

  AlignedBuffer scratch_;
  AlignedBuffer meshes_;
  ShadedVertices vertices_;
  ShadedVertices primitiveOutputs_;
  PrimitiveList primitives_;
};

}  // namespace tuff
