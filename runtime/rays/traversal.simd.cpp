// Sends each lane of a query to the search that suits it.
#include "runtime/rays/traversal.h"

#include "runtime/rays/search.h"

namespace tuff {
namespace {

using namespace bvh;
using simd::as;
using simd::F32;
using simd::U32;

template <class Enumeration>
uint32_t lanesWith(const Slot& slot, Enumeration value) {
  return bitsOf(as<U32>(slot) == static_cast<uint32_t>(value));
}

template <bool UsesPackets>
void proceed(RayQuery& query, uint64_t laneBits) {
  const auto lanes = static_cast<LaneBits>(laneBits);
  uint32_t fresh = lanes & lanesWith(query.progress, RayProgress::New);
  const uint32_t terminated = bitsOf((as<U32>(query.rays.flags) & uint32_t{kTerminateOnFirstHit}) != 0) &
                              ~lanesWith(query.committed.type, HitType::None);
  const uint32_t resumed = lanes & lanesWith(query.progress, RayProgress::Suspended) & ~terminated;
  if (fresh != 0) {
    fresh &= bitsOf(isTraceable(raysOf(query)) && as<F32>(query.rays.tMin) <= as<F32>(query.committed.t));
    if constexpr (UsesPackets) fresh &= ~searchAsPacket(query, fresh);
  }

  forEachLane(fresh, [&](uint32_t lane) {
    if (headerAt(query.rays.structure.of(lane)).kind != Kind::Instances) fresh &= ~(1U << lane);
  });
  const uint32_t suspended = (fresh | resumed) == 0 ? 0 : searchSingly(query, fresh, {}, resumed).suspended;

  const simd::Mask done = simd::maskOf(lanes & ~suspended);
  const U32 progress =
      simd::maskOf(suspended) ? U32(static_cast<uint32_t>(RayProgress::Suspended)) : as<U32>(query.progress);
  query.progress = as<Slot>(done ? U32(static_cast<uint32_t>(RayProgress::Done)) : progress);
  query.candidate.type = as<Slot>(done ? U32(static_cast<uint32_t>(HitType::None)) : as<U32>(query.candidate.type));
}

void fetchPositions(RayQuery& query, uint64_t lanes, const RayHit& hit) {
  forEachLane(lanes & lanesWith(hit.type, HitType::Triangle), [&](uint32_t lane) {
    const LeafTriangle triangle = LeafTriangle::unpack(hit.triangle.of(lane));
    for (uint32_t row = 0; row < query.positions.size(); ++row) query.positions[row].lanes[lane] = triangle.word(row);
  });
}

constexpr RayRoutines kRoutines = {proceed<true>, fetchPositions};
constexpr SingleRayRoutines kSingleRayRoutines = {{proceed<false>, fetchPositions}};

}  // namespace

template <>
const RayRoutines& kernelsFor<RayRoutines, kThisCpu>() {
  return kRoutines;
}

template <>
const SingleRayRoutines& kernelsFor<SingleRayRoutines, kThisCpu>() {
  return kSingleRayRoutines;
}

}  // namespace tuff
