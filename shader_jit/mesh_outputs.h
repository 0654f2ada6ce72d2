// Where the workgroups of task and mesh shaders leave their outputs. Each is one batch of ShaderCall::outputs, and
// starts with a slot of counts.
//
// A task's payload follows its counts, and the whole is the ShaderCall::inputs of its mesh workgroups.
//
// A mesh's counts are followed by an array for each slot of shader_jit/slots.h, with a word for each vertex or each
// primitive. So invocations that write consecutive elements make one vector store, wherever they start.
#pragma once

#include <algorithm>

#include "base/arithmetic.h"
#include "shader_jit/shader_info.h"

namespace tuff {

inline constexpr uint32_t kMaxMeshVertices = 1024;
inline constexpr uint32_t kMaxMeshPrimitives = 1024;
inline constexpr uint32_t kMaxTaskPayloadBytes = 32768;

// These take the places of inputs of other stages. They are in MeshInfo::primitiveOutputs, and in no other set.
inline constexpr uint32_t kPrimitiveIndicesSlot = kTessCoordSlot;
inline constexpr uint32_t kCullPrimitiveSlot = kFrontFacingSlot;

// The lanes of a mesh's counts. Those of a task's are the size of its grid.
enum MeshCount : uint32_t { kVertexCount, kPrimitiveCount };

// The length of one array, in slots. It is odd, to spread the arrays over the cache's sets.
constexpr uint32_t meshArraySlots(const MeshInfo& mesh) {
  return divideRoundingUp(std::max(mesh.maxVertices, mesh.maxPrimitives), kLanes) | 1;
}

// Where the array of an output starts, in slots.
constexpr uint32_t meshArrayStart(const MeshInfo& mesh, uint32_t slot) { return 1 + slot * meshArraySlots(mesh); }

}  // namespace tuff
