// Sixteen like rays at a time, against one box or one triangle. A packet takes only opaque triangles: a ray that comes
// to anything else leaves it, and starts again alone.
#include <algorithm>
#include <utility>

#include "runtime/rays/search.h"

namespace tuff::bvh {
namespace {

using simd::as;
using simd::F32;
using simd::I32;
using simd::U32;

// So few rays are faster one by one.
constexpr int kFewRays = 4;
constexpr int kEnoughStragglers = 8;
// A packet that falls apart within this many nodes is given up.
constexpr uint32_t kTrialNodes = 4;
// Of the angle between a packet's first ray and any other.
constexpr float kLeastCosine = 0.9F;

bool areFew(uint32_t lanes) { return std::popcount(lanes) <= kFewRays; }

uint32_t lanesLike(const Slot& slot, uint32_t lane) { return bitsOf(as<U32>(slot) == slot.lanes[lane]); }

template <class V>
TUFF_INLINE void setLanes(Slot& slot, simd::Mask mask, V values) {
  slot = as<Slot>(mask ? as<U32>(values) : as<U32>(slot));
}

TUFF_INLINE void setLanes(AddressSlots& slots, simd::Mask mask, uint64_t address) {
  setLanes(slots.low, mask, U32(static_cast<uint32_t>(address)));
  setLanes(slots.high, mask, U32(static_cast<uint32_t>(address >> 32)));
}

// Calls visit(group, first) for each group of lanes with one key.
template <class Visit>
TUFF_INLINE void forEachGroup(I32 keys, uint32_t lanes, Visit visit) {
  while (lanes != 0) {
    const uint32_t first = lowestBit(lanes);
    const uint32_t group = lanes & bitsOf(keys == keys[first]);
    lanes &= ~group;
    visit(group, first);
  }
}

I32 octantsOf(const Ray<F32>& rays) {
  const auto sign = [&](uint32_t axis) { return as<I32>(as<U32>(rays.direction[axis]) >> 31); };
  return sign(0) | sign(1) << 1 | sign(2) << 2;
}

// As majorAxis.
I32 majorAxesOf(const Ray<F32>& rays) {
  const F32 x = magnitude(rays.direction[0]);
  const F32 y = magnitude(rays.direction[1]);
  return magnitude(rays.direction[2]) > simd::max(y, x) ? I32(2) : (y > x) & 1;
}

class Packet {
 public:
  Packet(RayQuery& query, uint32_t lanes)
      : query_(query), rays_(raysOf(query)), flags_(query.rays.flags.lanes[lowestBit(lanes)]), searching_(lanes) {}

  // Returns the lanes that must start again.
  uint32_t search(const Header& structure) {
    const F32 start = simd::max(as<F32>(query_.rays.tMin), F32(0));
    forEachGroup(octantsOf(rays_), searching_, [&](uint32_t group, uint32_t first) {
      TopLevel level{structure, Slabs<F32>(rays_, start, first)};
      visit(level, 0, start, group);
      catchUp(level);
    });
    return left_;
  }

 private:
  // Rays that too few others joined in a branch. They wait there, since single rays are faster when many take turns.
  struct Stragglers {
    Branch branch{};
    uint32_t lanes = 0;
  };

  struct TopLevel {
    const Header& structure;
    Slabs<F32> slabs;
    Stragglers stragglers;
  };

  struct BottomLevel {
    const Header& structure;
    const Slabs<F32>& slabs;
    Shear<F32> shear;
    const Instance& instance;
    uint32_t flags;
    Stragglers stragglers;
  };

  F32 limits() const { return as<F32>(query_.committed.t); }

  void leave(uint32_t lanes) {
    left_ |= lanes;
    searching_ &= ~lanes;
  }

  template <class Level>
  TUFF_INLINE void visit(Level& level, uint32_t child, const F32& near, uint32_t lanes) {
    Stragglers& stragglers = level.stragglers;
    if ((lanes & stragglers.lanes) != 0 && (areFew(lanes) || std::popcount(stragglers.lanes) >= kEnoughStragglers)) {
      if (nodesVisited_ <= kTrialNodes) leave(searching_);
      catchUp(level);
      lanes = stillAt(near, lanes);
    }
    if (areFew(lanes)) {
      const simd::Mask mask = simd::maskOf(lanes);
      stragglers.branch = {mask ? U32(child) : stragglers.branch.child, mask ? near : stragglers.branch.near};
      stragglers.lanes |= lanes;
    } else if (isLeaf(child)) {
      visitLeaf(level, child, near, lanes);
    } else {
      visitNode(level, child, lanes);
    }
  }

  uint32_t stillAt(const F32& near, uint32_t lanes) const { return lanes & searching_ & bitsOf(near <= limits()); }

  template <class Level>
  void catchUp(Level& level) {
    const uint32_t lanes = stillAt(level.stragglers.branch.near, std::exchange(level.stragglers.lanes, 0));
    if (lanes == 0) return;
    const Stops stops = searchApart(level, lanes, level.stragglers.branch);
    leave(stops.suspended);
    searching_ &= ~stops.terminated;
  }

  Stops searchApart(const TopLevel&, uint32_t lanes, const Branch& from) const {
    return searchSingly(query_, lanes, from, 0);
  }

  Stops searchApart(const BottomLevel& level, uint32_t lanes, const Branch& from) const {
    return searchSingly(query_, lanes, from, level.instance, level.slabs.start);
  }

  template <class Level>
  [[gnu::noinline]] void visitNode(Level& level, uint32_t index, uint32_t lanes) {
    ++nodesVisited_;
    const Header& structure = level.structure;
    const Node& node = structure.at<Node>(structure.nodesOffset)[index];
    const Slabs<F32> slabs = level.slabs;
    const F32 limit = limits();
    std::array<F32, kWidth> near;
    std::array<uint32_t, kWidth> hits;
    uint32_t slots = 0;
    for (uint32_t slot = 0; slot < kWidth && node.children[slot] != kNoChild; ++slot) {
      F32 distances;
      hits[slot] = lanes & bitsOf(slabs.test([&](uint32_t row) { return node.planes[row][slot]; }, limit, distances));
      near[slot] = distances;
      slots |= static_cast<uint32_t>(hits[slot] != 0) << slot;
    }
    // Children go in the order in which the first ray of each meets them.
    const auto keyOf = [&](uint32_t slot) { return as<uint32_t>(near[slot][lowestBit(hits[slot])]) | slot; };
    while (slots != 0) {
      uint32_t least = ~0U;
      forEachBit(slots, [&](uint32_t slot) { least = std::min(least, keyOf(slot)); });
      const uint32_t slot = least & kSlotBits;
      slots &= ~(1U << slot);
      visit(level, node.children[slot], near[slot], stillAt(near[slot], hits[slot]));
    }
  }

  [[gnu::noinline]] void visitLeaf(const TopLevel& level, uint32_t leaf, const F32& near, uint32_t lanes) {
    const Instance& instance = level.structure.at<Instance>(level.structure.leavesOffset)[firstOf(leaf)];
    lanes &= bitsOf((as<U32>(query_.rays.cullMask) & (instance.mask & 0xffU)) != 0);
    const Header& structure = headerAt(instance.structure);
    const uint32_t flags = flagsWithin(instance, flags_);
    if (lanes == 0 || !isSearched(structure, flags)) return;
    const bool isOpaque = (flags & kOpaque) != 0 ? structure.hasMicromaps == 0 : structure.isOpaque != 0;
    if (structure.kind != Kind::Triangles || !isOpaque || (flags & (kNoOpaque | kCullOpaque)) != 0) {
      leave(lanes);
      return;
    }
    const Ray<F32> rays = transformed(rays_, instance.shaderView.worldToObject);
    const I32 axes = majorAxesOf(rays);
    forEachGroup(octantsOf(rays) | axes << 3, lanes & bitsOf(isTraceable(rays)), [&](uint32_t group, uint32_t first) {
      const Slabs<F32> slabs(rays, near, first);
      BottomLevel bottom{structure, slabs, Shear<F32>(rays, slabs, axes[first]), instance, flags};
      visit(bottom, 0, near, group);
      catchUp(bottom);
    });
  }

  [[gnu::noinline]] void visitLeaf(const BottomLevel& level, uint32_t leaf, const F32& near, uint32_t lanes) {
    LeafTriangle triangle = LeafTriangle::firstIn(level.structure.at<std::byte>(level.structure.leavesOffset), leaf);
    const Shear<F32> shear = level.shear;
    for (const uint32_t* end = triangle.column + triangle.stride; triangle.column != end; ++triangle.column) {
      TriangleHits<F32> hits;
      uint32_t winners = shear.test([&](uint32_t row) { return as<float>(triangle.word(row)); }, lanes,
                                    as<F32>(query_.rays.tMin), near, hits);
      if (winners == 0) continue;
      winners &= bitsOf(hits.t <= limits()) & ~cullFaces(level.flags, hits.frontFaces);
      forEachLane(winners & bitsOf(hits.t == limits()), [&](uint32_t lane) {
        if (!winsTie(query_.committed, lane, level.instance, triangle)) winners &= ~(1U << lane);
      });
      if (winners == 0) continue;
      commit(level.instance, triangle, hits, simd::maskOf(winners));
      if ((level.flags & kTerminateOnFirstHit) != 0) searching_ &= ~winners;
    }
  }

  TUFF_INLINE void commit(const Instance& instance, LeafTriangle triangle, const TriangleHits<F32>& hits,
                          simd::Mask mask) {
    RayHit& hit = query_.committed;
    setLanes(hit.type, mask, U32(static_cast<uint32_t>(HitType::Triangle)));
    setLanes(hit.t, mask, hits.t);
    setLanes(hit.barycentrics[0], mask, hits.u);
    setLanes(hit.barycentrics[1], mask, hits.v);
    setLanes(hit.primitive, mask, U32(triangle.primitive()));
    setLanes(hit.geometry, mask, U32(triangle.geometry()));
    setLanes(hit.isFrontFace, mask, simd::maskOf(hits.frontFaces) & 1);
    setLanes(hit.instance, mask, reinterpret_cast<uint64_t>(&instance.shaderView));
    setLanes(hit.triangle, mask, triangle.pack());
  }

  RayQuery& query_;
  const Ray<F32> rays_;
  const uint32_t flags_;
  uint32_t searching_;
  uint32_t left_ = 0;
  uint32_t nodesVisited_ = 0;
};

// The lanes whose rays are like that of `lane`.
uint32_t raysLike(const RayQuery& query, uint32_t lane) {
  const auto [x, y, z] = raysOf(query).direction;
  const F32 squares = x * x + y * y + z * z;
  const F32 dots = x * x[lane] + y * y[lane] + z * z[lane];
  const uint32_t aligned = bitsOf(dots * magnitude(dots) >= squares * (squares[lane] * kLeastCosine * kLeastCosine));
  const Rays& rays = query.rays;
  return aligned & lanesLike(rays.flags, lane) & lanesLike(rays.structure.low, lane) &
         lanesLike(rays.structure.high, lane);
}

}  // namespace

uint32_t searchAsPacket(RayQuery& query, uint32_t lanes) {
  if (areFew(lanes)) return 0;
  const uint32_t alike = lanes & raysLike(query, lowestBit(lanes));
  if (areFew(alike) || 2 * std::popcount(alike) <= std::popcount(lanes)) return 0;
  const Header& structure = headerAt(query.rays.structure.of(lowestBit(lanes)));
  if (structure.kind != Kind::Instances) return alike;

  const F32 tMax = as<F32>(query.committed.t);
  const uint32_t left = Packet(query, alike).search(structure);
  setLanes(query.committed.t, simd::maskOf(left), tMax);
  setLanes(query.committed.type, simd::maskOf(left), U32(static_cast<uint32_t>(HitType::None)));
  return alike & ~left;
}

}  // namespace tuff::bvh
