// How the shaders of a ray-tracing pipeline are called, and how they have others called. A lane stays the same lane in
// every shader that its ray reaches.
#pragma once

#include "shader_jit/ray_query.h"

namespace tuff {

// maxRayHitAttributeSize is 32 bytes, and each scalar gets at least a word.
inline constexpr uint32_t kAttributeWords = 32;

// What a pipeline knows of a hit beyond a RayHit.
struct HitDetails {
  Slot kind;
  std::array<Slot, kAttributeWords> attributes;
};

// ShaderCall::inputs. A generation or a callable shader has only the first two members. What a shader reads of it does
// not change while that shader runs.
struct RayInputs {
  std::array<Slot, 3> launchId;
  AddressSlots shaderRecord;  // What follows the group's handle.
  Slot flags;                 // As the trace gave them, without the pipeline's.
  Slot searchEnd;             // The committed t as an intersection shader starts.
  HitDetails committed;
  HitDetails candidate;
  RayQuery query;
};

// The one slot of an any-hit shader's ShaderCall::outputs. It starts as Accept.
enum class Verdict : uint32_t { Accept, Ignore, Terminate };

// A payload or a callable shader's data. It stays in its variable, whose slots the callee accesses in place.
struct Payload {
  Slot* slots;
  uint32_t count;  // At least 2.
};

struct TraceRequest {
  Rays rays;
  Slot tMax;
  Slot recordOffset;
  Slot recordStride;
  Slot missIndex;
  Payload payload;
};

struct CallableRequest {
  Slot index;
  Payload data;
};

struct HitRequest {
  Slot t;
  HitDetails details;
  Slot verdict;  // The result.
  uint32_t attributeWords;
};

// ShaderCall::ray. The launch's size is ShaderCall::workgroupCount.
struct RayCall {
  void (*trace)(RayCall&, LaneBits lanes, const TraceRequest&);
  void (*executeCallable)(RayCall&, LaneBits lanes, const CallableRequest&);
  void (*reportHit)(RayCall&, LaneBits lanes, HitRequest&);
  Payload payload;  // The incoming one.
  uint32_t group;
};

}  // namespace tuff
