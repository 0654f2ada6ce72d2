// One ray at a time, against the eight children of a node or the eight triangles of a leaf at once.
#include <algorithm>

#include "runtime/rays/opacity.h"
#include "runtime/rays/search.h"

namespace tuff::bvh {
namespace {

using simd::as;
using simd::load;

// Its entries are Pendings as integers, which sort by distance.
struct Stack {
  uint64_t size;
  std::array<uint64_t, (kWidth - 1) * kMaxDepth + 1> entries;

  void startWith(Pending pending) {
    size = 0;
    push(pending);
  }
  void push(Pending pending) { entries[size++] = as<uint64_t>(pending); }
};

// A lane's part of RayQuery::resume. The search works in it, so suspending copies nothing.
struct SearchState {
  const Instance* instance;
  float instanceStart;
  uint32_t leaf;     // The leaf of triangles in which the search was last suspended,
  uint32_t visited;  // and those of them that it has dealt with.
  Stack top;
  Stack bottom;
};
constexpr size_t kStateBytes = sizeof(RayQuery::resume) / kLanes;
static_assert(sizeof(SearchState) <= kStateBytes);

// Visits the leaves that the ray meets, nearer children first, until visit(leaf) has another outcome than Exhausted.
template <class Visit>
TUFF_INLINE Outcome walk(const Header& structure, const Slabs<float>& slabs, const uint32_t& limit, Stack& stack,
                         Visit visit) {
  const Node* nodes = structure.at<Node>(structure.nodesOffset);
  uint64_t* const bottom = stack.entries.data();
  uint64_t* top = bottom + stack.size;
  while (top != bottom) {
    uint64_t entry = *--top;
    if (as<Pending>(entry).near > as<float>(limit)) continue;
    while (!isLeaf(static_cast<uint32_t>(entry))) {
      const Node& node = nodes[static_cast<uint32_t>(entry)];
      F8 near;
      const uint32_t hits =
          slabs.test([&](uint32_t row) { return load<F8>(&node.planes[row]); }, F8(as<float>(limit)), near);
      if (hits == 0) break;
      const auto distances = as<std::array<uint32_t, kWidth>>(near);
      const auto entryOf = [&](uint32_t slot) { return uint64_t{distances[slot]} << 32 | node.children[slot]; };
      const uint32_t others = hits & (hits - 1);
      if (others == 0) {
        entry = entryOf(lowestBit(hits));
      } else if ((others & (others - 1)) == 0) {
        const uint64_t a = entryOf(lowestBit(hits));
        const uint64_t b = entryOf(lowestBit(others));
        entry = __builtin_unpredictable(a < b) ? a : b;
        *top++ = a ^ b ^ entry;
      } else {
        // Each goes above as many as are farther. The slot in a key's low bits keeps the keys apart.
        const I8 keys = (as<I8>(near) & ~7) | I8{0, 1, 2, 3, 4, 5, 6, 7};
        forEachBit(hits, [&](uint32_t slot) {
          const auto key = static_cast<int32_t>((distances[slot] & ~7U) | slot);
          top[std::popcount(bitsOf(keys > key) & hits)] = entryOf(slot);
        });
        top += std::popcount(others);
        entry = *top;
      }
    }
    if (!isLeaf(static_cast<uint32_t>(entry))) continue;
    const Outcome outcome = visit(as<Pending>(entry));
    if (outcome != Outcome::Exhausted) {
      stack.size = top - bottom;
      return outcome;
    }
  }
  return Outcome::Exhausted;
}

enum class Verdict : uint8_t { Dropped, Opaque, NotOpaque };

TUFF_INLINE Verdict verdictOf(bool isOpaque, uint32_t flags) {
  if ((flags & (kOpaque | kNoOpaque)) != 0) isOpaque = (flags & kOpaque) != 0;
  if ((flags & (isOpaque ? kCullOpaque : kCullNoOpaque)) != 0) return Verdict::Dropped;
  return isOpaque ? Verdict::Opaque : Verdict::NotOpaque;
}

TUFF_INLINE Verdict verdictOf(const Header& structure, LeafTriangle triangle, uint32_t flags, float u, float v) {
  const uint32_t word = triangle.word(kGeometryRow);
  if ((word & kMicromapGeometry) == 0 || (flags & kDisableMicromaps) != 0)
    return verdictOf((word & kOpaqueGeometry) != 0, flags);
  Opacity opacity = opacityAt(structure, triangle.geometry(), triangle.primitive(), u, v);
  if ((flags & kForceTwoStates) != 0) opacity = static_cast<Opacity>(static_cast<uint32_t>(opacity) & 1);
  return opacity == Opacity::Transparent ? Verdict::Dropped : verdictOf(opacity == Opacity::Opaque, flags);
}

class Search {
 public:
  Search(RayQuery& query, uint32_t lane)
      : query_(query),
        lane_(lane),
        state_(*reinterpret_cast<SearchState*>(reinterpret_cast<std::byte*>(&query.resume) + lane * kStateBytes)) {}

  Outcome startTopLevel(Pending from) const {
    state_.top.startWith(from);
    return walkTopLevel();
  }

  Outcome startInstance(const Instance& instance, float start, Pending from) const {
    state_.instance = &instance;
    state_.instanceStart = start;
    state_.leaf = kNoChild;
    state_.bottom.startWith(from);
    return walkInstance();
  }

  Outcome resume() const {
    const Outcome outcome = state_.bottom.size == 0 ? Outcome::Exhausted : walkInstance();
    return outcome == Outcome::Exhausted && state_.top.size != 0 ? walkTopLevel() : outcome;
  }

 private:
  float valueOf(const Slot& slot) const { return as<float>(slot.lanes[lane_]); }
  const uint32_t& limit() const { return query_.committed.t.lanes[lane_]; }

  TUFF_INLINE Ray<float> worldRay() const {
    const Rays& rays = query_.rays;
    return {{valueOf(rays.origin[0]), valueOf(rays.origin[1]), valueOf(rays.origin[2])},
            {valueOf(rays.direction[0]), valueOf(rays.direction[1]), valueOf(rays.direction[2])}};
  }

  [[gnu::noinline]] Outcome walkTopLevel() const {
    const Header& structure = headerAt(query_.rays.structure.of(lane_));
    const float tMin = valueOf(query_.rays.tMin);
    const Slabs<float> slabs(worldRay(), tMin > 0 ? tMin : 0);
    return walk(structure, slabs, limit(), state_.top, [&](Pending leaf) {
      const Instance& instance = structure.at<Instance>(structure.leavesOffset)[firstOf(leaf.child)];
      if ((instance.mask & query_.rays.cullMask.lanes[lane_] & 0xff) == 0) return Outcome::Exhausted;
      return startInstance(instance, leaf.near, {0, leaf.near});
    });
  }

  [[gnu::noinline]] Outcome walkInstance() const {
    const Instance& instance = *state_.instance;
    const Header& structure = headerAt(instance.structure);
    const uint32_t flags = flagsWithin(instance, query_.rays.flags.lanes[lane_]);
    const Ray<float> ray = transformed(worldRay(), instance.shaderView.worldToObject);
    if (!isSearched(structure, flags) || !isTraceable(ray)) return Outcome::Exhausted;
    const Slabs<float> slabs(ray, state_.instanceStart);
    if (structure.kind == Kind::Boxes) {
      return walk(structure, slabs, limit(), state_.bottom, [&](Pending leaf) {
        return offerBox(structure.at<Box>(structure.leavesOffset)[firstOf(leaf.child)], leaf.near, flags);
      });
    }

    const Shear<float> shear(ray, Slabs<float>(slabs), majorAxis(ray.direction[0], ray.direction[1], ray.direction[2]));
    Pending last{};
    const Outcome outcome = walk(structure, slabs, limit(), state_.bottom, [&](Pending leaf) {
      const LeafTriangle first = LeafTriangle::firstIn(structure, leaf.child);
      TriangleHits<F8> hits;
      uint32_t lanes = shear.test([&](uint32_t row) { return load<F8>(&first.word(row)); }, (1U << first.stride) - 1,
                                  F8(valueOf(query_.rays.tMin)), F8(leaf.near), hits);
      if (lanes == 0) return Outcome::Exhausted;
      lanes &= bitsOf(hits.t <= as<float>(limit())) & ~cullFaces(flags, hits.frontFaces);
      if (lanes == 0) return Outcome::Exhausted;
      last = leaf;
      return takeHits(structure, leaf.child, hits, lanes, flags);
    });
    if (outcome == Outcome::Suspended && state_.leaf != kNoChild) state_.bottom.push(last);
    return outcome;
  }

  // Takes a leaf's hits, the nearest first. Sets the state's leaf if it stops with some left.
  [[gnu::noinline]] Outcome takeHits(const Header& structure, uint32_t leaf, const TriangleHits<F8>& hits,
                                     uint32_t lanes, uint32_t flags) const {
    const LeafTriangle first = LeafTriangle::firstIn(structure, leaf);
    if (state_.leaf == leaf) lanes &= ~state_.visited;
    while (lanes != 0) {
      uint32_t nearest = lowestBit(lanes);
      forEachBit(lanes & (lanes - 1), [&](uint32_t other) {
        if (hits.t[other] < hits.t[nearest]) nearest = other;
      });
      lanes &= ~(1U << nearest);
      const float t = hits.t[nearest];
      if (t > as<float>(limit())) break;
      const LeafTriangle triangle{first.column + nearest, first.stride};
      const Verdict verdict = verdictOf(structure, triangle, flags, hits.u[nearest], hits.v[nearest]);
      if (verdict == Verdict::Dropped) continue;
      const bool isOpaque = verdict == Verdict::Opaque;
      if (t == as<float>(limit()) && !(isOpaque && winsTie(query_.committed, lane_, *state_.instance, triangle)))
        continue;

      RayHit& hit = isOpaque ? query_.committed : query_.candidate;
      describe(hit, HitType::Triangle, t, triangle.geometry(), triangle.primitive());
      hit.barycentrics[0].lanes[lane_] = as<uint32_t>(hits.u[nearest]);
      hit.barycentrics[1].lanes[lane_] = as<uint32_t>(hits.v[nearest]);
      hit.isFrontFace.lanes[lane_] = hits.frontFaces >> nearest & 1;
      hit.triangle.set(lane_, triangle.pack());
      if (!isOpaque) {
        state_.leaf = lanes != 0 ? leaf : kNoChild;
        state_.visited = ~lanes;
        return Outcome::Suspended;
      }
      if ((flags & kTerminateOnFirstHit) != 0) return Outcome::Terminated;
    }
    return Outcome::Exhausted;
  }

  Outcome offerBox(const Box& box, float near, uint32_t flags) const {
    const Verdict verdict = verdictOf((box.geometry & kOpaqueGeometry) != 0, flags);
    if (verdict == Verdict::Dropped) return Outcome::Exhausted;
    describe(query_.candidate, HitType::Box, near, box.geometry & kGeometryIndexMask, box.primitive);
    query_.candidate.isOpaque.lanes[lane_] = verdict == Verdict::Opaque ? 1 : 0;
    return Outcome::Suspended;
  }

  TUFF_INLINE void describe(RayHit& hit, HitType type, float t, uint32_t geometry, uint32_t primitive) const {
    hit.type.lanes[lane_] = static_cast<uint32_t>(type);
    hit.t.lanes[lane_] = as<uint32_t>(t);
    hit.geometry.lanes[lane_] = geometry;
    hit.primitive.lanes[lane_] = primitive;
    hit.instance.set(lane_, reinterpret_cast<uint64_t>(&state_.instance->shaderView));
  }

  RayQuery& query_;
  const size_t lane_;
  SearchState& state_;
};

}  // namespace

Outcome searchTopLevel(RayQuery& query, uint32_t lane, Pending from) { return Search(query, lane).startTopLevel(from); }

Outcome searchInstance(RayQuery& query, uint32_t lane, const Instance& instance, float start, Pending from) {
  return Search(query, lane).startInstance(instance, start, from);
}

Outcome resumeSearch(RayQuery& query, uint32_t lane) { return Search(query, lane).resume(); }

}  // namespace tuff::bvh
