// What the runtime must know of a shader in order to run it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/vulkan.h"
#include "shader_jit/probe_info.h"
#include "shader_jit/slots.h"

namespace tuff {

inline constexpr VkShaderStageFlags kMeshStages = VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT;
inline constexpr VkShaderStageFlags kWorkgroupStages = VK_SHADER_STAGE_COMPUTE_BIT | kMeshStages;

enum class Interpolation : uint8_t { Smooth, NoPerspective, Flat };
enum class InterpolationPoint : uint8_t { Center, Centroid, Sample };

struct FragmentInput {
  Interpolation interpolation = Interpolation::Smooth;
  InterpolationPoint point = InterpolationPoint::Center;
};

// How a written depth relates to the interpolated one.
enum class DepthPromise : uint8_t { None, Greater, Less, Unchanged };

struct FragmentInfo {
  std::array<FragmentInput, kSlotsPerBlock> inputs{};
  DepthPromise depthPromise = DepthPromise::None;
  bool earlyTests = false;
  bool postDepthCoverage = false;
  bool discards = false;
  bool needsHelpers = false;  // It looks at the other lanes of its quads.
  bool seesSubgroup = false;  // It can tell which other fragments share its batch.
  bool perSample = false;     // It uses SampleId, SamplePosition or an input with the Sample decoration.
  bool readsAttachments = false;
  bool interlocked = false;
  bool interpolatesExplicitly = false;  // It calls StageHost::interpolate.
};

enum class TessDomain : uint8_t { Triangles, Quads, Isolines };
enum class TessSpacing : uint8_t { Equal, FractionalEven, FractionalOdd };

// Either tessellation stage may state each of these.
struct TessellationInfo {
  std::optional<TessDomain> domain;
  std::optional<TessSpacing> spacing;
  std::optional<bool> clockwise;
  std::optional<uint32_t> outputVertices;
  bool pointMode = false;
};

struct GeometryInfo {
  uint32_t inputVertices = 0;   // 1, 2, 3, or with adjacency 4 or 6.
  uint32_t outputVertices = 0;  // Of one primitive: 1 for points, 2 for a line strip, 3 for a triangle strip.
  uint32_t maxVertices = 0;
  uint32_t invocations = 1;
};

// Of a mesh shader. A task shader has only the payload.
struct MeshInfo {
  uint32_t corners = 0;  // Of one primitive: 1, 2 or 3.
  uint32_t maxVertices = 0;
  uint32_t maxPrimitives = 0;
  uint32_t payloadBytes = 0;
  SlotSet primitiveOutputs;  // The slots that it may write for each primitive. Its other outputs are for each vertex.
};

// One output slot that transform feedback captures.
struct FeedbackOutput {
  uint32_t slot;
  uint32_t buffer;
  uint32_t offset;
};

struct FeedbackInfo {
  std::vector<FeedbackOutput> outputs;
  std::array<uint32_t, kMaxFeedbackBuffers> strides{};
  std::array<uint32_t, kMaxFeedbackBuffers> streams{};
};

// Where a descriptor's record lies.
struct RecordPlace {
  uint32_t table;
  uint32_t offset;
  // In a heap, the word at `indexOffset` in the push data may move it on, by this much for each unit.
  uint32_t indexStride = 0;
  uint32_t indexOffset = 0;

  auto operator<=>(const RecordPlace&) const = default;
};

// The storage buffers that a compute shader only adds to, and all else that it accesses, which must not overlap them.
struct TallyInfo {
  std::vector<RecordPlace> counters;
  std::vector<RecordPlace> otherBuffers;  // And texel buffers.
  std::vector<RecordPlace> otherTextures;
};

struct ShaderInfo {
  VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;

  SlotSet inputs;         // The slots that it may read in block 0,
  SlotSet vertexInputs;   // and in each vertex's block.
  SlotSet outputs;        // The slots that it may write in block 0,
  SlotSet vertexOutputs;  // and in each vertex's block.
  SlotSet integerInputs;  // Those of `inputs` that it reads as integers.
  uint32_t subgroupSize = kLanes;
  uint32_t joinedBatches = 1;  // How many batches of a large subgroup its code runs as one.
  uint32_t clipDistances = 0;
  uint32_t cullDistances = 0;
  bool writesMemory = false;     // To buffers or images.
  bool hasShortOffsets = false;  // It reaches a storage buffer with offsets of 32 bits.
  bool seesOrder = false;        // Under chaos: its results may depend on the order in which its invocations run.
  bool flushesToZero = false;    // It runs with the CPU set to flush denormals.

  FragmentInfo fragment;
  TessellationInfo tessellation;
  GeometryInfo geometry;
  MeshInfo mesh;
  FeedbackInfo feedback;

  std::array<uint32_t, 3> workgroupSize{1, 1, 1};
  uint32_t sharedBytes = 0;
  TallyInfo tallies;
  ProbeInfo probes;

  bool hasWorkgroups() const { return (stage & kWorkgroupStages) != 0; }
  uint32_t workgroupInvocations() const { return workgroupSize[0] * workgroupSize[1] * workgroupSize[2]; }
};

}  // namespace tuff
