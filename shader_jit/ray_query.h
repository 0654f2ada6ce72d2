// A batch's rays, as shaders and the traversal hand them to each other.
#pragma once

#include <array>
#include <cstdint>

#include "base/lanes.h"

namespace tuff {

// An address for each lane.
struct AddressSlots {
  Slot low;
  Slot high;

  uint64_t of(uint32_t lane) const { return uint64_t{high.lanes[lane]} << 32 | low.lanes[lane]; }
  void set(uint32_t lane, uint64_t address) {
    low.lanes[lane] = static_cast<uint32_t>(address);
    high.lanes[lane] = static_cast<uint32_t>(address >> 32);
  }
};

// What shaders read of an instance. It lies in a top-level structure. Each matrix is three rows of four.
struct RayInstance {
  std::array<float, 12> objectToWorld;
  std::array<float, 12> worldToObject;
  uint32_t index;
  uint32_t customIndex;
  uint32_t shaderRecordOffset;
};

// These have the values of SPIR-V's RayQueryCommittedIntersectionType.
enum class HitType : uint32_t { None, Triangle, Box };

// In a lane whose type is None, nothing else but the committed hit's `t` has a meaning.
struct RayHit {
  Slot type;
  Slot t;
  std::array<Slot, 2> barycentrics;
  Slot primitive;
  Slot geometry;
  Slot isFrontFace;  // Of a triangle: 1 or 0.
  Slot isOpaque;     // Of a box: 1 or 0.
  AddressSlots instance;
  AddressSlots triangle;  // Only RayRoutines::fetchPositions knows what is there.
};

enum class RayProgress : uint32_t { New, Suspended, Done };

struct Rays {
  AddressSlots structure;  // Zero for a null one.
  Slot flags;              // SPIR-V's RayFlags.
  Slot cullMask;           // Only the lowest 8 bits count.
  std::array<Slot, 3> origin;
  Slot tMin;
  std::array<Slot, 3> direction;
};

// To start a lane, a shader sets `rays`, sets `progress` to New, and gives `committed` the type None and the ray's
// greatest t. All else may hold anything. To accept a candidate it copies that to `committed`, with a `t` of its own
// for a box. To end the search it sets `progress` to Done.
struct RayQuery {
  static constexpr uint32_t kResumeSlots = 448;

  Rays rays;
  Slot progress;
  RayHit committed;
  RayHit candidate;
  std::array<Slot, 9> positions;          // The x, y and z of each vertex.
  std::array<Slot, kResumeSlots> resume;  // The traversal's own. A shader never touches it.
};

// Each routine leaves the other lanes of the query as they are.
struct RayRoutines {
  // Searches on in each of `lanes`, and commits opaque triangles by itself. A lane stops at a box or a triangle that is
  // not opaque, which becomes its candidate, or else is Done, with a candidate of the type None.
  void (*proceed)(RayQuery& query, uint64_t lanes);
  // Fills `positions` from one of the query's two hits, in the lanes where that is a triangle.
  void (*fetchPositions)(RayQuery& query, uint64_t lanes, const RayHit& hit);
};

}  // namespace tuff
