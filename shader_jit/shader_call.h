// How the runtime calls a compiled shader.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "descriptors/records.h"
#include "shader_jit/slots.h"

namespace tuff {

struct AccessSite;
class AccessMonitor;
class AddressMap;
class Chaos;
struct CallProbes;
class CommandProbes;
struct RayCall;
struct RayRoutines;
struct TexelBufferRoutines;

// What commands have bound. A table that the shader uses is never null.
struct ShaderBindings {
  std::array<const std::byte*, kTableCount> tables;
  alignas(16) std::array<std::byte, kMaxPushConstantBytes> pushConstants;
  const AddressMap* addresses;
  const RayRoutines* rays;
  const TexelBufferRoutines* texelBuffers;
  AccessMonitor* monitor;         // Null unless reports are on.
  const void* owner;              // What the monitor knows the pipeline by.
  Chaos* chaos;                   // Null without TUFF_CHAOS.
  CommandProbes* probes;          // Null unless shaders have probes.
  const std::atomic<bool>* stop;  // Null unless shaders can be stopped.
};

inline constexpr uint32_t kMaxTallies = 4;

struct BatchLanes {
  LaneBits active;  // The lanes that run, helpers included. At least one does.
  // The lanes whose stores count. A fragment shader clears those that it discards; other stages do not look.
  LaneBits live;
};

enum class InterpolateAt : uint8_t { Centroid, Sample, Offset };

// An InterpolateAt… instruction for one component.
struct InterpolationRequest {
  Slot slot;  // The input slot that each lane asks for. It is below kSlotsPerBlock in every lane.
  Slot x;     // The sample's index, or the offset.
  Slot y;
  Slot result;
  InterpolateAt at;
};

// What a shader asks of the stage that runs it. `batch` counts from the start of the call.
struct StageHost {
  // The outputs of `lanes` are a vertex.
  void (*emitVertex)(StageHost&, uint32_t batch, uint32_t lanes, uint32_t stream);
  void (*endPrimitive)(StageHost&, uint32_t batch, uint32_t lanes, uint32_t stream);
  void (*interpolate)(StageHost&, uint32_t batch, InterpolationRequest&);
};

// One call runs several batches in turn, and does once whatever work they have in common.
//
// A lane is a vertex, a fragment (each four a quad), a point of a patch's domain, or one invocation for a geometry
// shader's primitive. For a tessellation control shader it is a whole patch, and the shader loops over the patch's
// invocations. For a compute, task or mesh shader, the batches are workgroups along x.
struct ShaderCall {
  const ShaderBindings* bindings;
  uint32_t batchCount;  // At least 1.

  // Shader::run() sets these.
  uint32_t firstBatch;  // Those before it have run in the other tier.
  std::byte* scratch;
  const AccessSite* sites;
  CallProbes* probes;

  // Graphics. An inactive lane's outputs may be overwritten.
  BatchLanes* lanes;
  const Slot* inputs;
  Slot* outputs;
  uint32_t inputStride;  // Slots from one batch to the next. An input is read only if the shader's SlotSets have it.
  uint32_t outputStride;
  StageHost* host;
  uint32_t drawIndex;
  uint32_t baseVertex;
  uint32_t baseInstance;
  uint32_t viewIndex;
  uint32_t patchVertices;  // Of the input patch. The inputs have a block for each.

  // Compute, task and mesh. The last two have outputs too (shader_jit/mesh_outputs.h).
  std::array<uint32_t, 3> firstWorkgroup;
  std::array<uint32_t, 3> workgroupCount;
  std::array<BufferRecord, kMaxTallies> tallies;  // Where to count in place of TallyInfo::counters, if not null.

  // Ray tracing, which has `lanes` too, and one batch.
  RayCall* ray;
};

}  // namespace tuff
