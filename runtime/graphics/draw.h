// What a draw reads and writes besides its attachments and descriptors.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/limits.h"

namespace tuff {

// A bound range of a buffer. A null buffer has no address.
struct BufferRange {
  std::byte* address = nullptr;
  uint64_t size = 0;
};

using VertexBuffers = std::array<BufferRange, kMaxVertexBindings>;

struct Draw {
  uint32_t count = 0;  // Of vertices, or of indices.
  uint32_t first = 0;
  uint32_t instanceCount = 1;
  uint32_t firstInstance = 0;
  uint32_t drawIndex = 0;

  uint32_t indexBytes = 0;  // 1, 2 or 4; or 0 for a draw without indices.
  int32_t vertexOffset = 0;
  BufferRange indices;
  uint32_t restartIndex = UINT32_MAX;  // Only as many of its bytes count as an index has.
};

// The workgroups of a task or a mesh shader, along x, y and z.
using Grid = std::array<uint32_t, 3>;

// The limit on a grid's workgroups in all.
inline constexpr uint32_t kMaxMeshWorkgroups = 1 << 22;

// Programs do pass the limit by a little, and that works. A grid that is garbage draws nothing.
constexpr bool isWildGrid(const Grid& grid) {
  return static_cast<double>(grid[0]) * grid[1] * grid[2] > 16.0 * kMaxMeshWorkgroups;
}

// Transform feedback while it is active.
struct FeedbackTargets {
  std::array<BufferRange, kMaxFeedbackBuffers> buffers;
  std::array<uint64_t, kMaxFeedbackBuffers> offsets{};  // The counters: where the next vertex goes, within the range.
};

// In the order of VkQueryPipelineStatisticFlagBits, which has compute invocations before the last two.
enum Statistic : uint32_t {
  kInputVertices,
  kInputPrimitives,
  kVertexInvocations,
  kGeometryInvocations,
  kGeometryPrimitives,
  kClippingInvocations,
  kClippingPrimitives,
  kFragmentInvocations,
  kControlPatches,
  kEvaluationInvocations,
  kTaskInvocations,
  kMeshInvocations,
  kGraphicsStatisticCount,
};

// Running totals, which never go back. A query is the difference between two readings.
struct DrawCounters {
  uint64_t samplesPassed = 0;
  uint64_t meshPrimitives = 0;
  std::array<uint64_t, kGraphicsStatisticCount> statistics{};
  std::array<uint64_t, kMaxVertexStreams> primitivesGenerated{};
  std::array<uint64_t, kMaxVertexStreams> primitivesWritten{};  // By transform feedback,
  std::array<uint64_t, kMaxVertexStreams> primitivesNeeded{};   // and what it would have written with room enough.
};

}  // namespace tuff
