// Each ray goes its own way, against the eight children of a node or the eight triangles of a leaf at once. The rays of
// a batch take turns, a step each, so that one's wait for memory is the others' time to work. The common steps do not
// branch on what they find.
#include <algorithm>

#include "runtime/rays/opacity.h"
#include "runtime/rays/search.h"

namespace tuff::bvh {
namespace {

using simd::as;
using simd::F32;
using simd::load;

// What a ray has still to visit, with the next on top. Under the entries of each level lies an end mark.
struct Stack {
  // A node's children are all stored, whether or not they are kept.
  static constexpr uint32_t kCapacity = 2 * ((kWidth - 1) * kMaxDepth + 2) + kWidth;
  static constexpr int32_t kEnd = -1;

  uint32_t size;
  std::array<int32_t, kCapacity> distances;  // The bits of floats that are not negative, or kEnd.
  std::array<uint32_t, kCapacity> children;

  void push(uint32_t child, int32_t distance) {
    distances[size] = distance;
    children[size] = child;
    ++size;
  }

  void startLevel(uint32_t child, float near) {
    push(leafChild(0, 1), kEnd);
    push(child, as<int32_t>(near));
  }

  void dropBeyond(int32_t limit) {
    const uint32_t count = size;
    uint32_t kept = 0;
    for (uint32_t index = 0; index < count; ++index) {
      const int32_t distance = distances[index];
      distances[kept] = distance;
      children[kept] = children[index];
      kept += static_cast<uint32_t>(distance <= std::max(limit, 0));
    }
    size = kept;
  }
};

// A structure, and a ray in its space.
struct Level {
  Slabs<float> slabs;
  uint32_t primitiveBytes;
  const std::byte* nodes;
  const std::byte* leaves;

  TUFF_INLINE Level(const Header& structure, const Ray<float>& ray, float start)
      : slabs(ray, start),
        primitiveBytes(bvh::primitiveBytes(structure.kind)),
        nodes(structure.at<std::byte>(structure.nodesOffset)),
        leaves(structure.at<std::byte>(structure.leavesOffset)) {}
};

// A lane's part of RayQuery::resume. The search works in it, so suspending copies nothing.
struct Lane {
  Level level;
  Level topLevel;
  Shear<float> shear;
  uint32_t flags;
  const Instance* instance;  // Null in the top level.
  const Header* structure;   // Of the instance.
  uint32_t limit;            // The committed t when the search was last suspended,
  uint32_t leaf;             // the leaf of triangles that it was in,
  uint32_t visited;          // and those of them that it has dealt with.
  Stack stack;
};
constexpr size_t kLaneBytes = sizeof(RayQuery::resume) / kLanes;
static_assert(sizeof(Lane) <= kLaneBytes);

// A bitonic network. The greatest comes first.
TUFF_INLINE I8 sorted(I8 keys) {
  const auto exchange = [&keys](I8 partners, I8 takesLesser) {
    keys = takesLesser != 0 ? simd::min(keys, partners) : simd::max(keys, partners);
  };
  constexpr I8 kSlots = {0, 1, 2, 3, 4, 5, 6, 7};
  exchange(keys.s10325476, kSlots & 1);
  exchange(keys.s32107654, kSlots & 2);
  exchange(keys.s10325476, kSlots & 1);
  exchange(keys.s76543210, kSlots & 4);
  exchange(keys.s23016745, kSlots & 2);
  exchange(keys.s10325476, kSlots & 1);
  return keys;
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
  explicit Search(RayQuery& query) : query_(query) {}

  TUFF_INLINE void startInTopLevel(uint32_t lane, const Branch& from) {
    Lane& state = stateOf(lane);
    const float tMin = valueOf(query_.rays.tMin, lane);
    state.topLevel = Level(headerAt(query_.rays.structure.of(lane)), worldRay(lane), tMin > 0 ? tMin : 0);
    state.level = state.topLevel;
    state.instance = nullptr;
    state.stack.size = 0;
    state.stack.startLevel(from.child[lane], from.near[lane]);
    schedule(lane);
  }

  TUFF_INLINE void startInInstance(uint32_t lane, const Branch& from, const Instance& instance, float start) {
    Stack& stack = stateOf(lane).stack;
    stack.size = 0;
    if (!enter(lane, instance, start)) return;
    stack.startLevel(from.child[lane], from.near[lane]);
    schedule(lane);
  }

  TUFF_INLINE void resume(uint32_t lane) {
    Lane& state = stateOf(lane);
    if (state.limit != limitOf(lane)) state.stack.dropBeyond(as<int32_t>(limitOf(lane)));
    inTriangles_ |= static_cast<uint32_t>(state.structure->kind == Kind::Triangles) << lane;
    schedule(lane);
  }

  TUFF_INLINE Stops run() {
    while (scheduled_ != 0) {
      for (uint32_t lanes = take(~atLeaf_); lanes != 0; lanes &= lanes - 1) visitNode(lowestBit(lanes));
      for (uint32_t lanes = take(atLeaf_ & ~atEnd_ & inTriangles_); lanes != 0; lanes &= lanes - 1)
        visitTriangles(lowestBit(lanes));
      for (uint32_t lanes = take(atEnd_); lanes != 0; lanes &= lanes - 1) leaveLevel(lowestBit(lanes));
      for (uint32_t lanes = take(atLeaf_ & ~atEnd_ & ~inTriangles_); lanes != 0; lanes &= lanes - 1)
        visitOtherLeaf(lowestBit(lanes));
    }
    return stops_;
  }

 private:
  Lane& stateOf(size_t lane) const {
    return *reinterpret_cast<Lane*>(reinterpret_cast<std::byte*>(&query_.resume) + lane * kLaneBytes);
  }
  static float valueOf(const Slot& slot, uint32_t lane) { return as<float>(slot.lanes[lane]); }
  uint32_t limitOf(uint32_t lane) const { return query_.committed.t.lanes[lane]; }

  TUFF_INLINE Ray<float> worldRay(uint32_t lane) const {
    const auto of = [lane](const std::array<Slot, 3>& slots) {
      return std::array{valueOf(slots[0], lane), valueOf(slots[1], lane), valueOf(slots[2], lane)};
    };
    return {of(query_.rays.origin), of(query_.rays.direction)};
  }

  // Gives the lane another turn, for the top of its stack, and starts to fetch that.
  TUFF_INLINE void schedule(uint32_t lane) {
    const Lane& state = stateOf(lane);
    const uint32_t top = state.stack.size - 1;
    const uint32_t child = state.stack.children[top];
    scheduled_ |= 1U << lane;
    atLeaf_ |= static_cast<uint32_t>(isLeaf(child)) << lane;
    atEnd_ |= static_cast<uint32_t>(state.stack.distances[top] < 0) << lane;
    const auto leaf =
        reinterpret_cast<uint64_t>(state.level.leaves) + uint64_t{firstOf(child)} * state.level.primitiveBytes;
    const auto node = reinterpret_cast<uint64_t>(state.level.nodes) + child * sizeof(Node);
    const auto* next = reinterpret_cast<const std::byte*>(__builtin_unpredictable(isLeaf(child)) ? leaf : node);
#pragma unroll
    for (uint32_t line = 0; line < 5; ++line) __builtin_prefetch(next + 64 * line);
  }

  // Those of `lanes` that wait for a turn have it now.
  TUFF_INLINE uint32_t take(uint32_t lanes) {
    lanes &= scheduled_;
    scheduled_ &= ~lanes;
    atLeaf_ &= ~lanes;
    atEnd_ &= ~lanes;
    return lanes;
  }

  TUFF_INLINE void visitNode(uint32_t lane) {
    Lane& state = stateOf(lane);
    Stack& stack = state.stack;
    const uint32_t top = stack.size - 1;
    const Node& node = reinterpret_cast<const Node*>(state.level.nodes)[stack.children[top]];
    F8 near;
    const I8 hits = state.level.slabs.test([&](uint32_t row) { return load<F8>(&node.planes[row]); },
                                           F8(as<float>(limitOf(lane))), near);
    const I8 keys = sorted(hits ? as<I8>(near) | I8{0, 1, 2, 3, 4, 5, 6, 7} : I8(-1));
    simd::store(&stack.distances[top], keys & ~kSlotBits);
    simd::store(&stack.children[top], simd::permute(load<I8>(&node.children), keys));
    stack.size = top + std::popcount(bitsOf(hits));
    schedule(lane);
  }

  TUFF_INLINE void visitTriangles(uint32_t lane) {
    Lane& state = stateOf(lane);
    const uint32_t top = --state.stack.size;
    const uint32_t leaf = state.stack.children[top];
    const LeafTriangle first = LeafTriangle::firstIn(state.level.leaves, leaf);
    TriangleHits<F8> hits;
    uint32_t slots =
        state.shear.test([&](uint32_t row) { return load<F8>(&first.word(row)); }, (1U << first.stride) - 1,
                         F8(valueOf(query_.rays.tMin, lane)), F8(as<float>(state.stack.distances[top])), hits);
    if (slots != 0) {
      slots &= bitsOf(hits.t <= as<float>(limitOf(lane))) & ~cullFaces(state.flags, hits.frontFaces);
      if (state.leaf == leaf) slots &= ~state.visited;
      if (slots != 0 && !takeHits(lane, leaf, hits, slots)) return;
    }
    schedule(lane);
  }

  // Takes a leaf's hits, the nearest first. Returns whether the lane goes on.
  TUFF_INLINE bool takeHits(uint32_t lane, uint32_t leaf, const TriangleHits<F8>& hits, uint32_t slots) {
    Lane& state = stateOf(lane);
    const LeafTriangle first = LeafTriangle::firstIn(state.level.leaves, leaf);
    const uint32_t oldLimit = limitOf(lane);
    while (slots != 0) {
      uint32_t slot = lowestBit(slots);
      forEachBit(slots & (slots - 1), [&](uint32_t other) {
        if (hits.t[other] < hits.t[slot]) slot = other;
      });
      slots &= ~(1U << slot);
      const float t = hits.t[slot];
      const float limit = as<float>(limitOf(lane));
      if (t > limit) break;
      const LeafTriangle triangle{first.column + slot, first.stride};
      const Verdict verdict = verdictOf(*state.structure, triangle, state.flags, hits.u[slot], hits.v[slot]);
      if (verdict == Verdict::Dropped) continue;
      const bool isOpaque = verdict == Verdict::Opaque;
      if (t == limit && !(isOpaque && winsTie(query_.committed, lane, *state.instance, triangle))) continue;

      RayHit& hit = isOpaque ? query_.committed : query_.candidate;
      describe(hit, lane, HitType::Triangle, t, triangle.geometry(), triangle.primitive());
      hit.barycentrics[0].lanes[lane] = as<uint32_t>(hits.u[slot]);
      hit.barycentrics[1].lanes[lane] = as<uint32_t>(hits.v[slot]);
      hit.isFrontFace.lanes[lane] = hits.frontFaces >> slot & 1;
      hit.triangle.set(lane, triangle.pack());
      if (!isOpaque) {
        state.leaf = leaf;
        state.visited = ~slots;
        state.stack.size += static_cast<uint32_t>(slots != 0);  // The leaf is still there, above the top.
        suspend(lane, oldLimit);
        return false;
      }
      if ((state.flags & kTerminateOnFirstHit) != 0) {
        stops_.terminated |= 1U << lane;
        return false;
      }
    }
    if (limitOf(lane) != oldLimit) state.stack.dropBeyond(as<int32_t>(limitOf(lane)));
    return true;
  }

  TUFF_INLINE void visitOtherLeaf(uint32_t lane) {
    Lane& state = stateOf(lane);
    const uint32_t top = --state.stack.size;
    const uint32_t index = firstOf(state.stack.children[top]);
    const float near = as<float>(state.stack.distances[top]);
    if (state.instance == nullptr) {
      const Instance& instance = reinterpret_cast<const Instance*>(state.level.leaves)[index];
      const bool isVisible = (instance.mask & query_.rays.cullMask.lanes[lane] & 0xff) != 0;
      if (isVisible && enter(lane, instance, near)) state.stack.startLevel(0, near);
    } else {
      const Box& box = reinterpret_cast<const Box*>(state.level.leaves)[index];
      const Verdict verdict = verdictOf((box.geometry & kOpaqueGeometry) != 0, state.flags);
      if (verdict != Verdict::Dropped) {
        describe(query_.candidate, lane, HitType::Box, near, box.geometry & kGeometryIndexMask, box.primitive);
        query_.candidate.isOpaque.lanes[lane] = verdict == Verdict::Opaque ? 1 : 0;
        suspend(lane, limitOf(lane));
        return;
      }
    }
    schedule(lane);
  }

  // Returns false, and leaves the lane where it was, if the ray can hit nothing there.
  TUFF_INLINE bool enter(uint32_t lane, const Instance& instance, float start) {
    const Header& structure = headerAt(instance.structure);
    const uint32_t flags = flagsWithin(instance, query_.rays.flags.lanes[lane]);
    const Ray<float> ray = transformed(worldRay(lane), instance.shaderView.worldToObject);
    if (!isSearched(structure, flags) || !isTraceable(ray)) return false;
    Lane& state = stateOf(lane);
    state.level = Level(structure, ray, start);
    state.shear = Shear<float>(ray, state.level.slabs, majorAxis(ray.direction[0], ray.direction[1], ray.direction[2]));
    state.flags = flags;
    state.instance = &instance;
    state.structure = &structure;
    state.leaf = kNoChild;
    inTriangles_ |= static_cast<uint32_t>(structure.kind == Kind::Triangles) << lane;
    return true;
  }

  TUFF_INLINE void leaveLevel(uint32_t lane) {
    Lane& state = stateOf(lane);
    if (--state.stack.size == 0) return;
    state.level = state.topLevel;
    state.instance = nullptr;
    inTriangles_ &= ~(1U << lane);
    schedule(lane);
  }

  // The stack holds nothing beyond `limit`.
  TUFF_INLINE void suspend(uint32_t lane, uint32_t limit) {
    stateOf(lane).limit = limit;
    stops_.suspended |= 1U << lane;
  }

  TUFF_INLINE void describe(RayHit& hit, uint32_t lane, HitType type, float t, uint32_t geometry,
                            uint32_t primitive) const {
    hit.type.lanes[lane] = static_cast<uint32_t>(type);
    hit.t.lanes[lane] = as<uint32_t>(t);
    hit.geometry.lanes[lane] = geometry;
    hit.primitive.lanes[lane] = primitive;
    hit.instance.set(lane, reinterpret_cast<uint64_t>(&stateOf(lane).instance->shaderView));
  }

  RayQuery& query_;
  uint32_t scheduled_ = 0;
  uint32_t atLeaf_ = 0;  // An end mark counts as a leaf.
  uint32_t atEnd_ = 0;
  uint32_t inTriangles_ = 0;
  Stops stops_;
};

// Works on a copy, whose masks can stay in registers.
[[gnu::noinline]] Stops finish(const Search& started) {
  Search search = started;
  return search.run();
}

}  // namespace

Stops searchSingly(RayQuery& query, uint32_t fresh, const Branch& from, uint32_t resumed) {
  Search search(query);
  forEachLane(fresh, [&](uint32_t lane) { search.startInTopLevel(lane, from); });
  forEachLane(resumed, [&](uint32_t lane) { search.resume(lane); });
  return finish(search);
}

Stops searchSingly(RayQuery& query, uint32_t lanes, const Branch& from, const Instance& instance, const F32& start) {
  Search search(query);
  forEachLane(lanes, [&](uint32_t lane) { search.startInInstance(lane, from, instance, start[lane]); });
  return finish(search);
}

}  // namespace tuff::bvh
